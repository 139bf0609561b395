"""The command line: parse, call the library, show."""

import gc
import os
import sys


def main() -> None:
    """Set the process up to start and end quickly, then run the command."""
    # The matrices are small: threads would only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Typer's pydantic would search every installed package for plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    # Imports make many objects and no garbage, and at exit there is no need to look for any.
    gc.set_threshold(200_000)
    from creeplife.cli.app import run

    try:
        run(sys.argv[1:])
    finally:
        gc.freeze()
