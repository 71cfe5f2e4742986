"""The grid as jobs, and a job as a shell script.

A script reaches `sh` on its standard input, with the files that it needs inside. So no text of the
user's passes through parallel's replacement strings or a host's login shell, and nothing has to be
copied to a host beforehand or cleaned away afterwards."""

import base64
import hashlib
import itertools
import json
import os
import re
import shlex
from argparse import Namespace
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

# Only a job on this machine inherits this variable, since ssh does not pass it on.
LOCAL_BASIN = "BASIN_SWEEP_PROGRAM"

# It prints "job KEY", basin's messages after "! ", the CSV, and "done" if all went well. The braces
# keep a script that was cut short from running at all.
SCRIPT = """{{
echo; echo job {key}
basin=${{{variable}:-}}; [ -n "$basin" ] || basin={host_basin}
folder=$(mktemp -d "${{TMPDIR:-/tmp}}/basin-sweep.XXXXXX") || exit
trap 'rm -rf "$folder"' EXIT
trap 'exit 1' HUP INT PIPE TERM
{unpack}
single=; "$basin" render --help 2>&1 | grep -q -e --jobs && single='--jobs 1'
"$basin" render {arguments} $single -o "$folder/out.csv" >"$folder/said" 2>&1
status=$?
[ $status = 0 ] || [ -s "$folder/said" ] || echo "exit status $status" >"$folder/said"
sed 's/^/! /' "$folder/said"
[ $status = 0 ] && {keep} "$folder/out.csv" && echo done
exit
}} </dev/null
"""
KEEP = {"all": "cat", "last": "sed -n -e '1{p;d;}' -e '$p'"}


@dataclass(frozen=True)
class Job:
    values: dict[str, str]
    seed: int
    key: str  # a digest of all that the render depends on


@dataclass(frozen=True)
class File:
    before: str  # the part of the argument before the path
    path: Path


def digest(path: str | Path) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def stamp(path: str | Path) -> tuple[int, int, int]:
    status = os.stat(path)
    return status.st_ino, status.st_size, status.st_mtime_ns


def input_file(argument: str) -> File:
    named = re.fullmatch(r"(\w+=)(.*)", argument, re.DOTALL)
    if named and not os.path.exists(argument):
        return File(f"--input={named[1]}", Path(named[2]))
    return File("--input=", Path(argument))


class Grid:
    def __init__(self, options: Namespace) -> None:
        self.options = options
        values: dict[str, list[str]] = {}
        for name, more, _ in options.settings:
            values[name] = list(dict.fromkeys(values.get(name, []) + more))
        listed = {name for name, _, each in options.settings if each}
        self.swept = [name for name in values if name in listed or len(values[name]) > 1]

        is_file = os.path.isfile(options.target)
        self.files = [File("", Path(options.target))] if is_file else []
        self.files += map(input_file, options.input)
        self.shared = [] if is_file else [options.target]
        for name in ("duration", "rate", "out", "bpm"):
            if getattr(options, name) is not None:
                self.shared.append(f"--{name}={getattr(options, name)}")

        sources = [str(file.path) for file in self.files] + (
            [options.basin] if options.basin else []
        )
        self.stamps = {path: stamp(path) for path in sources}
        program = options.basin and digest(options.basin)
        contents = [(file.before, digest(file.path)) for file in self.files]
        common = [self.shared, options.rows, contents, program, options.host_basin]
        self.jobs = []
        for point, seed in itertools.product(itertools.product(*values.values()), options.seeds):
            chosen = dict(zip(values, point, strict=True))
            identity = json.dumps([common, chosen, seed], sort_keys=True).encode()
            self.jobs.append(Job(chosen, seed, hashlib.sha256(identity).hexdigest()[:32]))

    def check_unchanged(self) -> None:
        """A result must not be kept under the digest of a file that it was not made from."""
        for path, was in self.stamps.items():
            if stamp(path) != was:
                raise OSError(0, "it changed while the sweep ran", path)

    def describe(self, job: Job) -> str:
        words = [f"{name}={job.values[name]}" for name in self.swept]
        return shlex.join([*words, f"seed={job.seed}"])

    @cached_property
    def carried(self) -> tuple[list[str], str]:
        """The arguments that name files, as shell text, and the commands that put those there."""
        arguments, commands = [], []
        for number, file in enumerate(self.files):
            place = shlex.quote(str(file.path.absolute()))
            if self.options.host:
                place = f'"$folder"/{number}/{shlex.quote(file.path.name)}'
                content = base64.encodebytes(file.path.read_bytes()).decode()
                commands.append(
                    f"mkdir \"$folder\"/{number} && base64 -d >{place} <<'.' || exit\n{content}."
                )
            arguments.append(shlex.quote(file.before) + place)
        return arguments, "\n".join(commands)

    def script(self, job: Job) -> bytes:
        files, unpack = self.carried
        sets = [f"--set={name}={value}" for name, value in job.values.items()]
        words = shlex.join([*self.shared, *sets, f"--seed={job.seed}"])
        path = self.options.host_basin
        return os.fsencode(
            SCRIPT.format(
                key=job.key,
                variable=LOCAL_BASIN,
                host_basin="~/" + shlex.quote(path[2:]) if path[:2] == "~/" else shlex.quote(path),
                unpack=unpack,
                arguments=" ".join([*files, words]),
                keep=KEEP[self.options.rows],
            )
        )
