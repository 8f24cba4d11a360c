"""What a paper is made of: tables of entries to measure, and figures to draw."""
from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from .runner import Run, Runner

NORMS = {"L1": "l1", "L∞": "linf"}


@dataclass(frozen=True)
class Check:
    """A condition on our value, given the paper's."""

    text: str
    holds: Callable[[float, float], bool]
    # 1 if a larger value is the worse, -1 if a smaller one is, and 0 if both are as bad.
    worse: int = 0


def within(share: float) -> Check:
    return Check(f"within {100 * share:g}%", lambda ours, paper: abs(ours / paper - 1) <= share)


def at_most(limit: float) -> Check:
    return Check(f"at most {limit:g}", lambda ours, _: ours <= limit, 1)


def at_least(limit: float) -> Check:
    return Check(f"at least {limit:g}", lambda ours, _: ours >= limit, -1)


def between(low: float, high: float) -> Check:
    return Check(f"{low:g} to {high:g}", lambda ours, _: low <= ours <= high)


NO_WORSE = Check("at most the paper's", lambda ours, paper: ours <= paper, 1)


@dataclass
class Entry:
    """One number of a table. `paper` is NaN where the paper prints none."""

    row: str
    column: str
    paper: float
    check: Check | None
    runs: list[Run]
    measure: Callable[[Runner], float]
    quick: bool
    ours: float | None = None  # NaN if a run failed

    @property
    def missed(self) -> bool:
        if self.ours is None:
            return False
        return math.isnan(self.ours) or not (
            self.check is None or self.check.holds(self.ours, self.paper))


def error_entry(row: str, column: str, paper: float, check: Check | None, run: Run, quick: bool,
                factor: float = 1) -> Entry:
    """The run's error, in the norm that ends the column's name."""
    norm = NORMS[column.split()[-1]]
    return Entry(row, column, paper, check, [run],
                 lambda runner: factor * runner.error(run, norm), quick)


@dataclass
class Table:
    name: str
    title: str
    note: str
    entries: list[Entry] = field(default_factory=list)
    # Set for the tables that benchmarks/reconstruction_tables prints, with the paper's values.
    reconstruction_check: Check | None = None
    source: str = "paper"

    def load_reconstruction_entries(self, runner: Runner) -> None:
        if self.reconstruction_check is not None:
            self.entries = [
                Entry(each["row"], each["column"], each["paper"],
                      self.reconstruction_check if each["comparable"] else None,
                      [], lambda _: math.nan, True, each["ours"])
                for each in runner.reconstruction_table(self.name)]


@dataclass
class Figure:
    name: str
    title: str
    run: Run
    quick_cells: int = 0  # the quick level draws it on at most so many cells; 0 leaves it out
    options: str = ""  # of `rankine plot`
    picture: str | None = None
    failed: bool = False


@dataclass
class Paper:
    citation: str
    tables: list[Table]
    figures: list[Figure]
    not_reproduced: dict[str, str]
