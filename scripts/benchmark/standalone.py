"""Compiles a Brian2 network into a program of its own, with the fastest settings that it has."""

import os
import shutil
import subprocess
from pathlib import Path

import brian2
import numpy as np

NAME = f"Brian2 {brian2.__version__}"
USUAL_NAME = f"{NAME}, its usual flags"
# GCC does not vectorise a loop over as many arrays as Brian2's have, unless it may check more pairs
# of them for overlap.
MORE_CHECKS = "--param=vect-max-version-for-alias-checks=500"
FLAGS = f"-w -O3 -march=native -ffast-math {MORE_CHECKS}"


class Standalone:
    """Make it first, and the network after it. Brian2 holds one at a time. It compiles only what
    has changed in the folder, so groups need names that do not depend on what was made before."""

    def __init__(self, folder: Path, step_ms: float) -> None:
        self.folder = str(folder)
        brian2.prefs.core.default_float_dtype = np.float32
        brian2.prefs.codegen.cpp.extra_compile_args_gcc = FLAGS.split()
        brian2.prefs.devices.cpp_standalone.extra_make_args_unix = [
            f"-j{len(os.sched_getaffinity(0))}"
        ]
        brian2.set_device("cpp_standalone", build_on_run=False)
        brian2.device.reinit()
        brian2.device.activate(build_on_run=False)
        brian2.defaultclock.dt = step_ms * brian2.ms
        brian2.seed(1)

    def compile(self, parts: list[object], model_s: float) -> None:
        brian2.Network(*parts, name="network").run(model_s * brian2.second, namespace={})
        brian2.device.build(directory=self.folder, run=False, with_output=False)
        # The same source once more, as Brian2 compiles it for a user who knows nothing of that.
        self.usual = Path(f"{self.folder}-usual")
        leave = shutil.ignore_patterns("*.o", "main", "make.deps")
        shutil.copytree(self.folder, self.usual, dirs_exist_ok=True, ignore=leave)
        makefile = self.usual / "makefile"
        makefile.write_text(makefile.read_text().replace(MORE_CHECKS, ""))
        shutil.copystat(Path(self.folder) / "makefile", makefile)
        jobs = brian2.prefs.devices.cpp_standalone.extra_make_args_unix
        subprocess.run(["make", *jobs], cwd=self.usual, check=True, stdout=subprocess.DEVNULL)

    def run_usual(self) -> float:
        command = ["./main", "--results_dir", "results/"]
        subprocess.run(command, cwd=self.usual, check=True, stdout=subprocess.DEVNULL)
        return float((self.usual / "results" / "last_run_info.txt").read_text().split()[0])

    def run(self) -> float:
        """Gives the seconds in the simulation's loop alone, as the program itself timed them."""
        brian2.device.run(self.folder, with_output=False)
        return float(brian2.device._last_run_time)
