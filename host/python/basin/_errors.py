"""What basin raises, and what it warns with."""

import sys
import warnings
from types import FrameType


class Error(Exception):
    """A mistake in a patch or an argument. The message names the cause."""

    __module__ = "basin"


class Warning(UserWarning):
    """A reason to doubt a result."""

    __module__ = "basin"


def warn(message: str) -> None:
    """Blames the first caller outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, Warning, stacklevel=level)
