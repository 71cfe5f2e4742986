"""Runs a target, in one go or block by block."""

import ctypes
import threading
import time
import weakref
from collections.abc import Iterable, Mapping, Sequence
from typing import NoReturn, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _build, _library, _values
from ._errors import Error, warn
from ._library import checked, decoded, lib
from ._values import Samples, Target, Value

MOST_FRAMES = 2**48
MOST_CHANNELS = 1024
FIRST_CHUNK = 256
CHUNK_S = 0.02  # of work between two looks for Ctrl-C

P = TypeVar("P", bound="Player")


def free(player: int, logs: dict[str, int]) -> None:
    lib.basin_player_free(player)
    for log in logs.values():
        lib.basin_spike_log_free(log)


class Player:
    """A target that is being played. Its samples do not depend on the size of the blocks.

    `channels` runs so many copies of a patch with one input. Those inputs of a bare plugin that
    are plain numbers are its controls. Threads that share a player take turns.
    """

    rate: float
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    controls: tuple[str, ...]
    nodes: tuple[str, ...]
    latency: int
    """By how many frames the outputs lag."""

    __module__ = "basin"
    _handle = 0
    _lock = threading.RLock()

    def __init__(
        self,
        target: Target,
        rate: float = 48000,
        *,
        seed: int = 1,
        out: str | Sequence[str] | None = None,
        set: Mapping[str, Value] | None = None,
        preset: str | None = None,
        channels: int = 1,
        stereo: bool = False,
        bpm: float = 120,
    ) -> None:
        options = _options(rate, seed, out, stereo, bpm)
        options.channels = _values.whole(channels, "channels", 1, MOST_CHANNELS)
        options.live = True
        with _build.described(target, None, preset, set) as patch:
            self._open(patch, options)

    def _open(self, patch: int, options: _library.Options) -> None:
        if self._handle:
            raise Error("this Player is open already")
        handle = _build.built(patch, options)
        self._lock = threading.RLock()
        self._logs: dict[str, int] = {}
        self._free = weakref.finalize(self, free, handle, self._logs)
        self._free.atexit = False  # another thread may still be playing
        self._parts = [
            tuple(
                decoded(lib.basin_player_name(handle, part, index))
                for index in range(lib.basin_player_count(handle, part))
            )
            for part in range(4)
        ]
        self.inputs, self.outputs, self.controls, self.nodes = self._parts
        self._widths = len(self.inputs), len(self.outputs)
        self._controls = {name: index for index, name in enumerate(self.controls)}
        self.rate, self.latency = options.rate_hz, lib.basin_player_latency(handle)
        self._handle = handle
        self._warn()

    def _player(self) -> int:
        if not self._handle:
            raise Error("this Player is closed")
        return self._handle

    def _warn(self) -> None:
        while self._handle and (message := lib.basin_player_next_warning(self._handle)):
            warn(decoded(message))

    def _control(self, name: str) -> int:
        player = self._player()
        if isinstance(name, str) and name in self._controls:
            return self._controls[name]
        return checked(
            lib.basin_player_find, player, _library.CONTROL, _values.encoded(name, "a name")
        )

    def _fit(self, block: Samples) -> Samples:
        width = self._widths[0]
        if block.shape[1] == width:
            return block
        if block.shape[1] == 1 and width:
            return np.repeat(block, width, axis=1)
        advice = "; arrays are frames by channels" if block.shape[0] == width else ""
        raise Error(
            f"the input has the shape {block.shape}, which is {block.shape[1]} channel(s) for "
            f"{width} input(s) of the patch{advice}"
        )

    def _run(self, block: Samples | None, result: Samples) -> None:
        source, sink = 0 if block is None else block.ctypes.data, result.ctypes.data
        left, chunk = len(result), FIRST_CHUNK
        while left > chunk:
            start = time.perf_counter()
            lib.basin_player_run_interleaved(self._player(), source, sink, chunk)
            source += 4 * chunk * self._widths[0] if source else 0
            sink += 4 * chunk * self._widths[1]
            left -= chunk
            chunk *= 2 if time.perf_counter() - start < CHUNK_S / 2 else 1
        lib.basin_player_run_interleaved(self._player(), source, sink, left)

    def _blank(self, frames: int) -> Samples:
        try:
            return np.empty((frames, self._widths[1]), np.float32)
        except (MemoryError, ValueError):
            raise Error(f"there is no memory for {frames} frames; process them in blocks") from None

    def process(self, block: ArrayLike | None = None, *, frames: int | None = None) -> Samples:
        """The outputs for a block of input, or for so many frames of silence."""
        with self._lock:
            self._player()
            if block is None:
                sound, length = (
                    None,
                    _values.whole(frames, "without a block, frames", 0, MOST_FRAMES),
                )
            else:
                sound = self._fit(_values.samples(block))
                length = len(sound)
                if frames is not None and _values.whole(frames, "frames", 0, MOST_FRAMES) != length:
                    raise Error(f"frames is {frames}, and the block has {length}")
            result = self._blank(length)
            self._run(sound, result)
            self._warn()
            return result

    def set(self, name: str, value: float) -> None:
        """The control glides there, within its range. Before the first frame it jumps."""
        with self._lock:
            control, number = self._control(name), _values.number(value, "a control's value")
            lib.basin_player_set(self._player(), control, number)
            self._warn()

    def get(self, name: str) -> float:
        """Where the control is heading."""
        with self._lock:
            control = self._control(name)
            return float(lib.basin_player_get(self._player(), control))

    def midi(self, message: bytes | Iterable[int]) -> None:
        """One MIDI message, such as [0x90, 60, 100]. It takes effect at the next frame."""
        try:
            data = bytes(list(message))
        except (TypeError, ValueError):
            data = b""
        with self._lock:
            if not lib.basin_player_midi(self._player(), data, len(data)):
                raise _values.wrong("a MIDI message", "whole, such as [0x90, 60, 100]", message)

    def reset(self) -> None:
        """Back to time 0, with nothing learnt and no spikes kept. Controls keep their values."""
        with self._lock:
            lib.basin_player_reset(self._player())
            for node in self._logs:
                self.spikes(node)

    def watch(self, node: str) -> int:
        """Keeps the node's spikes from now on, and gives the number of its neurons."""
        name = _values.encoded(node, "a node's name")
        with self._lock:
            player = self._player()
            neurons = checked(lib.basin_player_watch, player, name, None, None)
            log = self._logs.get(decoded(name)) or lib.basin_spike_log_new()
            if not log:
                raise Error("out of memory")
            self._logs[decoded(name)] = log
            checked(lib.basin_player_watch, player, name, lib.basin_spike_log_add, log)
            return neurons

    def spikes(self, node: str | None = None) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
        """The seconds and the neuron of each spike since the last call, in order of time.

        `node` is needed if several are watched."""
        with self._lock:
            self._player()
            if node is None and len(self._logs) == 1:
                (node,) = self._logs
            if not isinstance(node, str) or node not in self._logs:
                watched = ", ".join(self._logs) or "none; call watch() first"
                raise Error(
                    f"spikes() needs a node that is watched, not {node!r}; watched: {watched}"
                )
            log = self._logs[node]
            count = lib.basin_spike_log_count(log)
            seconds, neurons = np.empty(count, np.float64), np.empty(count, np.int32)
            if not lib.basin_spike_log_take(
                log, self.rate, seconds.ctypes.data, neurons.ctypes.data
            ):
                raise Error("some spikes were lost for lack of memory; call spikes() more often")
            return seconds, neurons

    def close(self) -> None:
        """Frees the networks now. It may be called again."""
        with self._lock:
            if self._handle:
                self._handle = 0
                self._free()

    def __enter__(self: P) -> P:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise Error("a Player cannot be copied or pickled; make another from the same target")


