"""The decision network for Brian2, with the constants, steps and trials of basin's.

Gating variables are summed by pool, in the one neuron of a group that all cells read. The Poisson
input takes one random number for each cell and step, which is faster than PoissonInput."""

import math
from pathlib import Path

import brian2
import numpy as np

from .report import Failure
from .standalone import Standalone

STEP_MS = 0.1
DELAY_STEPS = 5
TRIAL_S = 4
ONSET_S = 1
COHERENCE = 51.2
SIZES = {"a": 240, "b": 240, "others": 1120, "inhibitory": 400}
EXCITATORY = ("a", "b", "others")
DECAY_MS = {"ampa": 2, "gaba": 5}
SUMS = [f"{kind}_{pool}" for kind in ("ampa", "nmda") for pool in EXCITATORY] + ["gaba_inhibitory"]

# In pF, nS and steps.
PYRAMIDAL = dict(C=500, leak=25, external=2.1, ampa=0.05, nmda=0.165, gaba=1.3, dead=20)
INTERNEURON = dict(C=200, leak=20, external=1.62, ampa=0.04, nmda=0.13, gaba=1.0, dead=10)


def check(who: str, rates_hz: np.ndarray) -> str:
    """Takes pools A and B over a trial, a row for each time. Fails unless they rest, and A wins."""
    per_s = len(rates_hz) // TRIAL_S
    rest = rates_hz[per_s // 4 : ONSET_S * per_s].mean()
    a, b = rates_hz[-per_s // 2 :].mean(axis=0)
    text = f"{rest:.1f} Hz at rest, then {a:.0f} against {b:.1f}"
    if not (1.5 < rest < 4 and 20 < a < 50 and b < 5):
        raise Failure(f"{who} does not run the decision network: {text}")
    return text


def weighted(kind: str, to: str) -> str:
    weights = [1 if to not in ("a", "b") else 1.7 if pool == to else 0.8765 for pool in EXCITATORY]
    terms = (f"{w} * {kind}_{pool}_0" for w, pool in zip(weights, EXCITATORY, strict=True))
    return f"({' + '.join(terms)})"


def make_hub() -> brian2.NeuronGroup:
    """Each sum moves down a line of copies to NAME_0, which is the delay."""
    model = [f"{name}_{age} : 1" for name in SUMS for age in range(DELAY_STEPS)]
    hub = brian2.NeuronGroup(1, "\n".join(model + [f"{name} : 1" for name in SUMS]), name="hub")
    code = []
    for name in SUMS:
        line = [f"{name}_{age}" for age in range(DELAY_STEPS)] + [name]
        code += [f"{line[i]} = {line[i + 1]}" for i in range(DELAY_STEPS)]
        kind, pool = name.split("_")
        code.append(f"{name} *= {0 if kind == 'nmda' else 1 - STEP_MS / DECAY_MS[kind]}")
        for copy in line:
            setattr(hub, copy, SIZES[pool] * {"ampa": 0.0048, "nmda": 0.14, "gaba": 0.04}[kind])
    hub.run_regularly("\n".join(code), when="start")
    return hub


def make_pool(pool: str, hub: brian2.NeuronGroup) -> brian2.NeuronGroup:
    excites = pool in EXCITATORY
    cell = PYRAMIDAL if excites else INTERNEURON
    gain = STEP_MS / cell["C"]
    # Brian2 writes numbers as doubles, so those in the cells' loop are variables.
    constants = dict(
        k_external=gain * cell["external"], rest=-70, reset=-55, one=1, slope=-0.062, mg=1 / 3.57,
        fast=1 - STEP_MS / 2, slow=1 - STEP_MS / 100, opening=0.5 * STEP_MS,
    )  # fmt: skip
    shared = [*constants, "down", "ampa", "nmda", "mean", "p0", "p1", "p2", "p3"]
    linked = {f"{name}_0": f"{name}_0" for name in SUMS}
    written = {"sent": f"{'ampa' if excites else 'gaba'}_{pool}"}
    written |= {"total": f"nmda_{pool}"} if excites else {}
    model = [f"{name} : 1" for name in ("v", "outside", "chance", "x", "s")]
    model += ["wait : integer", "zero : integer (constant)"]
    model += [f"{name} : 1 (shared)" for name in shared]
    model += [f"{name} : 1 (linked)" for name in (*linked, *written)]
    cells = brian2.NeuronGroup(
        SIZES[pool],
        "\n".join(model),
        threshold="v > -50",
        reset=f"v = reset\nwait = {cell['dead']}\nsent += 1\nx += 1",
        name=f"pool_{pool}",
    )
    for name, source in linked.items():
        setattr(cells, name, brian2.linked_var(hub, source))
    for name, source in written.items():
        setattr(cells, name, brian2.linked_var(hub, source, index="zero"))
    for name, value in constants.items():
        setattr(cells, name, value)
    cells.v, cells.outside, cells.s = "-55 + 4 * rand()", 4.8, 0.14

    stimulus = {"a": 40 + 0.4 * COHERENCE, "b": 40 - 0.4 * COHERENCE}.get(pool)
    hz = f"int(t >= {ONSET_S} * second) * ({stimulus} + 4 * randn())" if stimulus else "0"
    chances = [f"mean = {STEP_MS / 1000} * (2400 + {hz})", "p0 = exp(-mean)"]
    chances += [f"p{n} = p{n - 1} + p0 * mean**{n} / {math.factorial(n)}" for n in (1, 2, 3)]
    cells.run_regularly("\n".join(chances), dt=50 * brian2.ms, when="start")

    # Three loops, so that the middle one, which has most of the work, can be vectorised.
    cells.run_regularly(
        f"""down = {gain} * ({cell["leak"]} + {cell["gaba"]} * gaba_inhibitory_0)
            ampa = {gain * cell["ampa"]} * {weighted("ampa", pool)}
            nmda = {gain * cell["nmda"]} * {weighted("nmda", pool)}
            chance = rand()""",
        when="before_groups",
    )
    step = """outside += int(chance > p0) + int(chance > p1) + int(chance > p2) + int(chance > p3)
        up = k_external * outside + ampa + nmda / (one + mg * exp(slope * v))
        v -= int(wait == 0) * (down * (v - rest) + up * v)
        wait -= int(wait > 0)
        outside *= fast
        """
    if excites:
        step += "s = slow * s + opening * x * (one - s)\nx *= fast"
    cells.run_regularly(step, when="groups")
    if excites:
        cells.run_regularly("total += s", when="after_groups")
    return cells


class Brian:
    model_s = TRIAL_S

    def __init__(self, folder: Path) -> None:
        self.program = Standalone(folder, STEP_MS)
        hub = make_hub()
        pools = [make_pool(pool, hub) for pool in SIZES]
        self.monitor = brian2.StateMonitor(hub, ["ampa_a_0", "ampa_b_0"], record=0, name="rates")
        self.program.compile([hub, *pools, self.monitor], self.model_s)

    def run(self) -> float:
        return self.program.run()

    def rates_hz(self) -> np.ndarray:
        """A pool's summed AMPA gating is its spikes in the last 2 ms."""
        gating = np.array([self.monitor.ampa_a_0[0], self.monitor.ampa_b_0[0]]).T
        return np.asarray(gating / SIZES["a"] / (DECAY_MS["ampa"] / 1000))
