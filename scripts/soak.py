"""Plays patches live on a JACK server of its own, while it moves their controls, plays notes,
reloads them and changes the period. It fails on a crash, a hang, NaN, or memory that grows.

One process plays them all, round after round, so that whatever leaks adds up."""

import argparse
import json
import os
import random
import socket
import struct
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

PERIODS = (64, 100, 128, 256, 441, 512, 1000, 1024, 2048)
PATIENCE_S = 120
TURN_S = 2.0  # for one patch in one round, at the most
LEAST_ROUNDS = 3  # the first loads the plugins, and so does not count
ALLOWED_GROWTH_KIB = 1024

# Played between the others, and while memory is read.
IDLE = "basin: 1\ncontrols: {idle: 0}\noutputs: {rest: 0}\n"
# Sweeps at full scale, in bursts with silence between.
SOURCE = "basin: 1\noutputs: {out: (t % 1.3 < 0.9) * sin(200 * 2^(9 * (t % 0.7)))}\n"
# A loop of 24000 frames: start, note and length of each of two notes that overlap.
NOTES = ("24000", "0", "36", "15000", "9000", "96", "8000")


class Fault(Exception):
    """What the soak is there to find."""


@dataclass
class Patch:
    name: str
    text: str
    inputs: list[str]
    ranges: dict[str, tuple[float, float]]


def describe(basin: str, path: Path) -> Patch:
    result = subprocess.run([basin, "info", "--json", "--", path], capture_output=True, text=True)
    if result.returncode:
        raise Fault(result.stderr.strip())
    info = json.loads(result.stdout)
    ranges = {}
    for control in info["controls"]:
        value, low, high = control["default"], control.get("min"), control.get("max")
        reach = max(1, abs(value))
        ranges[control["name"]] = (
            value - reach if low is None else low,
            value + reach if high is None else high,
        )
    return Patch(path.stem, path.read_text(), [port["name"] for port in info["inputs"]], ranges)


class Stage:
    """The server, a source of sound and of notes, and the basin that is being tried."""

    def __init__(self, basin: str, stack: ExitStack) -> None:
        self.stack = stack
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="basin-soak-")))
        name = f"basin-soak-{os.getpid()}"
        os.environ.update(
            JACK_DEFAULT_SERVER=name, JACK_NO_AUDIO_RESERVATION="1", JACK_NO_START_SERVER="1"
        )
        self.start("jackd", "-n", name, "-r", "-d", "dummy", "-r", "48000", "-p", "256")
        self.jack("jack_wait", "-w", "-t", "30")
        self.osc = stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            self.port: int = probe.getsockname()[1]

        (self.folder / "source.yaml").write_text(SOURCE)
        self.start(basin, "run", str(self.folder / "source.yaml"), "--name", "source")
        self.start("jack_midiseq", "keys", *NOTES)
        self.file = self.folder / "playing.yaml"
        self.file.write_text(IDLE)
        self.log = stack.enter_context((self.folder / "log").open("a+", errors="replace"))
        self.said: Counter[str] = Counter()
        self.read_to = 0
        self.last_lines: list[str] = []
        options = ("--osc", str(self.port), "--bpm", "133", "--stats")
        self.player = self.start(basin, "run", str(self.file), *options, heard=True)
        self.wait(lambda: self.said["playing as"] > 0, "the start")
        self.wait(lambda: self.jack("jack_connect", "keys:out", "basin:midi_in"), "the keyboard")

    def start(self, *command: str, heard: bool = False) -> subprocess.Popen[str]:
        output = self.log if heard else subprocess.DEVNULL
        child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=output, stderr=output, text=True
        )
        self.stack.callback(end, child)
        return child

    def jack(self, *command: str) -> bool:
        return subprocess.run(command, capture_output=True, timeout=PATIENCE_S).returncode == 0

    def listen(self) -> None:
        fresh = os.pread(self.log.fileno(), 1 << 20, self.read_to)
        whole = fresh[: fresh.rfind(b"\n") + 1]
        self.read_to += len(whole)
        for line in whole.decode(errors="replace").splitlines():
            self.last_lines = [*self.last_lines[-9:], line]
            known = [news for news in NEWS if news in line]
            if not known:
                raise Fault(line)
            self.said.update(known)

    def wait(self, done: Callable[[], bool], what: str) -> None:
        end_s = time.monotonic() + PATIENCE_S
        while not done():
            status = self.player.poll()
            self.listen()
            if status is not None:
                raise Fault(f"basin ended with status {status}:\n" + "\n".join(self.last_lines))
            if time.monotonic() > end_s:
                raise Fault(f"basin hangs: it has been waited for at {what}")
            time.sleep(0.005)

    def type(self, line: str) -> None:
        assert self.player.stdin
        print(line, file=self.player.stdin, flush=True)

    def reload(self, text: str | None = None) -> None:
        before = self.said["reloaded"]
        if text is None:
            self.type("reload")
        else:
            (self.folder / "new").write_text(text)
            (self.folder / "new").rename(self.file)
        self.wait(lambda: self.said["reloaded"] > before, "a reload")

    def send_osc(self, control: str, value: float) -> None:
        address = f"/basin/{control}".encode()
        packet = address + b"\0" * (4 - len(address) % 4) + b",f\0\0" + struct.pack(">f", value)
        self.osc.sendto(packet, ("127.0.0.1", self.port))

    def resident_kib(self) -> int:
        status = Path(f"/proc/{self.player.pid}/status").read_text()
        return int(status.split("RssAnon:")[1].split()[0])

    def quit(self) -> None:
        self.type("quit")
        status = self.player.wait(PATIENCE_S)
        self.listen()
        if status:
            raise Fault(f"basin ended with status {status}")


