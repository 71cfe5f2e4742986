"""libbasin, as <basin/host.h> declares it. ctypes lets go of the interpreter's lock in a call."""

import ctypes
import os
import shutil
from ctypes import (
    POINTER,
    c_bool,
    c_char_p,
    c_double,
    c_int,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
)
from pathlib import Path
from typing import Any

from ._errors import Error

INPUT, OUTPUT, CONTROL, NODE = range(4)
MESSAGE_BYTES = 2048


class Options(ctypes.Structure):
    _fields_ = (
        ("struct_size", c_uint32),
        ("channels", c_uint32),
        ("rate_hz", c_double),
        ("seed", c_uint64),
        ("outputs", c_char_p),
        ("bpm", c_double),
        ("live", c_bool),
        ("stereo", c_bool),
        ("abandoned", POINTER(c_int)),
    )


# The result, and then the arguments.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "patch_load": (c_void_p, c_char_p, c_char_p),
    "patch_load_for": (c_void_p, c_char_p, c_bool, c_char_p),
    "patch_parse": (c_void_p, c_char_p, c_char_p),
    "patch_set": (c_bool, c_void_p, c_char_p, c_char_p, c_char_p),
    "patch_preset": (c_bool, c_void_p, c_char_p, c_char_p),
    "patch_input_count": (c_uint32, c_void_p),
    "patch_free": (None, c_void_p),
    "player_new": (c_void_p, c_void_p, POINTER(Options), c_char_p),
    "player_free": (None, c_void_p),
    "player_next_warning": (c_char_p, c_void_p),
    "player_count": (c_uint32, c_void_p, c_int),
    "player_name": (c_char_p, c_void_p, c_int, c_uint32),
    "player_find": (c_int, c_void_p, c_int, c_char_p, c_char_p),
    "player_latency": (c_uint32, c_void_p),
    "player_run_interleaved": (None, c_void_p, c_void_p, c_void_p, c_size_t),
    "player_set": (c_bool, c_void_p, c_int, c_double),
    "player_get": (c_double, c_void_p, c_int),
    "player_midi": (c_bool, c_void_p, c_char_p, c_size_t),
    "player_reset": (None, c_void_p),
    "player_watch": (c_int, c_void_p, c_char_p, c_void_p, c_void_p, c_char_p),
    "spike_log_new": (c_void_p,),
    "spike_log_free": (None, c_void_p),
    "spike_log_count": (c_size_t, c_void_p),
    "spike_log_take": (c_bool, c_void_p, c_double, c_void_p, c_void_p),
}

# A wheel has the library, the command, the plugins and the patches here, laid out as in a build.
HOME = Path(os.environ.get("BASIN_BUILD") or Path(__file__).parent).absolute()


def load() -> ctypes.CDLL:
    own = HOME / "libbasin.so"
    try:
        library = ctypes.CDLL(str(own) if own.exists() else "libbasin.so.0")
    except OSError as failure:
        raise ImportError(f"basin cannot load its library: {failure}") from None
    for name, (result, *arguments) in SIGNATURES.items():
        function = getattr(library, f"basin_{name}")
        function.restype, function.argtypes = result, arguments
    return library


lib = load()


def decoded(text: bytes) -> str:
    return text.decode(errors="replace")


def checked(function: Any, *arguments: object) -> int:  # noqa: ANN401
    """Calls one that takes a BasinHostError last, and raises what it reports."""
    error = ctypes.create_string_buffer(MESSAGE_BYTES)
    result = function(*arguments, error)
    if error.value:
        raise Error(decoded(error.value))
    return int(result)


def version() -> str:
    return decoded(lib.basin_version())


def command() -> str:
    found = shutil.which("basin", path=str(HOME)) or shutil.which("basin")
    if not found:
        raise Error("the command basin is neither beside the module nor on the PATH")
    return found