def _options(
    rate: object, seed: object, out: object, stereo: object, bpm: object
) -> _library.Options:
    if not isinstance(stereo, bool):
        raise _values.wrong("stereo", "True or False", stereo)
    return _library.Options(
        struct_size=ctypes.sizeof(_library.Options),
        channels=1,
        rate_hz=_values.number(rate, "rate"),
        seed=_values.whole(seed, "seed", 0, 2**64 - 1),
        outputs=None if out is None else _values.encoded(_values.names(out, "out"), "out"),
        bpm=_values.number(bpm, "bpm"),
        stereo=stereo,
    )


def render(
    target: Target,
    *,
    seconds: float | None = None,
    input: ArrayLike | None = None,
    rate: float = 48000,
    seed: int = 1,
    out: str | Sequence[str] | None = None,
    set: Mapping[str, Value] | None = None,
    preset: str | None = None,
    stereo: bool = False,
    bpm: float = 120,
) -> Samples:
    """The samples of `basin render`, for `seconds` or else as long as the input.

    A patch with one input runs once for each channel. With several, the channels feed them in
    order, and a single channel feeds them all."""
    options = _options(rate, seed, out, stereo, bpm)
    sound = None if input is None else _values.samples(input)
    if seconds is not None:
        length = _values.number(seconds, "seconds") * options.rate_hz
        if not 0 <= length < MOST_FRAMES and options.rate_hz > 0:
            raise _values.wrong("seconds", "a length that fits into memory", seconds)
        frames = int(max(length, 0) + 0.5)
    elif sound is not None:
        frames = len(sound)
    else:
        raise Error("render needs a length: give seconds or an input")

    with Player.__new__(Player) as player:
        with _build.described(target, sound is not None, preset, set) as patch:
            if lib.basin_patch_input_count(patch) == 1:
                options.channels = _copies(sound, stereo)
            player._open(patch, options)
        result = player._blank(frames)
        heard = 0
        if sound is not None and not player.inputs:
            warn("the patch has no input, so the array gives only the length")
        elif sound is not None:
            heard = min(len(sound), frames)
            player._run(player._fit(sound)[:heard], result[:heard])
        player._run(None, result[heard:])
        player._warn()
        return result


def _copies(sound: Samples | None, stereo: bool) -> int:
    if sound is not None and sound.shape[1] > MOST_CHANNELS:
        raise Error(
            f"the input has the shape {sound.shape}, which is more than {MOST_CHANNELS} channels; "
            "arrays are frames by channels"
        )
    return 2 if stereo else 1 if sound is None else int(sound.shape[1])