# All that basin may say. It replaces NaN and warns of that, and such a line is not among these.
NEWS = (
    "--bpm has no effect",
    "playing as",
    "still building",
    "reloaded",
    "too heavy",
    "build_s=",
    "callback_us",
)


def end(child: subprocess.Popen[str]) -> None:
    child.terminate()
    try:
        child.wait(10)
    except subprocess.TimeoutExpired:
        child.kill()
        child.wait()


def meddle(stage: Stage, patch: Patch, seconds: float, draw: random.Random) -> int:
    """Moves controls to anywhere in their ranges, the ends most of all. Gives how often."""
    moves = 0
    end_s = time.monotonic() + seconds
    while True:
        for name, (low, high) in patch.ranges.items():
            value = draw.choice((low, high, draw.uniform(low, high)))
            if draw.random() < 0.5:
                stage.type(f"set {name} {value!r}")
            else:
                stage.send_osc(name, value)
            moves += 1
        time.sleep(draw.uniform(0.01, 0.1))
        if time.monotonic() > end_s:
            return moves


def take_turn(stage: Stage, patch: Patch, seconds: float, draw: random.Random) -> int:
    stage.reload(patch.text)
    for name in patch.inputs:
        if not stage.jack("jack_connect", "source:out", f"basin:{name}"):
            raise Fault(f"the port {name} cannot be connected")
    moves = meddle(stage, patch, seconds / 3, draw)
    stage.reload()
    moves += meddle(stage, patch, seconds / 3, draw)
    if not stage.jack("jack_bufsize", str(draw.choice(PERIODS))):
        raise Fault("the period cannot be changed")
    moves += meddle(stage, patch, seconds / 3, draw)
    stage.reload(IDLE)
    return moves


def soak(stage: Stage, patches: list[Patch], seconds: float, draw: random.Random) -> None:
    start_s = time.monotonic()
    turn_s = min(TURN_S, seconds / LEAST_ROUNDS / len(patches) / 2)
    memory: list[int] = []
    moves = 0
    while len(memory) < LEAST_ROUNDS or time.monotonic() < start_s + seconds:
        for patch in draw.sample(patches, len(patches)):
            try:
                moves += take_turn(stage, patch, turn_s, draw)
            except Fault as fault:
                raise Fault(f"in {patch.name}: {fault}") from None
        memory.append(stage.resident_kib())
        minutes = (time.monotonic() - start_s) / 60
        print(f"round {len(memory)}, {minutes:.1f} min: {memory[-1]} KiB", file=sys.stderr)
    stage.quit()

    # The heap breathes, so the lowest of the early rounds is held against that of the late ones.
    half = (len(memory) + 1) // 2
    growth = min(memory[half:]) - min(memory[1:half])
    print(f"{len(patches)} patches, {len(memory)} rounds, {minutes:.1f} minutes")
    print(f"{stage.said['reloaded']} reloads, {len(memory) * len(patches)} periods, {moves} moves")
    print(f"memory: {memory[1]} KiB after the second round, {memory[-1]} after the last")
    print(f"too heavy for the period: {stage.said['too heavy']} times")
    if growth > ALLOWED_GROWTH_KIB:
        raise Fault(f"memory grew by {growth} KiB")
    print("no crash, no NaN, no growth in memory")


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("patches", nargs="*", type=Path, help="files; by default the shipped ones")
    parser.add_argument("-m", "--minutes", type=float, default=30, help="at least (default 30)")
    parser.add_argument("--seed", type=int, default=1, help="of what it does (default 1)")
    parser.add_argument("--basin", required=True, help="the program; by default it builds one")
    options = parser.parse_args()
    shipped = sorted((Path(__file__).parent.parent / "patches").rglob("*.yaml"))
    try:
        patches = [describe(options.basin, path) for path in options.patches or shipped]
        with ExitStack() as stack:
            stage = Stage(options.basin, stack)
            soak(stage, patches, 60 * options.minutes, random.Random(options.seed))
    except (Fault, OSError, subprocess.TimeoutExpired) as fault:
        print(f"soak: {fault}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
