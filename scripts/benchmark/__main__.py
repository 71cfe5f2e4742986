"""Measures basin beside Nengo, Brian2, sox and an earlier commit, and prints Markdown tables.

Exit status: 0, 1 if a goal is missed or a program fails, 2 for wrong usage."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from . import audio, binding, large, machine, networks, page, patches, populations
from .machine import ROOT
from .report import Failure, table

SECTIONS = {
    "lorenz": networks.lorenz,
    "decision": networks.decision,
    "tasks": populations.tasks,
    "chain": populations.chain,
    "python": binding.python,
    "kernels": networks.kernels,
    "size": large.size,
    "large": large.large,
    "patches": patches.patches,
    "filter": audio.clean_filter,
    "inputs": audio.inputs,
    "jobs": audio.jobs,
    "memory": audio.memory,
    "live": audio.live,
    "page": page.page,
}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description=__doc__,
        epilog="sections:\n" + "\n".join(f"  {n:10}{f.__doc__}" for n, f in SECTIONS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="by default, all")
    parser.add_argument(
        "--basin", type=Path, default=ROOT / "build/basin", metavar="FILE", help="another build"
    )
    parser.add_argument(
        "--against",
        default="12e295c",
        metavar="COMMIT",
        help="the peer; by default the first release",
    )
    options = parser.parse_args()
    for name in options.sections:
        if name not in SECTIONS:
            parser.error(f"no section is named '{name}'; they are: {', '.join(SECTIONS)}")
    return options


def measure(basin: Path, against: str, sections: list[str], scratch: Path) -> bool:
    clock_ghz = machine.clock_ghz(scratch)
    bench = machine.Bench(
        basin, scratch, ROOT / "build-tools/peers", clock_ghz, against, machine.takes_jobs(basin)
    )
    kernel = bench.render(*networks.lorenz_for(0.01, 100)).kernel or "not named"
    print(f"{machine.processor()}, measured at {clock_ghz:.2f} GHz. Kernel: {kernel}.", end=" ")
    print(f"Load at the start: {os.getloadavg()[0]:.2f}.", flush=True)
    goals = [goal for name in sections for goal in SECTIONS[name](bench)]
    if goals:
        table("Goals", ["", "measured", "goal", ""], [goal.row() for goal in goals])
    return all(goal.met for goal in goals)


def main() -> int:
    options = parse()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            sections = options.sections or list(SECTIONS)
            return (
                0
                if measure(options.basin.absolute(), options.against, sections, Path(scratch))
                else 1
            )
    except (Failure, OSError) as failure:
        sys.exit(f"bench: {failure}")


if __name__ == "__main__":
    sys.exit(main())
