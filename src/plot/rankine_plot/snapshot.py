"""Reading snapshots. Fields stay on disk until they are asked for."""

import re
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from .errors import BadInput
from .fields import is_vector

FORMAT = 1


@dataclass
class UniformBox:
    origin: np.ndarray
    spacing: np.ndarray
    cells: np.ndarray

    def edges(self, axis: int) -> np.ndarray:
        return self.origin[axis] + self.spacing[axis] * np.arange(self.cells[axis] + 1)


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


@dataclass
class Snapshot:
    title: str
    time: float
    dimension: int
    mesh: UniformBox | CellList
    fields: dict[str, h5py.Dataset]
    exact: dict[str, h5py.Dataset]
    steady: bool = False

    @property
    def when(self) -> str:
        return f"iteration {self.time:.0f}" if self.steady else f"t = {self.time:.6g}"


def find_snapshot(path: Path) -> Path:
    if not path.exists():
        raise BadInput(f"{path}: no such file or folder")
    if not path.is_dir():
        return path
    numbered = {int(match[1]): file for file in path.iterdir()
                if (match := re.fullmatch(r"solution_(\d+)\.vtkhdf", file.name))}
    if not numbered:
        raise BadInput(f"{path} holds no solution_NNNN.vtkhdf; give the output folder of a run")
    return numbered[max(numbered)]


def read_snapshot(path: Path) -> Snapshot:
    try:
        file = h5py.File(path, "r")
        about = file["Rankine"].attrs
        if np.asarray(about["format"]).item() != FORMAT:
            raise BadInput(f"{path} has format {about['format']}; this version reads {FORMAT}")
        mesh = read_mesh(file)
        fields = dict(file["VTKHDF/CellData"])
        check_sizes(fields, mesh)
        return Snapshot(title=text(about.get("title", "")), time=np.asarray(about["time"]).item(),
                        dimension=np.asarray(about["dimension"]).item(), mesh=mesh, fields=fields,
                        exact=dict(file.get("Rankine/exact", {})), steady="steady" in about)
    except (OSError, KeyError, ValueError) as error:
        raise BadInput(f"{path} is not a readable Rankine snapshot: {error}") from error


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
        return UniformBox(about["origin"], about["spacing"], about["cells"].astype(np.int64))
    mesh = CellList(group["Points"][()], group["Connectivity"][()].astype(np.int64),
                    group["Offsets"][()].astype(np.int64), group["Types"][()])
    if (len(mesh.offsets) != len(mesh.types) + 1 or mesh.offsets[-1] != len(mesh.connectivity)
            or mesh.connectivity.max() >= len(mesh.points)):
        raise ValueError("its cells and points do not match")
    return mesh


def check_sizes(fields: dict[str, h5py.Dataset], mesh: UniformBox | CellList) -> None:
    cells = mesh.cells.prod() if isinstance(mesh, UniformBox) else len(mesh.types)
    if not fields:
        raise ValueError("it has no fields")
    for name, data in fields.items():
        if data.size != cells * (3 if name == "velocity" or is_vector(data) else 1):
            raise ValueError(f"{name} has {data.size} values for {cells} cells")
