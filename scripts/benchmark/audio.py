"""The sections that measure basin at work on sound."""

import filecmp
import math
import os
import subprocess
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from scipy.io import wavfile

from .machine import Bench, cores, cpu_s, figure, in_turns, on_cores, run
from .report import Failure, Goal, table

RATE = 48000


def tone(bench: Bench, seconds: int, *channels_hz: float) -> Path:
    """A file with a sine of amplitude 0.5 in each channel."""
    path = bench.scratch / f"tone-{seconds}-{'-'.join(map(str, channels_hz))}.wav"
    second = 0.5 * np.sin(2 * np.pi * np.outer(np.arange(RATE) / RATE, channels_hz))
    wavfile.write(path, RATE, np.tile(second.astype(np.float32), (seconds, 1)))
    return path


def sinad_db(path: Path, hz: float) -> float:
    """Of the second after the first, by least squares. All but the tone and an offset is noise."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wavfile.WavFileWarning)  # of chunks that it skips
        samples = wavfile.read(path)[1][RATE : 2 * RATE].astype(float)
    angle = 2 * np.pi * hz * np.arange(RATE) / RATE
    basis = np.column_stack([np.sin(angle), np.cos(angle), np.ones(RATE)])
    fit = np.linalg.lstsq(basis, samples)[0]
    return 10 * math.log10((fit[0] ** 2 + fit[1] ** 2) / 2 / np.mean((samples - basis @ fit) ** 2))


def noise(bench: Bench, seconds: int, channels: int) -> Path:
    path = bench.scratch / f"noise-{seconds}-{channels}.wav"
    samples = np.random.default_rng(1).uniform(-0.5, 0.5, (seconds * RATE, channels))
    wavfile.write(path, RATE, samples.astype(np.float32))
    return path


def clean_filter(bench: Bench) -> list[Goal]:
    """the clean filter against sox, and its SINAD"""
    seconds = 60
    rows: list[list[str | float]] = []
    goals = []
    for channels, most in ((1, None), (2, 2.5), (8, 1.5)):
        source, low = noise(bench, seconds, channels), bench.scratch / "low.wav"
        commands: dict[str, list[str | Path]] = {
            "sox": ["sox", source, low, "lowpass", "-1", "1000"],
            "basin": [bench.basin, "render", "filter", "-i", source, "-o", low],
        }
        used_s = in_turns({who: partial(cpu_s, words) for who, words in commands.items()}, turns=7)
        ratio = used_s["basin"] / used_s["sox"]
        rows.append([str(channels), seconds / used_s["basin"], ratio])
        if most:
            goals.append(
                Goal(f"filter on {channels} channels", ratio, "times the CPU of sox", most=most)
            )
    head = ["channels", "times real time", "CPU, against sox"]
    table("The clean filter, from file to file at 48 kHz", head, rows)
    for hz in (200, 1000):
        bench.render("filter", f"--set=cutoff={hz}", "-i", tone(bench, 2, hz / 4), to="low.wav")
        sinad = sinad_db(bench.scratch / "low.wav", hz / 4)
        goals.append(Goal(f"filter at {hz} Hz, SINAD", sinad, "dB", least=128))
    return goals


def inputs(bench: Bench) -> list[Goal]:
    """what a slow expression costs, against a constant"""
    seconds = 30
    rows: list[list[str | float]] = []
    for plugin, name, constant, slow, *rest in (
        ("decision", "coherence", "12.8", "12.8+sin(t)", "--set=gate=1"),
        ("lorenz", "rho", "27", "27+sin(t)"),
        ("filter", "cutoff", "1000", "1000*2^sin(t)", "-i", str(tone(bench, seconds, 250))),
    ):
        render = partial(bench.run_s, plugin, f"-d{seconds}", *rest)
        run_s = in_turns({v: partial(render, f"--set={name}={v}") for v in (constant, slow)})
        steady, moving = (1e9 * run_s[value] / seconds / RATE for value in (constant, slow))
        added = (run_s[slow] - run_s[constant]) / seconds
        rows.append([f"{plugin}, `{name}={slow}`", steady, moving, moving / steady, 100 * added])
    head = ["", "a constant, ns per sample", "the expression", "ratio", "added, % of a core"]
    table("Inputs", head, rows)
    return []


def jobs(bench: Bench) -> list[Goal]:
    """--jobs 2 against --jobs 1, on a stereo file"""
    if not bench.has_jobs or len(cores()) < 2:
        print("\n## Threads\n\nNot measured: it takes two cores, and a basin that has --jobs.")
        return []
    seconds = 60
    source = tone(bench, seconds, 220, 330)
    rows: list[list[str | float]] = []
    goals = []
    for target in ("filter", "chaos-filter"):
        render = partial(bench.run_s, target, "-i", source)
        run_s = in_turns({f"{n}": partial(render, to=f"{n}.wav", jobs=n) for n in (1, 2)}, count=2)
        if not filecmp.cmp(bench.scratch / "1.wav", bench.scratch / "2.wav", shallow=False):
            raise Failure(f"{target} gives other bytes with --jobs 2")
        gain = run_s["1"] / run_s["2"]
        rows.append([target, seconds / run_s["1"], seconds / run_s["2"], gain])
        if target != "filter":  # whose channels share one loop
            goals.append(
                Goal(f"{target} in stereo, two cores against one", gain, "times", least=1.6)
            )
    head = ["", "`--jobs 1`, times real time", "`--jobs 2`", "ratio"]
    table("Threads, on a stereo file, with the same bytes", head, rows)
    return goals


def memory(bench: Bench) -> list[Goal]:
    """peak memory on a short and a long file"""
    with on_cores(1):
        done = {s: bench.render("chaos-filter", "-i", tone(bench, s, 220, 330)) for s in (60, 600)}
    table(
        "chaos-filter on a stereo file",
        ["length, s", "peak memory, MB", "times real time"],
        [[str(seconds), each.peak_mb, seconds / each.run_s] for seconds, each in done.items()],
    )
    peak_mb = max(each.peak_mb for each in done.values())
    return [Goal("chaos-filter, peak memory", peak_mb, "MB", most=100)]


@contextmanager
def jack_server() -> Iterator[str]:
    name = f"basin-bench-{os.getpid()}"
    with subprocess.Popen(
        ["jackd", "-n", name, "-r", "-d", "dummy", "-r", str(RATE), "-p", "256"],
        env=os.environ | {"JACK_NO_AUDIO_RESERVATION": "1"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as server:
        try:
            run(["jack_wait", "-s", name, "-w", "-t", "20"])
            yield name
        finally:
            server.terminate()


def live(bench: Bench) -> list[Goal]:
    """the load of the live callback"""
    with jack_server() as name:
        stats = bench.live("chaos-filter", "--set=tone.in=110*t%1-0.5", "--server", name, "-d10")
    fields = ["mean", "p99", "max", "period"]
    times = [figure(field, stats) for field in fields]
    table("chaos-filter live, at 48 kHz and 256 frames: the callback in µs", fields, [times])
    share = 100 * figure("p99", stats) / figure("period", stats)
    return [Goal("chaos-filter live, 99th percentile", share, "% of the period", most=25)]
