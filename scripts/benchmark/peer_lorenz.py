"""Lorenz in one population of LIF neurons, for Nengo and for Brian2. Nengo draws the neurons and
solves the decoders, and Brian2 is given the same."""

import math
import time
from collections.abc import Sequence
from pathlib import Path

import brian2
import nengo
import numpy as np

from .report import Failure
from .standalone import Standalone

NEURONS = 2000
STEP_S = 0.001
TAU_S = 0.1
MEMBRANE_S = 0.01
LEAD_S = 0.0018
CENTRE = np.array([0, 0, 25.0])
RADIUS = np.array([23, 32, 28.0])
SETTLED_S = 2
DEVIATIONS = (7.92, 9.01, 8.6)  # of the ideal system


def slope(point: np.ndarray) -> np.ndarray:
    x, y, z = point
    return np.array([10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z])


def feedback(state: Sequence[float]) -> np.ndarray:
    """Like basin's, it keeps the orbit from settling in a wing: it answers for where the state was,
    as a LIF population is early, and pushes outward near each wing's centre. This is used only to
    solve the decoders, so it costs no time."""
    point = CENTRE + RADIUS * state
    point -= LEAD_S * slope(point)
    off = point - (*[math.copysign(math.sqrt(72), point[0])] * 2, 27)
    push = 2 * off * math.exp(-(off @ off) / 18)
    return np.asarray((point + TAU_S * (slope(point) + push) - CENTRE) / RADIUS)


def evaluation_points() -> np.ndarray:
    """Scattered about an orbit of the ideal system."""
    point, orbit = np.array([1, 1, 20.0]), []
    for _ in range(48000):
        point = point + STEP_S * slope(point)
        orbit.append((point - CENTRE) / RADIUS)
    points = np.array(orbit[::12])
    return np.asarray(points + np.random.default_rng(1).normal(0, 0.08, points.shape))


def check(who: str, orbit: np.ndarray) -> str:
    """Takes a row for each time, in model units. Fails unless it is Lorenz's attractor."""
    found = orbit.std(axis=0)
    text = ", ".join(f"{value:.1f}" for value in found)
    if not np.allclose(found, DEVIATIONS, rtol=0.25, atol=0):
        raise Failure(f"{who} does not run Lorenz: its deviations are {text}, not {DEVIATIONS}")
    return f"deviations {text}"


class Nengo:
    name = f"Nengo {nengo.__version__}"
    model_s = 20

    def __init__(self) -> None:
        nengo.rc["decoder_cache"]["enabled"] = "False"
        nengo.rc["precision"]["bits"] = "32"
        with nengo.Network(seed=1) as network:
            self.ensemble = nengo.Ensemble(
                NEURONS,
                3,
                neuron_type=nengo.LIF(tau_rc=MEMBRANE_S, tau_ref=STEP_S),
                intercepts=nengo.dists.Uniform(-1, 0.95),
                eval_points=evaluation_points(),
            )
            self.loop = nengo.Connection(
                self.ensemble,
                self.ensemble,
                function=feedback,
                synapse=TAU_S,
                solver=nengo.solvers.LstsqL2(reg=0.005),
            )
            # This signal exists anyway. A probe on the ensemble would decode a second time.
            self.probe = nengo.Probe(self.loop, "output", sample_every=0.02)
        self.simulator = nengo.Simulator(network, dt=STEP_S, progress_bar=False)

    def run(self) -> float:
        self.simulator.reset()
        start = time.perf_counter()
        self.simulator.run(self.model_s)
        return time.perf_counter() - start

    def orbit(self) -> np.ndarray:
        return np.asarray(CENTRE + RADIUS * self.simulator.data[self.probe][50 * SETTLED_S :])


class Brian:
    """The weights are factored: a spike adds its decoders to three synapses, which all neurons
    read. Linked variables do that faster than Synapses. As in basin, a negative voltage holds the
    time since a spike, which places it inside its step and is faster than `refractory`."""

    model_s = 100

    def __init__(self, original: Nengo, folder: Path) -> None:
        self.program = Standalone(folder, 1000 * STEP_S)
        kept = math.exp(-STEP_S / TAU_S)
        synapses = brian2.NeuronGroup(1, "x : 1\ny : 1\nz : 1", name="decoded")
        synapses.run_regularly("\n".join(f"{a} *= {kept}" for a in "xyz"), when="before_resets")

        model = ["v : 1", "J : 1", "bias : 1 (constant)", "zero : integer (constant)"]
        # Brian2 writes numbers as doubles, which would slow the loop.
        model += ["share : 1 (shared, constant)"]
        for a in "xyz":
            model += [f"{a} : 1 (linked)", f"to_{a} : 1 (linked)"]
            model += [f"e_{a} : 1 (constant)", f"d_{a} : 1 (constant)"]
        neurons = brian2.NeuronGroup(
            NEURONS,
            "\n".join(model),
            threshold="v > 1",
            reset="v = (1 - v) / (J - 1)\nto_x += d_x\nto_y += d_y\nto_z += d_z",
            name="neurons",
        )
        neurons.run_regularly(
            """J = bias + e_x * x + e_y * y + e_z * z
               v = int(v < 0) * -v * J + int(v >= 0) * (v + (J - v) * share)
               v *= int(v > 0)"""
        )
        neurons.share = -math.expm1(-STEP_S / MEMBRANE_S)
        built = original.simulator.data
        neurons.bias = built[original.ensemble].bias
        neurons.v = np.random.default_rng(1).uniform(0, 1, NEURONS)
        for i, a in enumerate("xyz"):
            setattr(neurons, a, brian2.linked_var(synapses, a))
            setattr(neurons, f"to_{a}", brian2.linked_var(synapses, a, index="zero"))
            setattr(neurons, f"e_{a}", built[original.ensemble].scaled_encoders[:, i])
            setattr(neurons, f"d_{a}", built[original.loop].weights[i] * (1 - kept) / STEP_S)
        self.monitor = brian2.StateMonitor(synapses, list("xyz"), record=0, name="orbit")
        self.program.compile([synapses, neurons, self.monitor], self.model_s)

    def run(self) -> float:
        return self.program.run()

    def orbit(self) -> np.ndarray:
        state = np.array([getattr(self.monitor, a)[0] for a in "xyz"]).T
        return np.asarray(CENTRE + RADIUS * state[1000 * SETTLED_S :])
