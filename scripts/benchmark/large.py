"""The sections that measure large networks."""

import filecmp
import statistics
from functools import partial

from .machine import ROUNDS, Bench, Render, cores, in_turns, on_cores
from .networks import COST, SPEED, cost_ns, lorenz_for
from .report import Failure, Goal, table


def size(bench: Bench) -> list[Goal]:
    """Lorenz with 2000, 20,000 and 200,000 neurons: cost, build time and memory"""
    neuron_seconds = 40000
    renders: dict[int, list[Render]] = {2000: [], 20000: [], 200000: []}
    with on_cores(1):
        for _ in range(ROUNDS):
            for neurons, done in renders.items():
                if sum(each.build_s for each in done) < 20:  # a long build is not repeated
                    done.append(bench.render(*lorenz_for(neuron_seconds / neurons, neurons)))
    ns, build_s, peak_mb = {}, {}, {}
    for neurons, done in renders.items():
        run_s = statistics.median(each.run_s for each in done)
        ns[neurons] = cost_ns(run_s, SPEED * neuron_seconds / neurons, neurons)
        build_s[neurons] = statistics.median(each.build_s for each in done)
        peak_mb[neurons] = max(each.peak_mb for each in done)
    table(
        "Lorenz by size",
        ["neurons", COST, "cycles", "against 2000", "build, s", "peak memory, MB"],
        [
            [f"{n:,}", ns[n], ns[n] * bench.clock_ghz, ns[n] / ns[2000], build_s[n], peak_mb[n]]
            for n in renders
        ],
    )
    return [
        Goal("a neuron's cost at 20,000 against 2000", ns[20000] / ns[2000], "times", most=1.5),
        Goal("a neuron's cost at 200,000 against 2000", ns[200000] / ns[2000], "times", most=2.5),
    ]


def large(bench: Bench) -> list[Goal]:
    """up to a million neurons on two cores: building against the earlier commit, and running"""
    if len(cores()) < 2:
        print("\n## Large networks\n\nNot measured: it takes two cores.")
        return []
    earlier = bench.earlier()
    rows: list[list[str | float]] = []
    goals = []
    for neurons in (200000, 400000, 1000000):
        words = lorenz_for(100000 / neurons, neurons)
        with on_cores(2):
            then = earlier.render(*lorenz_for(0.001, neurons), jobs=2)
            now = bench.render(*words, jobs=2)
        runs = {f"{n}": partial(bench.run_s, *words, to=f"{n}.wav", jobs=n) for n in (1, 2)}
        run_s = in_turns(runs, count=2)
        if not filecmp.cmp(bench.scratch / "1.wav", bench.scratch / "2.wav", shallow=False):
            raise Failure(f"{neurons} neurons give other bytes with --jobs 2")
        building, running = then.build_s / now.build_s, run_s["1"] / run_s["2"]
        pace = SPEED * 100000 / neurons / run_s["2"]
        rows.append([f"{neurons:,}", now.build_s, building, pace, running, now.peak_mb])
        goals.append(
            Goal(f"{neurons:,} neurons, two cores against one", running, "times", least=1.6)
        )
        if neurons > 200000:
            goals.append(
                Goal(f"building them, against {bench.against}", building, "times", least=4)
            )
    head = [
        "neurons",
        "build, s",
        f"against {bench.against}",
        "times real time",
        "against one core",
        "peak MB",
    ]
    table("Lorenz on two cores", head, rows)
    return [*goals, Goal("peak memory of a million", now.peak_mb, "MB", most=150)]
