import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from creeplife.cli import app

settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def reference_data():
    """A folder of other people's measurements, which the project does not ship."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("CREEPLIFE_REFERENCE_DATA", default))
    if not folder.is_dir():
        pytest.skip("needs third-party creep data: set CREEPLIFE_REFERENCE_DATA to its folder")
    return folder


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line in a fresh folder. Gives its `code`, `out` and `err`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            app.run([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=captured.out, err=captured.err)

    return run
