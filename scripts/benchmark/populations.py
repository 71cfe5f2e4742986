"""The sections that hold networks of populations against Nengo."""

import statistics
from pathlib import Path

import numpy as np

from . import peer_populations as peer
from .machine import ROOT, Bench, in_turns, timed
from .report import Failure, Goal, table

PATCHES = ROOT / "patches/nef"
SEEDS = range(1, 6)
TESTED_MS = 5000  # at the end of a task that learns
TASKS_S = {
    "one-neuron": 2,
    "two-neurons": 2,
    "channel": 4,
    "addition": 4,
    "squaring": 4,
    "multiplication": 6,
    "gating": 4,
    "integrator": 6,
    "oscillator": 4,
    "learn-channel": 15,
    "learn-square": 15,
    "learn-product": 35,
}


def column(bench: Bench, patch: Path, seconds: float, output: str, *more: str) -> np.ndarray:
    bench.render(patch, f"-d{seconds}", "-r1000", f"--out={output}", *more, to="task.csv")
    return np.array(np.loadtxt(bench.scratch / "task.csv", delimiter=",", skiprows=1)[:, 1])


def error(got: np.ndarray, wanted: np.ndarray) -> float:
    """The root mean square, at the best delay of up to 20 ms either way."""
    shifted = (got[20 + ms : len(got) - 20 + ms] - wanted[20:-20] for ms in range(-20, 21))
    return min(float(np.sqrt(np.mean(each**2))) for each in shifted)


def task_errors(bench: Bench, name: str) -> tuple[float, float]:
    """Medians of basin and of Nengo. Each is held against its own run without neurons; or, if it
    learns, against what is wanted."""
    path, seconds = PATCHES / f"{name}.yaml", TASKS_S[name]
    patch = peer.read(path)
    if "wanted" in patch["outputs"]:
        start = -TESTED_MS
        our_aim = their_aim = column(bench, path, seconds, "wanted")
    else:
        start = 0
        ideal = (f"--set={node}.model=ideal" for node in patch["nodes"])
        our_aim = column(bench, path, seconds, "out", *ideal)
        their_aim = peer.Network(patch, 0, ideal=True).run(seconds)
    ours = [column(bench, path, seconds, "out", f"--seed={seed}") for seed in SEEDS]
    theirs = [peer.Network(patch, seed, ideal=False).run(seconds) for seed in SEEDS]
    return (
        statistics.median(error(each[start:], our_aim[start:]) for each in ours),
        statistics.median(error(each[start:], their_aim[start:]) for each in theirs),
    )


def tasks(bench: Bench) -> list[Goal]:
    """the error of each teaching patch, against Nengo's"""
    errors = {name: task_errors(bench, name) for name in TASKS_S}
    table(
        "RMS error of the teaching patches, median of 5 seeds",
        ["", "basin", "Nengo", "ratio"],
        [[name, f"{a:.4f}", f"{b:.4f}", a / b] for name, (a, b) in errors.items()],
    )
    worst = max(ours / theirs for ours, theirs in errors.values())
    return [Goal("the worst error of a task, against Nengo's", worst, "times", most=1)]


def chain(bench: Bench) -> list[Goal]:
    """20 populations of 500 neurons in a row, against Nengo"""
    count, neurons, nengo_s, basin_s = 20, 500, 5, 200
    sources = ["0.8 * sin(2 * pi * t)", *(f"p{index}.out" for index in range(count))]
    patch = bench.scratch / "chain.yaml"
    patch.write_text(
        f"basin: 1\noutputs: {{out: {sources[-1]}}}\nnodes:\n"
        + "".join(
            f"  p{index}: {{plugin: population, neurons: {neurons}, in: {sources[index]}}}\n"
            for index in range(count)
        )
    )
    theirs = peer.Chain(count, neurons)
    for who, wave in (("Nengo", theirs.run(2)), ("basin", column(bench, patch, 2, "out"))):
        if not 0.45 < np.std(wave[1000:]) < 0.62:
            raise Failure(f"the wave does not come through {who}'s chain")
    cost = in_turns(
        {
            "Nengo, without its build": lambda: timed(lambda: theirs.run(nengo_s)) / nengo_s,
            "basin at 1000 Hz": lambda: (
                bench.render(patch, f"-d{basin_s}", "-r1000").whole_s / basin_s
            ),
            "basin at 48000 Hz": lambda: bench.render(patch, f"-d{basin_s}").whole_s / basin_s,
        }
    )
    ratios = {who: cost["Nengo, without its build"] / each for who, each in cost.items()}
    table(
        f"A chain of {count} populations of {neurons} neurons",
        ["", "times real time", "times Nengo"],
        [[who, 1 / cost[who], ratios[who]] for who in cost],
    )
    return [
        Goal(
            "the chain, the whole command, against Nengo",
            ratios["basin at 1000 Hz"],
            "times",
            least=40,
        )
    ]
