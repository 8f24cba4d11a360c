"""What the tables of known flows share."""
from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .model import Check, Entry, Table
from .runner import Run, Runner

Measure = Callable[[Runner, Run], float]


def entry(row: str, known: float, check: Check, run: Run, measure: Measure) -> Entry:
    return Entry(row, "value", known, check, [run], lambda runner: measure(runner, run), False)


def table(name: str, title: str, note: str, entries: list[Entry]) -> Table:
    return Table(f"flows-{name}", title, note, entries, source="known")


def crossing(place: np.ndarray, values: np.ndarray, level: float) -> float:
    """Where the values first pass the level."""
    i = int(np.argmax((values[1:] > level) != (values[0] > level)))
    return float(place[i] + (level - values[i]) / (values[i + 1] - values[i])
                 * (place[i + 1] - place[i]))
