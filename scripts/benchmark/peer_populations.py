"""Builds a patch of populations in Nengo, node for node and wire for wire.

What the patch leaves out has Nengo's own default: the tuning, the solver and the learning rate."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nengo
import numpy as np
import yaml

Patch = dict[str, Any]
Values = dict[str, Any]
FUNCTIONS = {"sin": np.sin, "cos": np.cos, "pi": np.pi}
INHIBITION = 2.5  # on each neuron, as in Nengo's example of gating


def read(path: Path) -> Patch:
    return dict(yaml.safe_load(path.read_text()))


def compiled(expression: object) -> Callable[[Values], Any]:
    """Python reads these patches' expressions, but for ^, the name `in` and the dots."""
    text = re.sub(r"\bin\b", "in_", str(expression)).replace("^", "**")
    code = compile(re.sub(r"(?<=[a-z])\.(?=[a-z])", "_", text), "patch", "eval")
    return lambda values: eval(code, dict(FUNCTIONS), values)


@dataclass(frozen=True)
class Population:
    name: str
    settings: Patch

    @property
    def inputs(self) -> list[str]:
        return re.findall(r"\w+", self.settings.get("inputs", "in"))

    @property
    def outputs(self) -> dict[str, str]:
        if "decode" in self.settings:
            name, expression = self.settings["decode"].split(" = ")
            return {name: expression}
        return {"out" if name == "in" else name: name for name in self.inputs}

    def function(self) -> Callable[[np.ndarray], list[float]]:
        names = ["in_" if name == "in" else name for name in self.inputs]
        parts = [compiled(expression) for expression in self.outputs.values()]
        return lambda x: [float(part(dict(zip(names, x, strict=True)))) for part in parts]

    def ensemble(self, ideal: bool) -> nengo.Ensemble:
        given, size, tuning = self.settings, len(self.inputs), {}
        for ours, theirs in (("intercepts", "intercepts"), ("rates", "max_rates")):
            if ours in given:
                tuning[theirs] = nengo.dists.Uniform(np.min(given[ours]), np.max(given[ours]))
        if "encoders" in given:
            diagonals = list(itertools.product((1, -1), repeat=size))
            rows = diagonals if given["encoders"] == "diagonal" else given["encoders"]
            tuning["encoders"] = np.resize(rows, (given["neurons"], size))
        kind = nengo.Direct() if ideal or given.get("model") == "ideal" else nengo.LIF()
        radius = given.get("radius", 1)
        return nengo.Ensemble(given.get("neurons", 1), size, radius, neuron_type=kind, **tuning)


class Network:
    """All decoded outputs go into one vector, which each wire's expression reads."""

    def __init__(self, patch: Patch, seed: int, ideal: bool) -> None:
        self.constants = {name: each["value"] for name, each in patch.get("controls", {}).items()}
        self.lets = {name: compiled(text) for name, text in patch.get("let", {}).items()}
        populations = [Population(*node) for node in patch["nodes"].items()]
        self.names = [f"{each.name}_{output}" for each in populations for output in each.outputs]
        with nengo.Network(seed=seed) as self.model:
            self.decoded = nengo.Node(size_in=len(self.names))
            for population in populations:
                self.add(population, ideal)
            self.probe = nengo.Probe(self.wire([patch["outputs"]["out"]]))

    def wire(self, expressions: list[object]) -> nengo.Node:
        parts = [compiled(expression) for expression in expressions]

        def evaluate(t: float, decoded: np.ndarray) -> list[float]:
            values = {"t": t, **self.constants, **dict(zip(self.names, decoded, strict=True))}
            for name, let in self.lets.items():
                values[name] = let(values)
            return [float(part(values)) for part in parts]

        node = nengo.Node(evaluate, size_in=len(self.names))
        nengo.Connection(self.decoded, node, synapse=None)
        return node

    def add(self, population: Population, ideal: bool) -> None:
        given, ensemble = population.settings, population.ensemble(ideal)
        first = self.names.index(f"{population.name}_{next(iter(population.outputs))}")
        inputs = [given[name] for name in population.inputs]
        if "inhibit" in given and ideal:
            inputs = [f"({each}) * (1 - {given['inhibit']})" for each in inputs]
        elif "inhibit" in given:
            weights = np.full((ensemble.n_neurons, 1), -INHIBITION)
            gate = self.wire([given["inhibit"]])
            nengo.Connection(gate, ensemble.neurons, transform=weights, synapse=None)
        nengo.Connection(self.wire(inputs), ensemble, synapse=None)
        decoding = nengo.Connection(
            ensemble,
            self.decoded[first : first + len(population.outputs)],
            function=population.function(),
            synapse=given.get("tau", 0.005),
        )
        if "learn" in given:
            decoding.learning_rule_type = nengo.PES()
            error = self.wire([f"({given['out_error']}) * ({given['learning']})"])
            nengo.Connection(error, decoding.learning_rule, synapse=None)

    def run(self, seconds: float) -> np.ndarray:
        with nengo.Simulator(self.model, progress_bar=False) as simulator:
            simulator.run(seconds)
        return np.array(simulator.data[self.probe][:, 0])


class Chain:
    """Populations in a row, wired as a user of Nengo would. It is built once."""

    def __init__(self, count: int, neurons: int) -> None:
        with nengo.Network(seed=1) as model:
            last = nengo.Node(lambda t: 0.8 * np.sin(2 * np.pi * t))
            for index in range(count):
                ensemble = nengo.Ensemble(neurons, 1)
                nengo.Connection(last, ensemble, synapse=0.005 if index else None)
                last = ensemble
            self.probe = nengo.Probe(last, synapse=0.005)
        self.simulator = nengo.Simulator(model, progress_bar=False)

    def run(self, seconds: float) -> np.ndarray:
        self.simulator.reset()
        self.simulator.run(seconds)
        return np.array(self.simulator.data[self.probe][:, 0])
