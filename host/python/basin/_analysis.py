"""`basin analyze`, run as the command. Its FFTW and LAPACK so stay out of this process."""

import json
import os
import struct
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _library, _values
from ._errors import Error, warn
from ._values import Target, Value

SPELLINGS = {"seconds": "duration", "start": "from", "from_": "from"}


def write_wav(path: Path, sound: ArrayLike, rate: object) -> Path:
    data = _values.samples(sound)
    hz, channels = _values.whole(rate, "with an array, rate", 1, 10**6), data.shape[1]
    if channels > 1024 or data.nbytes >= 2**32 - 64:
        raise Error(f"an array of the shape {data.shape} is too large; it is frames by channels")
    form = struct.pack("<HHIIHHH", 3, channels, hz, 4 * channels * hz, 4 * channels, 32, 0)
    with path.open("wb") as file:
        file.write(struct.pack("<4sI8sI", b"RIFF", 38 + data.nbytes, b"WAVEfmt ", len(form)) + form)
        file.write(struct.pack("<4sI", b"data", data.nbytes))
        data.astype("<f4", copy=False).tofile(file)
    return path


def operand(given: object, folder: Path, name: str, rate: object) -> str:
    if isinstance(given, Mapping):
        (folder / "patch.yaml").write_bytes(_values.patch_text(given))
        given = folder / "patch.yaml"
    elif isinstance(given, np.ndarray | list):
        given = write_wav(folder / f"{name}.wav", given, rate)
    text = os.fsdecode(_values.encoded(given, f"the {name}, unless it is an array or a dict,"))
    return os.path.join(".", text) if text.startswith("-") else text


def flags(name: str, value: object) -> list[str]:
    flag = "--" + SPELLINGS.get(name, name).replace("_", "-")
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    if name == "sweep" and isinstance(value, Mapping):
        spans = _values.assignments(value)
        return [f"{flag}={key}={span.replace(', ', ':')}" for key, span in spans]
    if name in ("out", "node", "xy"):
        value = _values.names(value, name)
    return [f"{flag}={_values.value_text(value, name)}"]


def analyze(
    analysis: str,
    target: Target | ArrayLike,
    *,
    set: Mapping[str, Value] | None = None,
    input: str | os.PathLike[str] | ArrayLike | None = None,
    **options: Value | os.PathLike[str] | Mapping[str, Value] | None,
) -> dict[str, Any]:
    """What `basin analyze ANALYSIS TARGET --json` prints. The options are the command's.

    `seconds` is --duration and `start` is --from. An array stands for a sound file at `rate`."""
    if not isinstance(analysis, str) or not analysis.isalpha() or analysis == "help":
        raise _values.wrong("the analysis", "a name such as 'phase' or 'spectrum'", analysis)
    with tempfile.TemporaryDirectory() as scratch:
        folder, rate = Path(scratch), options.get("rate", 48000)
        words = [operand(target, folder, "target", rate), "--json"]
        if isinstance(target, np.ndarray | list):
            options.pop("rate", None)
        if input is not None:
            words.append(f"--input={operand(input, folder, 'input', rate)}")
        words += [f"--set={name}={value}" for name, value in _values.assignments(set)]
        words += [flag for name, value in options.items() for flag in flags(name, value)]
        arguments = [_values.encoded(word, "an option") for word in words]
        try:
            done = subprocess.run(
                [_library.command(), "analyze", analysis, *arguments],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=False,
            )
        except OSError as failure:
            raise Error(f"cannot run basin: {failure}") from None
    said = ("\n" + _library.decoded(done.stderr).replace(scratch + "/", "")).split("\nbasin: ")
    for message in said:
        if message.startswith("warning: "):
            warn(message.removeprefix("warning: ").strip())
    if done.returncode:
        raise Error(said[-1].strip() or f"basin ended with the status {done.returncode}")
    try:
        return dict(json.loads(done.stdout))
    except ValueError:
        raise Error("these options give no result to return") from None
