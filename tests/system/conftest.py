"""Runs the program named by $RANKINE as a user would, and reads back what it wrote."""
import itertools
import json
import os
import pathlib
import subprocess

import h5py
import numpy as np
import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("RANKINE", str(ROOT / "build" / "rankine"))
# Importing h5py may start MPI here, and a nested launcher must not inherit its variables.
ENVIRONMENT = {name: value for name, value in os.environ.items()
               if not name.startswith(("OMPI_", "PMIX_", "ORTE_"))}
ENVIRONMENT.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                   OMPI_MCA_pml="ob1", OMPI_MCA_btl="self,vader",
                   OMPI_MCA_odls_base_sigkill_timeout="0")
# More ranks than cores, for OpenMPI 4 and 5. Other launchers would not know its options.
ENVIRONMENT.update(OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_MCA_mpi_yield_when_idle="1",
                   PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe",
                   OMPI_MCA_hwloc_base_binding_policy="none",
                   PRTE_MCA_hwloc_default_binding_policy="none")


def launcher(ranks):
    return ["mpirun", "-n", str(ranks)] if ranks > 1 else []


def assignments(settings):
    """{"mesh.cells": [4, 4]} as arguments. JSON's scalars and lists are TOML too."""
    return [word for key, value in (settings or {}).items()
            for word in ("--set", f"{key}={json.dumps(value)}")]


class Result:
    """An output folder."""

    def __init__(self, folder, process):
        self.folder, self.process = folder, process

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def snapshot(self):
        return self.folder / self.summary["last_snapshot"]

    @property
    def fields(self):
        """Indexed [z, y, x] on a uniform box, and by cell elsewhere."""
        with h5py.File(self.snapshot) as file:
            about = file["Rankine"].attrs
            shape = about["cells"][:about["dimension"]][::-1] if "spacing" in about else [-1]
            return {name: data[...].reshape(*shape, *data.shape[1:])
                    for name, data in file["VTKHDF/CellData"].items()}

    @property
    def centres(self):
        """The mean of each cell's corners. A prism is stored with some of them twice."""
        with h5py.File(self.snapshot) as file:
            grid = file["VTKHDF"]
            numbers, offsets = grid["Connectivity"][...], grid["Offsets"][...]
            corners = grid["Points"][...][numbers]
        cells = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        once = np.zeros((len(numbers), 1))
        once[np.unique(cells * len(numbers) + numbers, return_index=True)[1]] = 1
        return np.add.reduceat(once * corners, offsets[:-1]) / np.add.reduceat(once, offsets[:-1])

    def error(self, norm="l1"):
        """In the first field."""
        return next(iter(self.summary["errors"].values()))[norm]

    def same_bits(self, other):
        mine, theirs = self.fields, other.fields
        return all(mine[name].tobytes() == theirs[name].tobytes() for name in mine)


class Rankine:
    def __init__(self, folder, program=PROGRAM):
        self.folder, self.program = folder, program
        self._numbers = itertools.count()

    def __call__(self, *arguments, ranks=1, timeout=900, variables=None, **options):
        command = [*launcher(ranks), self.program, *map(str, arguments)]
        return subprocess.run(command, cwd=self.folder, env={**ENVIRONMENT, **(variables or {})},
                              capture_output=True, text=True, timeout=timeout,
                              stdin=subprocess.DEVNULL, check=False, **options)

    def case(self, text):
        """Writes a case file and returns its path."""
        path = self.folder / f"case{next(self._numbers)}.toml"
        path.write_text(text)
        return path

    def run(self, case, settings=None, *arguments, ranks=1, output=None, status=0, **options):
        folder = self.folder / (output or f"run{next(self._numbers)}")
        process = self("run", case, *assignments(settings), "--output", folder, *arguments,
                       ranks=ranks, **options)
        assert process.returncode == status, process.stdout + process.stderr
        return Result(folder, process)


@pytest.fixture
def rankine(tmp_path):
    return Rankine(tmp_path)
