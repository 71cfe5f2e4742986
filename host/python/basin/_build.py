"""From a target to a player of libbasin's."""

import ctypes
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from . import _values
from ._library import Options, checked, lib


@contextmanager
def described(
    target: object, has_sound: bool | None, preset: object, values: object
) -> Iterator[int]:
    """A BasinPatch. With None for `has_sound`, a plugin gets an input if it has one named `in`."""
    if isinstance(target, Mapping):
        patch = checked(lib.basin_patch_parse, _values.patch_text(target))
    else:
        name = _values.encoded(target, "a target that is no dict or path")
        if has_sound is None:
            patch = checked(lib.basin_patch_load, name)
        else:
            patch = checked(lib.basin_patch_load_for, name, has_sound)
    try:
        if preset is not None:
            checked(lib.basin_patch_preset, patch, _values.encoded(preset, "preset"))
        for key, value in _values.assignments(values):
            checked(
                lib.basin_patch_set, patch, _values.encoded(key, key), _values.encoded(value, key)
            )
        yield patch
    finally:
        lib.basin_patch_free(patch)


def built(patch: int, options: Options) -> int:
    """A BasinPlayer. It is built on a thread, so that this one can hear Ctrl-C."""
    abandoned, done = ctypes.c_int(), threading.Event()
    options.abandoned = ctypes.pointer(abandoned)
    outcome: list[int | Exception] = []

    def build() -> None:
        try:
            outcome.append(checked(lib.basin_player_new, patch, options))
        except Exception as failure:
            outcome.append(failure)
        done.set()

    thread = threading.Thread(target=build, name="basin build")
    try:
        thread.start()
        done.wait()
    except BaseException:
        abandoned.value = 1
        while thread.is_alive() and not done.is_set():  # it reads the patch until then
            try:  # noqa: SIM105
                done.wait()
            except KeyboardInterrupt:
                pass
        if outcome and isinstance(outcome[0], int):
            lib.basin_player_free(outcome[0])
        raise
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    return outcome[0]
