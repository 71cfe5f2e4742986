"""The sections that measure what a neuron costs."""

import statistics
from functools import partial

import numpy as np

from . import peer_decision, peer_lorenz, standalone
from .machine import Bench, Render, in_turns
from .report import Failure, Goal, table

SPEED = 48
KERNELS = ("portable", "avx2", "avx512", "neon")
COST = "ns per neuron and model ms"


def lorenz_for(seconds: float, neurons: int = peer_lorenz.NEURONS) -> list[str]:
    return ["lorenz", f"--set=speed={SPEED}", f"--set=neurons={neurons}", f"-d{seconds}"]


def cost_ns(wall_s: float, model_s: float, neurons: int = peer_lorenz.NEURONS) -> float:
    return 1e9 * wall_s / (neurons * 1000 * model_s)


def outputs(bench: Bench, *arguments: str) -> np.ndarray:
    """In model units, a row for each millisecond."""
    bench.render(*arguments, "--set=units=model", "-r1000", to="check.csv")
    return np.loadtxt(bench.scratch / "check.csv", delimiter=",", skiprows=1)[:, 1:]


def lorenz(bench: Bench) -> list[Goal]:
    """Lorenz with 2000 neurons, against Nengo and Brian2"""
    seconds = 60
    nengo = peer_lorenz.Nengo()
    brian = peer_lorenz.Brian(nengo, bench.cache / "lorenz")
    renders: list[Render] = []

    def basin() -> float:
        renders.append(bench.render(*lorenz_for(seconds), to="lorenz.wav"))
        return renders[-1].whole_s

    wall_s = in_turns(
        {"nengo": nengo.run, "brian": brian.run, "usual": brian.program.run_usual, "basin": basin}
    )
    usual_ns = cost_ns(wall_s["usual"], brian.model_s)
    nengo_ns = cost_ns(wall_s["nengo"], nengo.model_s)
    brian_ns = cost_ns(wall_s["brian"], brian.model_s)
    whole_ns = cost_ns(wall_s["basin"], seconds * SPEED)
    running_ns = cost_ns(statistics.median(each.run_s for each in renders), seconds * SPEED)
    orbit = outputs(bench, *lorenz_for(2), "--out=x,y,z")
    rows = (
        (nengo.name, nengo_ns, peer_lorenz.check(nengo.name, nengo.orbit())),
        (standalone.USUAL_NAME, usual_ns, ""),
        (standalone.NAME, brian_ns, peer_lorenz.check(standalone.NAME, brian.orbit())),
        ("basin, the whole command", whole_ns, peer_lorenz.check("basin", orbit)),
        ("basin, without its build", running_ns, ""),
    )
    table(
        "Lorenz, 2000 neurons",
        ["", COST, "cycles", "times Nengo", "times Brian2", "check"],
        [
            [who, ns, ns * bench.clock_ghz, nengo_ns / ns, brian_ns / ns, checked]
            for who, ns, checked in rows
        ],
    )
    return [
        Goal("Lorenz, the whole command, against Nengo", nengo_ns / whole_ns, "times", least=90),
        Goal("Lorenz, the whole command, against Brian2", brian_ns / whole_ns, "times", least=10),
        Goal("the same, with Brian2's usual flags", usual_ns / whole_ns, "times", least=9),
    ]


def decision_trials(count: int) -> list[str]:
    trial_s = peer_decision.TRIAL_S
    return [
        "decision",
        f"--set=gate=t%{trial_s}>={peer_decision.ONSET_S}",
        f"--set=reset=t%{trial_s}<0.01",
        f"--set=coherence={peer_decision.COHERENCE}",
        f"-d{count * trial_s}",
    ]


def decision(bench: Bench) -> list[Goal]:
    """the decision network, against Brian2"""
    trials = 15
    brian = peer_decision.Brian(bench.cache / "decision")
    basin = partial(bench.render, *decision_trials(trials))
    trial_s = in_turns(
        {
            standalone.USUAL_NAME: brian.program.run_usual,
            standalone.NAME: brian.run,
            "basin": lambda: basin().whole_s / trials,
        }
    )
    rates_hz = {
        standalone.NAME: brian.rates_hz(),
        "basin": outputs(bench, *decision_trials(1), "--out=a,b"),
    }
    rows: list[list[str | float]] = []
    for who, seconds in trial_s.items():
        step_ns = cost_ns(seconds, peer_decision.TRIAL_S) * peer_decision.STEP_MS
        speeds = [peer_decision.TRIAL_S / seconds, trial_s[standalone.NAME] / seconds]
        checked = peer_decision.check(who, rates_hz[who]) if who in rates_hz else ""
        rows.append([who, step_ns, step_ns * bench.clock_ghz, *speeds, checked])
    head = ["", "ns per neuron and step", "cycles", "times real time", "times Brian2", "check"]
    table("decision, 2000 neurons at steps of 0.1 ms", head, rows)
    ratio = trial_s[standalone.NAME] / trial_s["basin"]
    return [
        Goal("decision against Brian2", ratio, "times", least=25),
        Goal(
            "the same, with Brian2's usual flags",
            trial_s[standalone.USUAL_NAME] / trial_s["basin"],
            "times",
            least=25,
        ),
    ]


def runs_here(bench: Bench, kernel: str) -> bool:
    try:
        used = bench.render(*lorenz_for(0.01, 100), kernel=kernel).kernel
    except Failure as failure:
        if "BASIN_KERNEL" in str(failure):
            return False
        raise
    if used != kernel:
        raise Failure(f"BASIN_KERNEL={kernel} ran the kernel {used}")
    return True


def kernels(bench: Bench) -> list[Goal]:
    """each kernel that this processor runs"""
    usable = [kernel for kernel in KERNELS if runs_here(bench, kernel)]

    def each(*arguments: str) -> dict[str, float]:
        return in_turns({k: partial(bench.run_s, *arguments, kernel=k) for k in usable})

    lorenz_s, decision_s = each(*lorenz_for(5)), each(*decision_trials(4))
    rows: list[list[str | float]] = []
    for kernel in usable:
        ns = cost_ns(lorenz_s[kernel], 5 * SPEED)
        rows.append(
            [kernel, ns, ns * bench.clock_ghz, 4 * peer_decision.TRIAL_S / decision_s[kernel]]
        )
    head = ["", f"Lorenz, {COST}", "cycles", "decision, times real time"]
    table("Kernels", head, rows)
    return []
