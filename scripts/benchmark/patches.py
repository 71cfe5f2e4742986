"""The section that measures whole patches against an earlier commit."""

import statistics
from functools import partial
from pathlib import Path

import yaml

from .audio import noise
from .machine import Bench, in_turns
from .report import Goal, table

SECONDS = 30


def render_s(bench: Bench, patch: Path, sound: Path) -> float:
    inputs = yaml.safe_load(patch.read_text()).get("inputs", [])
    words = [f"--input={name}={sound}" for name in inputs] or [f"-d{SECONDS}"]
    return bench.render(patch, *words, to="patch.wav").cpu_s


def patches(bench: Bench) -> list[Goal]:
    """the earlier commit's patches, in CPU time with their builds"""
    earlier, sound = bench.earlier(), noise(bench, SECONDS, 1)
    rows: list[list[str | float]] = []
    gains = {}
    for patch in sorted((earlier.basin.parents[1] / "patches").glob("*.yaml")):
        peers = {"then": earlier, "now": bench}
        cpu_s = in_turns({k: partial(render_s, v, patch, sound) for k, v in peers.items()}, turns=5)
        gains[patch.stem] = cpu_s["then"] / cpu_s["now"]
        rows.append([patch.stem, SECONDS / cpu_s["now"], gains[patch.stem]])
    against = f"against {bench.against}"
    table(f"Patches, for {SECONDS} s at 48 kHz", ["", "times real time", against], rows)
    return [
        Goal(
            f"their geometric mean, {against}",
            statistics.geometric_mean(gains.values()),
            "times",
            least=1.6,
        ),
        Goal(f"ring-wander, {against}", gains.get("ring-wander", 0), "times", least=3),
        Goal(f"the patch that gains least, {against}", min(gains.values()), "times", least=1),
    ]
