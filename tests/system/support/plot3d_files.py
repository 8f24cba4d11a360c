"""Writes Plot3D grids in each of the format's layouts. As a script, it seeds the fuzzer."""
import itertools
import pathlib
import sys

import numpy as np

LAYOUTS = [dict(zip(("kind", "marks", "iblank"), each)) for each in itertools.product(
    ["text", "<f8", ">f8", "<f4", ">f4"], [True, False], [False, True])
    if each[:2] != ("text", True)]


def plot3d(blocks, kind="text", marks=False, iblank=False, counted=True):
    """A block is an array [coordinate][k][j][i]. Returns the file's bytes."""
    records = [[np.array([len(blocks)])]] * counted
    records.append([np.array([block.shape[:0:-1] for block in blocks])])
    records += [[1.0 * block] + [np.ones(block.shape[1:], int)] * iblank for block in blocks]
    if kind == "text":
        return "".join(" ".join(map(repr, part.ravel().tolist())) + "\n"
                       for record in records for part in record).encode()
    whole, integer = b"", kind[0] + "i4"
    for record in records:
        data = b"".join(part.astype(kind if part.dtype == float else integer).tobytes()
                        for part in record)
        mark = np.array(len(data), integer).tobytes() * marks
        whole += mark + data + mark
    return whole


def lattice(*axes):
    """Of the coordinates along x, y and z."""
    return np.array(np.meshgrid(*axes[::-1], indexing="ij")[::-1])


def disc(around=8, rings=3, length=None):
    """An O-grid with a seam, and an edge that has collapsed at the centre."""
    axes = [np.linspace(0, 2 * np.pi, around + 1), np.linspace(0, 1, rings + 1)]
    angle, radius, *along = lattice(*axes, *([] if length is None else [length]))
    return np.array([radius * np.cos(angle), radius * np.sin(angle), *along])


if __name__ == "__main__":
    grids = [[disc()], [disc(4, 2, [0, 1])],
             [lattice([0, 1], [0, 1, 2]), lattice([1, 2], [0, 1, 2])]]
    for number, (grid, layout) in enumerate(itertools.product(grids, LAYOUTS)):
        pathlib.Path(sys.argv[1], f"seed{number}").write_bytes(plot3d(grid, **layout))
