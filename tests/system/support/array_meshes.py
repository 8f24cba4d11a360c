"""Seeded meshes of every kind of cell, in arrays that tests can mirror and renumber."""
import dataclasses
import itertools
import zlib

import numpy as np

# The corners of each piece of a grid cell, x fastest. Number 8 is the cell's middle.
PIECES = {
    "quadrilaterals": [[0, 1, 3, 2]],
    "triangles": [[0, 1, 3], [0, 3, 2]],
    "hexahedra": [[0, 1, 3, 2, 4, 5, 7, 6]],
    "prisms": [[0, 1, 3, 4, 5, 7], [0, 3, 2, 4, 7, 6]],
    "tetrahedra": [[0, a, a + b, 7] for a, b in itertools.permutations([1, 2, 4], 2)],
    "pyramids": [[*face, 8] for face in ([0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6],
                                         [0, 2, 6, 4], [1, 5, 7, 3])],
}
# By dimension and number of corners.
VTK_TYPES = {(1, 2): 3, (2, 3): 5, (2, 4): 9, (3, 4): 10, (3, 8): 12, (3, 6): 13, (3, 5): 14}
FACES = {
    5: [[0, 1], [1, 2], [2, 0]],
    9: [[0, 1], [1, 2], [2, 3], [3, 0]],
    10: list(itertools.combinations(range(4), 3)),
    12: [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
    13: [[0, 1, 2], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
    14: [[0, 1, 2, 3], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
}
# Orders of a cell's corners that describe the same cell, from which all the others follow.
SYMMETRIES = {
    5: [[1, 2, 0], [1, 0, 2]],
    9: [[1, 2, 3, 0], [1, 0, 3, 2]],
    10: [[1, 2, 3, 0], [1, 0, 2, 3]],
    12: [[1, 2, 3, 0, 5, 6, 7, 4], [4, 5, 6, 7, 0, 1, 2, 3], [0, 1, 5, 4, 3, 2, 6, 7]],
    13: [[1, 2, 0, 4, 5, 3], [1, 0, 2, 4, 3, 5], [3, 4, 5, 0, 1, 2]],
    14: [[1, 2, 3, 0, 4], [1, 0, 3, 2, 4]],
}


def seeded(*names):
    return np.random.default_rng(zlib.crc32(repr(names).encode()))


@dataclasses.dataclass
class Mesh:
    points: np.ndarray
    cells: np.ndarray

    @property
    def type(self):
        return VTK_TYPES[self.points.shape[1], self.cells.shape[1]]

    def moved(self, matrix):
        return Mesh(self.points @ np.transpose(matrix), self.cells)

    def with_image(self, normal):
        """It and its mirror image in the plane through the origin."""
        height = self.points @ normal
        count = len(self.points)
        image = np.where(np.abs(height) < 1e-12, 0, count) + np.arange(count)
        points = np.vstack([self.points, self.points - 2 * np.outer(height, normal)])
        used, cells = np.unique(np.vstack([self.cells, image[self.cells]]), return_inverse=True)
        return Mesh(points[used], cells.reshape(-1, self.cells.shape[1]))

    def renumbered(self, random):
        """Its vertices, its cells, and the corners of each."""
        order = random.permutation(len(self.points))
        cells = np.argsort(order)[random.permutation(self.cells)]
        for _, symmetry in itertools.product(range(4), SYMMETRIES[self.type]):
            picked = random.random(len(cells)) < 0.5
            cells[picked] = cells[picked][:, symmetry]
        return Mesh(self.points[order], cells)

    def boundary(self):
        """The corners of each face that one cell alone has."""
        single = {}
        for cell, corners in itertools.product(self.cells, FACES[self.type]):
            face = cell[list(corners)]
            if single.pop(frozenset(face), None) is None:
                single[frozenset(face)] = face
        return list(single.values())

    def write(self, path, side_of=lambda middle: "rest", by_corners=None):
        """In SU2's format. A face is named from its middle, or from the numbers of its corners.
        Returns the settings that read it."""
        dimension = self.points.shape[1]
        sides = {}
        for face in self.boundary():
            name = by_corners(face) if by_corners else side_of(self.points[face].mean(0))
            sides.setdefault(name, []).append(face)

        def rows(elements, of):
            return [" ".join(map(str, [VTK_TYPES[of, len(each)], *each])) for each in elements]

        lines = [f"NDIME= {dimension}", f"NELEM= {len(self.cells)}", *rows(self.cells, dimension),
                 f"NPOIN= {len(self.points)}",
                 *(" ".join(f"{x:.17g}" for x in point) for point in self.points),
                 f"NMARK= {len(sides)}"]
        for name, faces in sides.items():
            lines += [f"MARKER_TAG= {name}", f"MARKER_ELEMS= {len(faces)}",
                      *rows(faces, dimension - 1)]
        path.write_text("\n".join(lines) + "\n")
        return {"mesh.file": str(path)}


def dimension_of(kind):
    return 2 if kind in ("quadrilaterals", "triangles") else 3


def unit_box(kind, counts, random, shake=0.15):
    """Its vertices move at random, but stay on their sides."""
    shape = np.array(counts) + 1
    index = np.indices(shape).reshape(len(shape), -1).T
    inside = (index > 0) & (index < counts)
    points = (index + shake * inside * random.uniform(-1, 1, index.shape)) / counts
    steps = [corner[::-1] for corner in itertools.product([0, 1], repeat=len(shape))]
    firsts = index[(index < counts).all(1)]
    corners = np.array([np.ravel_multi_index((firsts + step).T, shape) for step in steps]).T
    if kind == "pyramids":
        middles = len(points) + np.arange(len(corners))
        points = np.vstack([points, points[corners].mean(1)])
        corners = np.column_stack([corners, middles])
    return Mesh(points, np.vstack([corners[:, piece] for piece in PIECES[kind]]))


def differences(part, whole, matrix=None):
    """The greatest between the fields of a run and those at the same places in another, once that
    is moved back by `matrix`. They are shares of each field's range."""
    def states(result):
        fields = result.fields
        velocity = fields["velocity"].reshape(len(fields["density"].ravel()), -1)
        return velocity, np.column_stack([fields["density"].ravel(), fields["pressure"].ravel()])

    (velocity, scalars), (its_velocity, its_scalars) = states(part), states(whole)
    back = np.eye(3)
    if matrix is not None:
        back[:len(matrix), :len(matrix)] = matrix
    places = whole.centres @ back
    nearest = [np.argmin(((places - centre) ** 2).sum(1)) for centre in part.centres]
    assert np.abs(places[nearest] - part.centres).max() < 1e-6
    its_velocity = its_velocity @ back[:velocity.shape[1], :velocity.shape[1]]
    return max((np.abs(its_scalars[nearest] - scalars).max(0) / np.ptp(scalars, axis=0)).max(),
               np.abs(its_velocity[nearest] - velocity).max() / np.ptp(velocity))
