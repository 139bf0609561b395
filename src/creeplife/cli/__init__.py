"""The command line: parse, call the library, show."""

from creeplife.cli.app import main

__all__ = ["main"]
