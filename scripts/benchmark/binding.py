"""The section that measures the Python module."""

import importlib
import os
import sys
from functools import partial

import numpy as np

from .machine import ROOT, Bench, in_turns, timed
from .report import Goal, table

STEPS = 20000


def python(bench: Bench) -> list[Goal]:
    """what the Python module adds to a step, and to a run whose spikes it keeps"""
    os.environ["BASIN_BUILD"] = str(bench.basin.parent)
    sys.path.insert(0, str(ROOT / "host/python"))
    basin = importlib.import_module("basin")
    player = basin.Player("population", rate=1000)

    def loop() -> None:
        frame = np.zeros((1, 1), np.float32)
        for _ in range(STEPS):
            frame = player.process(frame)

    def run(name: str, watched: bool) -> float:
        with basin.Player(name) as network:
            if watched:
                network.watch(name)
            return timed(lambda: (network.process(frames=480000), watched and network.spikes()))

    step_s = in_turns(
        {"loop": lambda: timed(loop), "block": lambda: timed(lambda: player.process(frames=STEPS))}
    )
    added_us = 1e6 * (step_s["loop"] - step_s["block"]) / STEPS
    goals = [Goal("a step of a loop in Python, beyond the network", added_us, "us", most=20)]
    rows: list[list[str | float]] = []
    for name in ("lorenz", "population", "ring", "decision"):
        run_s = in_turns({"plain": partial(run, name, False), "kept": partial(run, name, True)})
        ratio = run_s["kept"] / run_s["plain"]
        rows.append([name, 1000 * run_s["plain"], 1000 * run_s["kept"], ratio])
        goals.append(Goal(f"{name} with its spikes, against without", ratio, "times", most=2))
    table(
        "Ten seconds at 48 kHz in Python, after building",
        ["", "ms", "with spikes, ms", "ratio"],
        rows,
    )
    return goals
