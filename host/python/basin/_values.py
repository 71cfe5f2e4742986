"""From Python's values to the texts, numbers and arrays that libbasin takes."""

import json
import math
import numbers
import os
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Error

Target = str | os.PathLike[str] | Mapping[str, Any]
Value = str | float | Sequence["Value"] | NDArray[Any]
Samples = NDArray[np.float32]

MOST_DEPTH = 32


def wrong(what: str, wanted: str, given: object) -> Error:
    return Error(f"{what} must be {wanted}, not {reprlib.repr(given)}")


def encoded(text: object, what: str) -> bytes:
    if isinstance(text, os.PathLike):
        text = os.fsdecode(text)
    if not isinstance(text, str) or "\0" in text:
        raise wrong(what, "a text without NUL", text)
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeError:
        raise wrong(what, "valid Unicode", text) from None


def number(given: object, what: str) -> float:
    if isinstance(given, np.ndarray) and given.size == 1:
        given = given.item()
    try:
        if isinstance(given, numbers.Real | np.bool_) and math.isfinite(given):
            return float(given)
    except OverflowError:
        pass
    raise wrong(what, "a finite number", given)


def whole(given: object, what: str, least: int, most: int) -> int:
    if isinstance(given, int | np.integer) and least <= given <= most:
        return int(given)
    raise wrong(what, f"a whole number from {least} to {most}", given)


def plain(value: object, what: str, depth: int = 0) -> object:
    """In JSON's types."""
    if depth > MOST_DEPTH:
        raise Error(f"{what} is nested more than {MOST_DEPTH} deep, or holds itself")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return {str(key): plain(each, f"'{key}'", depth + 1) for key, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(each, what, depth + 1) for each in value]
    if value is None or isinstance(value, str):
        return value
    if not isinstance(value, numbers.Real):
        raise wrong(what, "a number, a text or a list", value)
    finite = number(value, what)
    return int(value) if isinstance(value, int) else finite


def patch_text(patch: Mapping[str, Any]) -> bytes:
    """JSON is YAML too. With a line for each key, an error's line number says something."""
    text = json.dumps(plain({"basin": 1, **patch}, "the patch"), ensure_ascii=False, indent=1)
    return encoded(text, "the patch")


def value_text(value: object, what: str) -> str:
    """As --set takes it. Numbers are parted by commas, and texts and rows by line ends."""
    value = plain(value, what)
    if value is None or isinstance(value, dict):
        raise wrong(what, "a number, a text or a list", value)
    if not isinstance(value, list):
        return str(value)
    between = "\n" if any(isinstance(each, str | list) for each in value) else ", "
    return between.join(value_text(each, what) for each in value)


def assignments(given: object) -> list[tuple[str, str]]:
    if given is not None and not isinstance(given, Mapping):
        raise wrong("set", "a dict of names and values", given)
    for name in given or ():
        if b"=" in encoded(name, "a name in set"):
            raise wrong("a name in set", "without =", name)
    return [(name, value_text(value, f"'{name}'")) for name, value in (given or {}).items()]


def names(given: object, what: str) -> str:
    """With commas between."""
    listed = [given] if isinstance(given, str) else given
    if (
        not isinstance(listed, Sequence)
        or not listed
        or not all(isinstance(n, str) for n in listed)
    ):
        raise wrong(what, "a name or a list of names", given)
    return ",".join(listed)


def samples(given: ArrayLike) -> Samples:
    """Frames by channels, and contiguous."""
    try:
        array = np.asarray(given)
    except (TypeError, ValueError):
        raise wrong("the input", "an array of frames by channels", given) from None
    # Whole numbers in an array are likely PCM, whose scale is not ours to guess.
    if array.dtype.kind != "f" and (array.dtype.kind != "i" or isinstance(given, np.ndarray)):
        kind = array.dtype if isinstance(given, np.ndarray) else type(given).__name__
        raise Error(f"the input's type must be floating point, such as float32, not {kind}")
    if array.ndim == 1:
        array = array[:, np.newaxis]
    if array.ndim != 2 or not array.shape[1]:
        raise Error(f"the input's shape must be (frames,) or (frames, channels), not {array.shape}")
    try:
        array = np.ascontiguousarray(array, np.float32)
        return array if array.flags.aligned else array.copy()
    except MemoryError:
        raise Error(f"there is no memory for an input of the shape {array.shape}") from None
