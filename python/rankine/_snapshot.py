"""Reading snapshots. Fields stay on disk until they are asked for."""

import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from ._errors import BadInput

FORMAT = 1


@dataclass
class UniformBox:
    origin: np.ndarray
    spacing: np.ndarray
    cells: np.ndarray

    def edges(self, axis: int) -> np.ndarray:
        return self.origin[axis] + self.spacing[axis] * np.arange(self.cells[axis] + 1)

    def centres(self) -> np.ndarray:
        index = np.indices(list(self.cells[::-1])).reshape(3, -1)[::-1].T
        return self.origin + self.spacing * (index + 0.5)


@dataclass
class CellList:
    points: np.ndarray
    connectivity: np.ndarray
    offsets: np.ndarray
    types: np.ndarray

    def corners(self, cells: np.ndarray, count: int) -> np.ndarray:
        """`count` point numbers for each of the cells; a cell with fewer repeats its last."""
        positions = self.offsets[cells, None] + np.arange(count)
        return self.connectivity[np.minimum(positions, self.offsets[cells + 1, None] - 1)]

    def centres(self) -> np.ndarray:
        # A prism is stored as a hexahedron with two corners twice in a row.
        counts = np.diff(self.connectivity, prepend=-1) != 0
        counts[self.offsets[:-1]] = True
        sums = np.add.reduceat(self.points[self.connectivity] * counts[:, None], self.offsets[:-1])
        return sums / np.add.reduceat(counts, self.offsets[:-1], dtype=float)[:, None]


@dataclass
class Snapshot:
    title: str
    time: float
    dimension: int
    mesh: UniformBox | CellList
    fields: dict[str, h5py.Dataset]
    exact: dict[str, h5py.Dataset]
    steady: bool
    step: int
    shape: tuple[int, ...]  # of a scalar field in NumPy

    @property
    def when(self) -> str:
        return f"iteration {self.time:.0f}" if self.steady else f"t = {self.time:.6g}"


def is_vector(data: h5py.Dataset) -> bool:
    return data.ndim > 1 and data.shape[-1] == 3


def no_field(name: str, known: Iterable[str]) -> str:
    return f"no field '{name}'; this snapshot has {', '.join(known)}. output.fields adds more"


def snapshots_in(folder: Path) -> list[Path]:
    numbered = {int(match[1]): file for file in folder.iterdir()
                if (match := re.fullmatch(r"solution_(\d+)\.vtkhdf", file.name))}
    return [numbered[number] for number in sorted(numbered)]


def find_snapshot(path: Path) -> Path:
    if not path.exists():
        raise BadInput(f"{path}: no such file or folder")
    if not path.is_dir():
        return path
    if not (snapshots := snapshots_in(path)):
        raise BadInput(f"{path} holds no solution_NNNN.vtkhdf; give the output folder of a run")
    return snapshots[-1]


@contextmanager
def open_hdf5(path: Path) -> Iterator[h5py.File]:
    """Given a name, HDF5 would lock the file, which many cluster file systems cannot."""
    with path.open("rb") as stream, h5py.File(stream, "r") as file:
        yield file


@contextmanager
def open_snapshot(path: Path) -> Iterator[Snapshot]:
    with ExitStack() as stack:
        try:
            snapshot = read_snapshot(stack.enter_context(open_hdf5(path)), path)
        except (OSError, KeyError, ValueError) as error:
            raise BadInput(f"{path} is not a readable Rankine snapshot: {error}") from error
        yield snapshot


def read_snapshot(file: h5py.File, path: Path) -> Snapshot:
    if "Rankine" not in file and "state" in file:
        raise BadInput(f"{path} is a checkpoint. Give a snapshot, or the run's folder")
    about = file["Rankine"].attrs
    if np.asarray(about["format"]).item() != FORMAT:
        raise BadInput(f"{path} has format {about['format']}; this version reads {FORMAT}")
    mesh = read_mesh(file)
    fields = dict(file["VTKHDF/CellData"])
    cells = int(mesh.cells.prod()) if isinstance(mesh, UniformBox) else len(mesh.types)
    check_sizes(fields, cells)
    dimension = np.asarray(about["dimension"]).item()
    return Snapshot(title=text(about.get("title", "")), time=np.asarray(about["time"]).item(),
                    dimension=dimension, mesh=mesh, fields=fields,
                    exact=dict(file.get("Rankine/exact", {})), steady="steady" in about,
                    step=np.asarray(about.get("step", 0)).item(),
                    shape=tuple(map(int, about.get("cells", [cells])[:dimension][::-1])))


def text(attribute: object) -> str:
    if isinstance(attribute, h5py.Empty):
        return ""
    value = np.asarray(attribute).item()
    if isinstance(value, str):
        value = value.encode("utf-8", "surrogateescape")
    return value.decode("utf-8", "replace").rstrip("\0")


def read_mesh(file: h5py.File) -> UniformBox | CellList:
    group, about = file["VTKHDF"], file["Rankine"].attrs
    if "spacing" in about:
        return UniformBox(about["origin"], about["spacing"] * (np.arange(3) < about["dimension"]),
                          about["cells"].astype(np.int64))
    mesh = CellList(group["Points"][()], group["Connectivity"][()].astype(np.int64),
                    group["Offsets"][()].astype(np.int64), group["Types"][()])
    if (len(mesh.offsets) != len(mesh.types) + 1 or mesh.offsets[-1] != len(mesh.connectivity)
            or mesh.connectivity.max() >= len(mesh.points)):
        raise ValueError("its cells and points do not match")
    return mesh


def check_sizes(fields: dict[str, h5py.Dataset], cells: int) -> None:
    if not fields:
        raise ValueError("it has no fields")
    for name, data in fields.items():
        if data.size != cells * (3 if name == "velocity" or is_vector(data) else 1):
            raise ValueError(f"{name} has {data.size} values for {cells} cells")
