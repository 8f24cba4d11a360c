"""A snapshot, with the rest of its run."""

import json
import os
import re
import warnings
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import BadInput
from ._snapshot import UniformBox, find_snapshot, is_vector, no_field, open_snapshot, snapshots_in
from ._spectrum import shell_spectrum
from ._tables import Table, companions, profile_file, read_table, surface_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(Mapping[str, np.ndarray]):
    """A snapshot's fields by name.

    On a box a field has the shape (nz, ny, nx) without the missing axes, and elsewhere one row for
    each cell. A vector adds a last axis of 3. Tables are read when they are first asked for,
    and not once another run has taken the folder.
    """

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.folder = self.path.parent
        with open_snapshot(path) as snapshot:
            self.title, self.time, self.step = snapshot.title, snapshot.time, snapshot.step
            self.dimension = snapshot.dimension
            self._mesh, self._shape = snapshot.mesh, snapshot.shape
            self._fields = {name: data[()].reshape(self._shape + ((3,) if is_vector(data) else ()))
                            for name, data in snapshot.fields.items()}
        self._written = path.stat().st_mtime_ns
        file = self.folder / "summary.json"
        self.summary: dict[str, Any] = json.loads(file.read_text()) if file.exists() else {}

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self._fields:
            raise KeyError(no_field(name, self))
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        return f"<Result {self.path}: {', '.join(self)} on {self._shape} cells at {self.time:g}>"

    def _own(self, path: Path) -> Path:
        if not self.path.exists() or self.path.stat().st_mtime_ns != self._written:
            raise BadInput(f"{self.path} has been replaced or removed since it was loaded. Give "
                           "each run a folder of its own, or read its tables before the next")
        return path

    def _table(self, name: str, cure: str) -> Table:
        return read_table(self._own(self.folder / name), cure)

    def _has_boundary(self) -> bool:
        """By the case that ran. A snapshot on its own does not tell."""
        case = self.folder / "case.toml"
        tables = case.read_text().split("\n[boundary.")[1:] if case.exists() else []
        return any(not re.search(r'^type = .periodic.$', table, re.MULTILINE) for table in tables)

    @cached_property
    def centres(self) -> np.ndarray:
        """The mean of each cell's corners, shaped as a vector."""
        return self._mesh.centres().reshape(*self._shape, 3)

    @property
    def snapshots(self) -> list[Path]:
        """All those of the run, in order."""
        return snapshots_in(self._own(self.folder))

    @cached_property
    def history(self) -> Table:
        """For each step: time, totals, extrema, residual and integrals."""
        return self._table("history.csv", "Give the output folder of a run")

    @cached_property
    def forces(self) -> Table:
        """For each step: the totals of the sides in output.surfaces."""
        return self._table("forces.csv", "List sides in output.surfaces")

    @cached_property
    def probes(self) -> Table:
        """For each step: the fields at output.probes."""
        return self._table("probes.csv", "List points in output.probes")

    def surface(self, name: str) -> Table:
        """For each face of a side in output.surfaces: position, pressure, Cp and friction."""
        return read_table(surface_file(self._own(self.path), name), "")

    @cached_property
    def lines(self) -> list[Table]:
        """For each of output.lines: the cells that it crosses."""
        files = companions(self._own(self.path), "line")
        return [read_table(files[name], "") for name in sorted(filter(str.isdecimal, files),
                                                               key=int)]

    @cached_property
    def profile(self) -> Table:
        """The statistics, averaged over the axes of output.average_over."""
        return read_table(profile_file(self._own(self.path)), "List axes in output.average_over")

    def spectrum(self, field: str | np.ndarray = "velocity") -> tuple[np.ndarray, np.ndarray]:
        """Wavenumbers, and the energy in the shell about each, on a periodic uniform box.

        The energies sum to the mean of half the field's square. An array of a field's shape may
        stand for a name.
        """
        if isinstance(field, str) and field not in self and re.fullmatch(r".+[-_][xyz]", field):
            field = self[field[:-2]][..., "xyz".index(field[-1])]
        values = self[field] if isinstance(field, str) else np.asarray(field)
        if values.shape not in (self._shape, (*self._shape, 3)):
            raise BadInput(f"a field of this snapshot has the shape {self._shape}, and that array "
                           f"has {values.shape}")
        if not isinstance(self._mesh, UniformBox) or self._has_boundary():
            raise BadInput(f"a spectrum needs a uniform box that is periodic along every axis, "
                           f"which {self.path} is not")
        return shell_spectrum(values.reshape(*self._shape, -1),
                              self._mesh.spacing[:self.dimension][::-1])

    def plot(self, field: str | None = None, **options: Any) -> "Figure":
        """What `rankine plot` draws, with its options as keywords: `contours=20`, `mesh=True`,
        `history=["residual"]`, `surface="wall"`. It is saved only if `output` is given."""
        from ._pictures.cli import draw_chosen, parse_keywords, save
        arguments = parse_keywords(self._own(self.path), {"field": field, **options})
        if arguments.movie:
            raise BadInput("plot() draws one picture. Use movie()")
        figure, _ = draw_chosen(arguments)
        if arguments.output:
            save(figure, arguments.output)
        return figure

    def movie(self, file: str | os.PathLike[str], field: str | None = None, **options: Any) -> Path:
        """Writes every snapshot of the run to a .gif or .mp4, with the options of `plot`."""
        from ._pictures.cli import parse_keywords, plot
        options |= {"movie": file, "field": field}
        return plot(parse_keywords(self._own(self.folder), options))


def load(source: str | os.PathLike[str]) -> Result:
    """Reads a snapshot, or the last one of a run's folder. Raises BadInput."""
    result = Result(find_snapshot(Path(source)))
    if Path(source).is_dir() and result.summary.get("steps", 0) > result.step:
        warnings.warn(f"{source} has no snapshot after step {result.step}, though its run took "
                      f"{result.summary['steps']}. Set output.snapshots above 0", stacklevel=2)
    return result
