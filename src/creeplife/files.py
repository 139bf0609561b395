"""Writing outputs whole or not at all, and never over an input."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from creeplife.errors import DataError

PathLike = str | os.PathLike[str]


def write_files(contents: Mapping[Path, bytes | str], *, inputs: Iterable[PathLike | None] = ()) -> None:
    """Write all files beside their places first, and move them in only when all are complete."""
    kept = [Path(path) for path in inputs if path is not None and Path(path).exists()]
    for path in contents:
        if path.is_dir():
            raise DataError(f"Cannot write {path}: it is a folder. Name a file.")
        if path.exists() and any(path.samefile(source) for source in kept):
            raise DataError(f"{path} is an input, and would be overwritten. Choose another output name.")
        if path.exists() and not path.is_file():
            raise DataError(f"Cannot write {path}: it is not an ordinary file. Choose another output name.")
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists():
                # Find a file that a spreadsheet program has locked before any other is replaced.
                path.open("ab").close()
            drafts[path] = path.with_name(f".{path.name}.{os.urandom(4).hex()}.part")
            drafts[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise DataError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or choose another place."
        ) from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
