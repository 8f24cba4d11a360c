"""What gets drawn of a 2D or 3D mesh: flat cells, each with the number of the cell it shows."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .._errors import BadInput
from .._snapshot import CellList, Snapshot, UniformBox

# The edges of VTK's tetrahedron, hexahedron, prism and pyramid.
EDGES = {
    10: list(combinations(range(4), 2)),
    12: [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4),
         (0, 4), (1, 5), (2, 6), (3, 7)],
    13: [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)],
    14: [(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (1, 4), (2, 4), (3, 4)],
}
MOST_EDGES = max(map(len, EDGES.values()))


@dataclass
class Grid:
    x: np.ndarray  # the cells' edges
    y: np.ndarray
    cells: np.ndarray  # (rows, columns)

    def bounds(self) -> list[float]:
        return [self.x[0], self.x[-1], self.y[0], self.y[-1]]


@dataclass
class Polygons:
    points: np.ndarray  # (points, 2)
    corners: np.ndarray  # (polygons, most corners); a shorter polygon repeats its last corner
    cells: np.ndarray

    def bounds(self) -> list[float]:
        x, y = self.points.T
        return [x.min(), x.max(), y.min(), y.max()]

    def welded(self) -> "Polygons":
        """Points in one place become one, as at the seam of a box that is mapped onto a ring."""
        places = np.round(self.points / (1e-10 * abs(self.points).max())) @ [1, 1j]
        _, first, number = np.unique(places, return_index=True, return_inverse=True)
        return Polygons(self.points[first], number[self.corners], self.cells)

    def within(self, window: list[float]) -> "Polygons":
        x, y = self.points.T
        keep = np.ones(len(self.cells), bool)
        for outside in (x < window[0], x > window[1], y < window[2], y > window[3]):
            keep &= ~outside[self.corners].all(axis=1)
        return Polygons(self.points, self.corners[keep], self.cells[keep])


Section = Grid | Polygons
Plane = tuple[int, float]  # the axis normal to it, and its position on that axis


def axes_in_plane(normal: int) -> list[int]:
    return [axis for axis in range(3) if axis != normal]


def extent(mesh: UniformBox | CellList, axis: int) -> tuple[float, float]:
    positions = mesh.edges(axis) if isinstance(mesh, UniformBox) else mesh.points[:, axis]
    return positions.min(), positions.max()


def middle_plane(mesh: UniformBox | CellList) -> Plane:
    return 2, sum(extent(mesh, 2)) / 2


def make_section(snapshot: Snapshot, plane: Plane | None) -> Section:
    """The whole of a 2D mesh when there is no plane, or else the cut through a 3D one."""
    section = section_of(snapshot.mesh, plane)
    is_box = len(snapshot.shape) > 1  # Elsewhere such points are the two sides of a plate.
    return section.welded() if is_box and isinstance(section, Polygons) else section


def section_of(mesh: UniformBox | CellList, plane: Plane | None) -> Section:
    if plane is None:
        if isinstance(mesh, UniformBox):
            return box_layer(mesh, 2, 0)
        cells = np.arange(len(mesh.types))
        return Polygons(mesh.points[:, :2], mesh.corners(cells, np.diff(mesh.offsets).max()), cells)
    normal, position = plane
    low, high = extent(mesh, normal)
    margin = 1e-9 * (high - low)
    if not low - margin <= position <= high + margin:
        name = "xyz"[normal]
        raise BadInput(f"{name} = {position:g} misses the mesh, where {low:g} <= {name} <= "
                       f"{high:g}")
    # A plane that lies along faces is moved just off them, so that it cuts one layer of cells.
    position = min(position + 2 * margin, high - margin)
    if isinstance(mesh, UniformBox):
        return box_layer(mesh, normal, int((position - low) / mesh.spacing[normal]))
    return cut(mesh, normal, position)


def box_layer(box: UniformBox, normal: int, layer: int) -> Grid:
    across, up = axes_in_plane(normal)
    stride = np.cumprod([1, *box.cells[:2]])
    cells = (layer * stride[normal] + np.arange(box.cells[across]) * stride[across]
             + np.arange(box.cells[up])[:, None] * stride[up])
    return Grid(box.edges(across), box.edges(up), cells)


def cut(mesh: CellList, normal: int, position: float) -> Polygons:
    height = mesh.points[:, normal] - position
    above = height > 0
    corners_above = np.add.reduceat(above[mesh.connectivity], mesh.offsets[:-1], dtype=np.int64)
    cells = np.flatnonzero((corners_above > 0) & (corners_above < np.diff(mesh.offsets))
                           & np.isin(mesh.types, list(EDGES)))
    if not cells.size:
        raise BadInput(f"no cell lies in the plane {'xyz'[normal]} = {position:g}")

    edges = np.zeros((len(cells), MOST_EDGES, 2), np.int64)  # the unused ones have no length
    for shape, pairs in EDGES.items():
        chosen = mesh.types[cells] == shape
        edges[chosen, :len(pairs)] = mesh.corners(cells[chosen], 8)[:, np.array(pairs)]
    crossed = above[edges[..., 0]] != above[edges[..., 1]]

    # Cells that share an edge share its crossing, so the polygons form a connected mesh.
    ends, crossing = np.unique(np.sort(edges[crossed], axis=1), axis=0, return_inverse=True)
    start, end = ends.T
    flat = mesh.points[:, axes_in_plane(normal)]
    share = height[start] / (height[start] - height[end])
    points = flat[start] + share[:, None] * (flat[end] - flat[start])
    corners = np.zeros(crossed.shape, np.int64)
    corners[crossed] = crossing.ravel()
    return Polygons(points, in_order_of_angle(points, corners, crossed), cells)


def in_order_of_angle(points: np.ndarray, corners: np.ndarray, used: np.ndarray) -> np.ndarray:
    count = used.sum(axis=1, keepdims=True)
    centre = (points[corners] * used[..., None]).sum(axis=1) / count
    offset = points[corners] - centre[:, None]
    order = np.argsort(np.where(used, np.arctan2(offset[..., 1], offset[..., 0]), np.inf), axis=1)
    ordered = np.take_along_axis(corners, order, axis=1)
    return np.take_along_axis(ordered, np.minimum(np.arange(count.max()), count - 1), axis=1)
