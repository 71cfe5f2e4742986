"""The renders that are finished: a file for each, which is there whole or not at all."""

import csv
import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from jobs import Grid, Job


def columns(header: list[str]) -> list[str]:
    """The first is the time, and an output may have its name."""
    return header[:1] + [f"out:{name}" if name == header[0] else name for name in header[1:]]


class Store:
    def __init__(self, output: Path) -> None:
        """Raises BlockingIOError if another sweep has it. A lock ends with its process."""
        self.output = output
        self.folder = output.with_name(output.name + ".parts")
        self.folder.mkdir(exist_ok=True)
        self.lock = (self.folder / "lock").open("w")
        fcntl.flock(self.lock, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def path(self, job: Job) -> Path:
        return self.folder / f"{job.key}.part"

    def missing(self, grid: Grid) -> list[Job]:
        return [job for job in grid.jobs if not self.path(job).exists()]

    def forget(self) -> None:
        for path in self.folder.glob("*.part"):
            path.unlink()

    @contextmanager
    def writing(self, path: Path) -> Iterator[TextIO]:
        """The file gets its name only if the block ends without an exception."""
        draft = self.folder / "draft"
        with draft.open("w", newline="", errors="surrogateescape") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)

    def gather(self, grid: Grid) -> None:
        """A setting can change a plugin's outputs. Cells stay empty where a render has none."""
        outputs: dict[str, None] = {}
        for job in grid.jobs:
            with self.path(job).open() as part:
                outputs |= dict.fromkeys(columns(next(csv.reader(part))))
        taken = {"seed", *outputs}
        head = [f"set:{name}" if name in taken else name for name in grid.swept]
        head += ["--seed" if "seed" in outputs else "seed", *outputs]
        with self.writing(self.output) as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(head)
            for job in grid.jobs:
                point = [*(job.values[name] for name in grid.swept), job.seed]
                with self.path(job).open() as part:
                    for row in csv.DictReader(part, columns(next(csv.reader(part)))):
                        writer.writerow(point + [row.get(name, "") for name in outputs])
