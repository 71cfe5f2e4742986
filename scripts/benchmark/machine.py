"""Runs and times programs."""

import os
import platform
import re
import resource
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from .report import Failure

ROOT = Path(__file__).resolve().parents[2]
ROUNDS = 3


def run(command: Sequence[str | Path], **environment: str) -> str:
    """Gives all that it printed."""
    done = subprocess.run(
        command, env=os.environ | environment, input="", capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise Failure(f"{' '.join(map(str, command))} failed: {done.stderr.strip()}")
    return done.stdout + done.stderr


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cpu_s(command: Sequence[str | Path]) -> float:
    before = children_cpu_s()
    run(command)
    return children_cpu_s() - before


def figure(name: str, text: str) -> float:
    found = re.search(rf"\b{name}=([0-9.]+)", text)
    if not found:
        raise Failure(f"no {name} in: {text}")
    return float(found[1])


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Pins this process, and those that it starts, to cores that share no pipeline."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores()[-count:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def cores() -> list[int]:
    """One hardware thread of each core that this process may use."""
    found = {}
    for cpu in sorted(os.sched_getaffinity(0)):
        siblings = Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
        found[siblings.read_text() if siblings.exists() else str(cpu)] = cpu
    return list(found.values())


def in_turns(
    trials: Mapping[str, Callable[[], float]], count: int = 1, turns: int = ROUNDS
) -> dict[str, float]:
    """The median of each on `count` cores. They take turns, so that all meet the same load."""
    with on_cores(count):
        rounds = [{name: trial() for name, trial in trials.items()} for _ in range(turns)]
    return {name: statistics.median(each[name] for each in rounds) for name in trials}


def processor() -> str:
    found = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return found[1] if found else platform.machine()


def clock_ghz(folder: Path) -> float:
    run(["cc", "-O2", Path(__file__).with_name("clock.c"), "-o", folder / "clock"])
    with on_cores(1):
        return statistics.median(map(float, run([folder / "clock"]).split()))


def takes_jobs(basin: Path) -> bool:
    return "--jobs" in run([basin, "render", "--help"])


@dataclass(frozen=True)
class Render:
    whole_s: float
    cpu_s: float
    build_s: float
    run_s: float
    peak_mb: float
    kernel: str


@dataclass(frozen=True)
class Bench:
    basin: Path
    scratch: Path
    cache: Path  # outlasts the run
    clock_ghz: float
    against: str  # the commit that is a peer
    has_jobs: bool  # an older basin, given for comparison, has no --jobs

    def earlier(self) -> "Bench":
        """The same, for a build of the commit `against`. Its patches are beside its build."""
        commit = run(
            ["git", "-C", ROOT, "rev-parse", "--verify", f"{self.against}^{{commit}}"]
        ).strip()
        tree = self.cache / commit
        if not (tree / "build/build.ninja").exists():
            tree.mkdir(parents=True, exist_ok=True)
            run(["git", "-C", ROOT, "archive", "-o", self.scratch / "tree.tar", commit])
            run(["tar", "-xf", self.scratch / "tree.tar", "-C", tree])
            run(["meson", "setup", tree / "build", tree])
        run(["meson", "compile", "-C", tree / "build"])
        return replace(self, basin=tree / "build/basin", has_jobs=takes_jobs(tree / "build/basin"))

    def render(
        self, *arguments: str | Path, to: str = "", jobs: int = 1, kernel: str = ""
    ) -> Render:
        """Writes the file `to` in the scratch folder, or nothing."""
        command: list[str | Path] = ["time", "-f", "kilobytes=%M", self.basin, "render", *arguments]
        command += ["--stats", "-o", self.scratch / to if to else os.devnull]
        command += [f"--jobs={jobs}"] if self.has_jobs else []
        start = time.perf_counter()
        used_s = children_cpu_s()
        stats = run(command, **({"BASIN_KERNEL": kernel} if kernel else {}))
        whole_s = time.perf_counter() - start
        named = re.search(r"\bkernel=(\w+)", stats)
        return Render(
            whole_s,
            children_cpu_s() - used_s,
            figure("build_s", stats),
            figure("run_s", stats),
            figure("kilobytes", stats) * 1024 / 1e6,
            named[1] if named else kernel,
        )

    def run_s(self, *arguments: str | Path, to: str = "", jobs: int = 1, kernel: str = "") -> float:
        return self.render(*arguments, to=to, jobs=jobs, kernel=kernel).run_s

    def live(self, *arguments: str) -> str:
        """Gives what --stats prints."""
        return run([self.basin, "run", *arguments, "--stats"])
