"""Runs the program, and reuses the runs that have finished."""
from __future__ import annotations

import hashlib
import json
import math
import os
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import h5py
import numpy as np

Settings = dict[str, Any]

PAPER_UNITS: Settings = {"scheme.value_scale": 1, "scheme.length_scale": 1}
FEWEST_CELLS_PER_RANK = 5000


class Failure(Exception):
    """A program could not be started, or did not finish."""


@dataclass(frozen=True)
class Run:
    """A shipped case with some keys changed. With no `cells` it keeps its own mesh."""

    case: str
    cells: tuple[int, ...]
    settings: Settings
    petsc_options: tuple[str, ...] = ()

    @property
    def size(self) -> int:
        return math.prod(self.cells) if self.cells else 2 * FEWEST_CELLS_PER_RANK

    @property
    def work(self) -> int:
        """Roughly cells times steps."""
        return self.size * max(self.cells, default=100)

    @property
    def assignments(self) -> list[str]:
        """JSON's scalars and lists are TOML too."""
        settings = {**({"mesh.cells": self.cells} if self.cells else {}), **self.settings}
        return [f"{key}={json.dumps(value)}" for key, value in sorted(settings.items())]

    @property
    def name(self) -> str:
        words = [*self.assignments, *self.petsc_options]
        digest = hashlib.sha256(" ".join(words).encode()).hexdigest()[:8]
        return f"{self.case}-{'x'.join(map(str, self.cells)) or 'own'}-{digest}"

    def coarsened(self, max_cells: float) -> Run:
        run = self
        while run.size > max_cells and min(run.cells) >= 20:
            run = replace(run, cells=tuple(count // 2 for count in run.cells))
        return run


def call(*command: object, statuses: tuple[int, ...] = (0,)) -> str:
    """Returns what the command prints."""
    words = [str(word) for word in command]
    try:
        process = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                                 check=False)
    except OSError as error:
        raise Failure(f"cannot start {words[0]}: {error.strerror}") from error
    if process.returncode not in statuses:
        raise Failure(f"{' '.join(words)}: status {process.returncode}\n{process.stderr.strip()}")
    return process.stdout


class Runner:
    def __init__(self, program: Path, output: Path, ranks: int) -> None:
        self.program, self.output, self.ranks = program, output, ranks
        self._failures: dict[str, Failure] = {}
        self._reconstruction_tables: dict[str, list[dict[str, Any]]] = {}

    def status(self, run: Run) -> str | None:
        summary = self.output / "runs" / run.name / "summary.json"
        return json.loads(summary.read_text())["status"] if summary.exists() else None

    def folder(self, run: Run) -> Path:
        """Where the run's results are. Runs it, or what is left of it, if need be."""
        folder = self.output / "runs" / run.name
        status = self.status(run)
        if status == "finished":
            return folder
        if run.name in self._failures:
            raise self._failures[run.name]
        resumable = status != "failed" and (folder / "checkpoint.h5").exists()
        ranks = min(self.ranks, run.size // FEWEST_CELLS_PER_RANK)
        starter = os.environ.get("MPIRUN") or os.environ.get("RANKINE_LAUNCHER") or "mpirun"
        launcher = [*starter.split(), "-n", ranks] if ranks > 1 else []
        print(f"running {run.name}", file=sys.stderr, flush=True)
        try:
            call(*launcher, self.program, "run", run.case, "--output", folder, "--quiet",
                 "--restart" if resumable else "--overwrite",
                 *(word for each in run.assignments for word in ("--set", each)),
                 "--", *run.petsc_options)
        except Failure as failure:
            self._failures[run.name] = failure
            raise
        return folder

    def summary(self, run: Run) -> dict[str, Any]:
        return json.loads((self.folder(run) / "summary.json").read_text())

    def snapshot(self, run: Run) -> Path:
        return self.folder(run) / self.summary(run)["last_snapshot"]

    def columns(self, run: Run, file: str) -> np.ndarray:
        """A CSV file's columns by name. Of several that match the pattern, the last."""
        return np.genfromtxt(max(self.folder(run).glob(file)), delimiter=",", names=True)

    def cells(self, run: Run, field: str) -> tuple[np.ndarray, np.ndarray]:
        """The middles of a box's cells and a field's values there, indexed [y, x] in 2D."""
        with self.snapshot(run).open("rb") as unlocked, h5py.File(unlocked) as file:
            grid = file["VTKHDF"]
            corners = grid["Points"][...][grid["Connectivity"][...]]
            return (corners.reshape(*run.cells[::-1], -1, 3).mean(axis=-2),
                    grid["CellData"][field][...].reshape(run.cells[::-1]))

    def error(self, run: Run, norm: str) -> float:
        """In u, or the density."""
        return next(iter(self.summary(run)["errors"].values()))[norm]

    def difference(self, first: Run, second: Run, norm: str) -> float:
        text = call(self.program, "diff", self.snapshot(first), self.snapshot(second),
                    statuses=(0, 1))
        header, values = (line.lower().split() for line in text.splitlines()[:2])
        return float(values[header.index(norm)])

    def plot(self, run: Run, picture: Path, options: list[str]) -> None:
        picture.parent.mkdir(parents=True, exist_ok=True)
        call(self.program, "plot", self.snapshot(run), "--output", picture, *options)

    def reconstruction_table(self, name: str) -> list[dict[str, Any]]:
        if not self._reconstruction_tables:
            program = self.program.parent / "benchmarks" / "reconstruction_tables"
            self._reconstruction_tables = json.loads(call(program))
        return self._reconstruction_tables[name]
