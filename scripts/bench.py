"""The measurements of scripts/bench. Exits with 1 if one misses its target."""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import nengo

NEURONS = 2000
ROUNDS = 3
LORENZ = ["render", "lorenz", "--set", "speed=48", "--set", f"neurons={NEURONS}"]


def run(command: Sequence[str | Path], **environment: str) -> str:
    """Gives standard error, which is where basin's figures go."""
    done = subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr}")
    return done.stderr


def figure(name: str, text: str) -> float:
    found = re.search(rf"\b{name}=([0-9.]+)", text)
    if not found:
        sys.exit(f"no {name} in: {text}")
    return float(found[1])


def nengo_lorenz() -> nengo.Simulator:
    """The same equations and neurons, with z centred on zero, in Nengo's usual way."""
    tau = 0.1

    def feedback(s: Sequence[float]) -> list[float]:
        x, y, z = s[0], s[1], s[2] + 24
        slope = (10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z)
        return [s[i] + tau * slope[i] for i in range(3)]

    with nengo.Network(seed=1) as network:
        neurons = nengo.LIF(tau_rc=0.01, tau_ref=0.001)
        state = nengo.Ensemble(NEURONS, 3, radius=40, neuron_type=neurons)
        nengo.Connection(state, state, function=feedback, synapse=tau)
    return nengo.Simulator(network, dt=0.001, progress_bar=False)


def per_neuron_ms(wall_s: float, model_s: float) -> float:
    """In nanoseconds."""
    return 1e9 * wall_s / (NEURONS * 1000 * model_s)


def verdict(line: str, met: bool) -> bool:
    print(f"{line}: {'met' if met else 'MISSED'}")
    return met


def speed(basin: str, folder: Path) -> bool:
    peer, whole, running, building = [], [], [], []
    with nengo_lorenz() as simulator:
        for _ in range(ROUNDS):  # in turns, so that both meet the same load
            start = time.perf_counter()
            simulator.run(20)
            peer.append(per_neuron_ms(time.perf_counter() - start, 20))
            start = time.perf_counter()
            stats = run([basin, *LORENZ, "-d", "60", "-o", folder / "out.wav", "--stats"])
            whole.append(per_neuron_ms(time.perf_counter() - start, 60 * 48))
            running.append(per_neuron_ms(figure("run_s", stats), 60 * 48))
            building.append(figure("build_s", stats))
    stats = run([basin, *LORENZ, "-d", "4", "-o", os.devnull, "--stats"], BASIN_KERNEL="portable")

    nengo_ns = statistics.median(peer)
    print(f"Lorenz, {NEURONS} neurons: nanoseconds per neuron and model millisecond")
    for name, cost in (
        (f"Nengo {nengo.__version__}, without its build", nengo_ns),
        ("basin, the whole command", statistics.median(whole)),
        ("basin, without its build", statistics.median(running)),
        ("basin, portable kernel", per_neuron_ms(figure("run_s", stats), 4 * 48)),
    ):
        print(f"  {name:34} {cost:7.2f}   {nengo_ns / cost:5.1f} times Nengo")
    print(f"  basin builds it in {statistics.median(building):.2f} s")
    return verdict("At least 40 times Nengo", nengo_ns / statistics.median(whole) >= 40)


def decision(basin: str) -> bool:
    stimulus = ["--set=gate=t%4>1", "--set=reset=t%4<0.01", "--set=coherence=12.8"]
    command = [basin, "render", "decision", *stimulus, "-d60", "-o", os.devnull, "--stats"]
    factor = statistics.median(figure("realtime_factor", run(command)) for _ in range(ROUNDS))
    return verdict(f"\ndecision runs {factor:.0f} times real time; at least 20", factor >= 20)


def memory(basin: str, folder: Path) -> bool:
    print("\nchaos-filter on a stereo file: peak memory")
    peaks = []
    for seconds in (60, 600):
        source = folder / "source.wav"
        run([basin, "render", "oscillator", "--out=x,y", f"-d{seconds}", "--bits=16", "-o", source])
        render = [basin, "render", "chaos-filter", "-i", str(source), "-o", os.devnull, "--stats"]
        stats = run(["time", "-f", "kilobytes=%M", *render])
        peaks.append(figure("kilobytes", stats) * 1024 / 1e6)
        factor = figure("realtime_factor", stats)
        print(f"  {seconds:4} s   {peaks[-1]:.0f} MB   {factor:.0f} times real time")
    return verdict("Under 100 MB", max(peaks) < 100)


def live(basin: str) -> bool:
    name = f"basin-bench-{os.getpid()}"
    with subprocess.Popen(
        ["jackd", "-n", name, "-r", "-d", "dummy", "-r", "48000", "-p", "256"],
        env=os.environ | {"JACK_NO_AUDIO_RESERVATION": "1"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as server:
        try:
            run(["jack_wait", "-s", name, "-w", "-t", "20"])
            tone = "--set=tone.in=110*t%1-0.5"
            stats = run([basin, "run", "chaos-filter", tone, "--server", name, "-d10", "--stats"])
        finally:
            server.terminate()
    share = figure("p99", stats) / figure("period", stats)
    print(f"\nchaos-filter live, 48 kHz, 256 frames\n  {stats.splitlines()[-1]}")
    return verdict(f"99th percentile at {share:.1%} of the period; under 25%", share < 0.25)


def main() -> int:
    basin = sys.argv[1]
    with tempfile.TemporaryDirectory() as folder:
        results = [
            speed(basin, Path(folder)),
            decision(basin),
            memory(basin, Path(folder)),
            live(basin),
        ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
