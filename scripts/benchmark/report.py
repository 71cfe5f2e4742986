"""Markdown tables, and the goals that the figures are held against."""

from collections.abc import Sequence
from dataclasses import dataclass


class Failure(Exception):
    """A program failed, or did not compute what it was timed for."""


@dataclass(frozen=True)
class Goal:
    what: str
    measured: float
    unit: str
    least: float | None = None
    most: float | None = None

    @property
    def met(self) -> bool:
        return (self.least is None or self.measured >= self.least) and (
            self.most is None or self.measured <= self.most
        )

    def row(self) -> list[str]:
        wanted = f"at most {self.most:g}" if self.least is None else f"at least {self.least:g}"
        verdict = "met" if self.met else "MISSED"
        return [self.what, f"{short(self.measured)} {self.unit}", wanted, verdict]


def short(value: float) -> str:
    """Three digits, and never an exponent."""
    decimals = sum(abs(value) < limit for limit in (99.95, 9.995, 0.9995))
    return f"{value:.{decimals}f}"


def table(title: str, head: Sequence[str], rows: Sequence[Sequence[str | float]]) -> None:
    print(f"\n## {title}\n")
    for row in (head, ["---"] * len(head), *rows):
        cells = (cell if isinstance(cell, str) else short(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
