"""The one error and the warnings that the library raises."""

import sys
import warnings
from dataclasses import dataclass
from pathlib import Path
from types import FrameType

_PACKAGE = str(Path(__file__).parent)


@dataclass(frozen=True)
class Question:
    """What the reader cannot tell from a file: the option that settles it, and its possible values.

    An option with an entry per column is dotted, as in ``units.temperature``.
    """

    option: str
    choices: tuple[str, ...]


class DataError(ValueError):
    """Bad or insufficient input. The message names the cause and the remedy."""

    def __init__(self, message: str, question: Question | None = None) -> None:
        super().__init__(message)
        self.question = question


class CreepWarning(UserWarning):
    """The base of all warnings of this library."""


class ExtrapolationWarning(CreepWarning):
    """An answer lies outside the range of the data."""


class NoAnswerWarning(CreepWarning):
    """The curve has no physical answer there, and the result is NaN."""


class DataWarning(CreepWarning):
    """Something in the input deserves a look, or was set aside."""


def warn(message: str, category: type[CreepWarning]) -> None:
    """Warn, pointing at the first caller outside the library."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
