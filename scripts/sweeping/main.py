"""Hands the missing jobs to GNU parallel, and keeps what comes back."""

import contextlib
import os
import re
import secrets
import signal
import subprocess
import sys
import threading
from argparse import Namespace
from collections.abc import Iterable, Iterator
from typing import IO

from jobs import LOCAL_BASIN, Grid, Job
from options import parse
from store import Store

SEPARATOR = f"\n#{secrets.token_hex()}\n"  # between two scripts, and in no value
MOST_NAMED = 5


def say(message: str) -> None:
    print("\r\x1b[K" * sys.stderr.isatty() + f"sweep: {message}", file=sys.stderr)


def parallel_command(options: Namespace, script_size: int) -> list[str]:
    # --plain, because a profile could change the output. A failed job goes to another host if there
    # is one, so it takes this many tries to be sure of a host that is up.
    command = ["parallel", "--plain", "--retries", str(1 + max(1, len(options.host)))]
    command += ["--pipe", "-N1", "--recend", SEPARATOR, "--block", str(2 * script_size + 65536)]
    command += ["--jobs", str(options.jobs)] if options.jobs else []
    command += ["--ssh", options.ssh] if options.ssh else []
    for host in options.host:
        # sshd turns logins away if too many begin at once.
        command += ["--sshlogin", host, "--sshdelay", "0.05"]
    return [*command, "sh"]


def feed(pipe: IO[bytes], scripts: Iterable[bytes]) -> None:
    with contextlib.suppress(BrokenPipeError), pipe:
        for script in scripts:
            pipe.write(script + SEPARATOR.encode())


def answers(pipe: IO[bytes]) -> Iterator[tuple[str, list[str], list[str] | None]]:
    """Each job's key, its messages, and its CSV lines unless it failed or was cut short. What lies
    between jobs, such as a host's greeting, is dropped."""
    key = ""
    said: list[str] = []
    rows: list[str] = []
    for line in (raw.decode(errors="replace") for raw in pipe):
        if line.startswith("job "):
            if key:
                yield key, said, None
            key, said, rows = line[4:].strip(), [], []
        elif key and line == "done\n":
            yield key, said, rows
            key = ""
        elif line.startswith("! "):
            said.append(re.sub(r"/\S*basin-sweep\.\w{6}/(\d+/)?", "", line[2:].rstrip()))
        elif key:
            rows.append(line)
    if key:
        yield key, said, None


def run(grid: Grid, store: Store, jobs: list[Job]) -> dict[str, str]:
    """Gives the messages of those that failed, by key."""
    waiting = {job.key: job for job in jobs}
    errors: dict[str, str] = {}
    warned: set[str] = set()
    with subprocess.Popen(
        parallel_command(grid.options, len(grid.script(jobs[0]))),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {LOCAL_BASIN: grid.options.basin or ""},
    ) as parallel:
        assert parallel.stdin and parallel.stdout
        scripts = map(grid.script, jobs)
        threading.Thread(target=feed, args=(parallel.stdin, scripts), daemon=True).start()
        try:
            for key, said, rows in answers(parallel.stdout):
                if not rows or key not in waiting:
                    errors[key] = "\n".join(said)
                    continue
                job = waiting.pop(key)
                grid.check_unchanged()
                with store.writing(store.path(job)) as part:
                    part.writelines(rows)
                for line in said:
                    if line not in warned:
                        warned.add(line)
                        say(f"{grid.describe(job)}: {line}")
                if sys.stderr.isatty():
                    done = len(grid.jobs) - len(waiting)
                    print(f"\r{done} of {len(grid.jobs)}", end="", file=sys.stderr, flush=True)
        except BaseException:
            parallel.terminate()
            parallel.stdout.close()
            raise
    return errors


def report(grid: Grid, failed: list[Job], errors: dict[str, str]) -> None:
    by_cause: dict[str, list[Job]] = {}
    for job in failed:
        by_cause.setdefault(errors.get(job.key) or "no answer came back", []).append(job)
    for cause, jobs in by_cause.items():
        lines = [f"failed: {cause}", *map(grid.describe, jobs[:MOST_NAMED])]
        lines += [f"and {len(jobs) - MOST_NAMED} more"] if len(jobs) > MOST_NAMED else []
        say("\n    ".join(lines))
    say(
        f"{len(failed)} of {len(grid.jobs)} renders failed, so {grid.options.output} was not "
        "written. The same command tries those again."
    )


def sweep(options: Namespace) -> int:
    grid = Grid(options)
    if options.output.exists() and any(options.output.samefile(file.path) for file in grid.files):
        say(f"{options.output} is an input; give the output another name")
        return 1
    try:
        store = Store(options.output)
    except BlockingIOError:
        say(f"another sweep is writing {options.output}")
        return 1
    if options.fresh:
        store.forget()
    jobs = store.missing(grid)
    say(f"{len(jobs)} to render, {len(grid.jobs) - len(jobs)} kept from before")
    errors = run(grid, store, jobs) if jobs else {}
    if failed := store.missing(grid):
        report(grid, failed, errors)
        return 1
    store.gather(grid)
    say(f"wrote {options.output}")
    return 0


def main() -> int:
    options = parse()
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, signal.default_int_handler)
    try:
        return sweep(options)
    except KeyboardInterrupt:
        say("interrupted. The same command goes on from here.")
    except OSError as error:
        say(f"{error.filename or options.output}: {error.strerror}")
    return 1


if __name__ == "__main__":
    sys.exit(main())
