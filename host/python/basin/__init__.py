"""Attractor networks for sound and science: basin's engine, with NumPy arrays.

A target is the name of a plugin or a patch, a path, or a patch as a dict. Arrays are float32,
frames by channels. A mistake raises `Error`, and a doubt about a result is a `Warning`.
"""

from ._analysis import analyze
from ._errors import Error, Warning
from ._library import version as _version
from ._player import Player, render
from ._values import Target, Value

__version__: str = _version()
__all__ = ["Error", "Player", "Target", "Value", "Warning", "analyze", "render"]
