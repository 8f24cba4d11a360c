"""Plot3D files, and CGNS files of several zones."""
import itertools
import re

import numpy as np
import pytest

from cgns_files import add_block, add_condition, add_zone, new_file, node
from plot3d_files import LAYOUTS, disc, lattice, plot3d
from samples import refusal

BLAST = """
    equation.name = "euler"
    mesh.file = "grid.xyz"
    initial = { density = "1 + 0.1*x", pressure = "1 + exp(-4*((x - 0.4)^2 + (y - 0.3)^2 + z^2))" }
    boundary.walls = { on = "*", type = "wall" }
    scheme.order = 3
    time = { end = 0.05, dt = 0.005 }
"""
LINE = np.linspace(0, 1, 9)


def run_on(rankine, content, settings=None, **options):
    (rankine.folder / "grid.xyz").write_bytes(content)
    return rankine.run(rankine.case(BLAST), settings, **options)


def by_place(result):
    return result.fields["pressure"][np.lexsort(np.round(result.centres, 5).T)]


def sides(rankine, case):
    listed = rankine("check", case).stdout
    return re.search(r"^sides +(.*)", listed, re.MULTILINE)[1].split(", ")


@pytest.mark.parametrize("dimension", [2, 3])
def test_every_layout_gives_the_same_run(rankine, dimension):
    axes = [LINE[::2]] * dimension
    halves = [lattice(LINE[:5:2], *axes[1:]), lattice(LINE[4::2], *axes[1:])]
    first = run_on(rankine, plot3d(halves))
    for layout in LAYOUTS[1:]:
        assert first.same_bits(run_on(rankine, plot3d(halves, **layout))), layout
    for layout in LAYOUTS[::3]:
        whole = run_on(rankine, plot3d([lattice(*axes)], counted=False, **layout))
        np.testing.assert_allclose(by_place(whole), by_place(first), rtol=1e-6)


def test_text_as_fortran_and_people_write_it(rankine):
    clean = run_on(rankine, plot3d([lattice([0, 0.5, 1], [0, 0.5, 1])]))
    text = "1\r\n3, 3, 1\r\n0 +.5 1.D0 0.0 5d-1 1 0 0.5 1\r\n\t3*0.0, 3*0.5E+00 3*1\r\n9*0\r\n"
    for encoding in "utf-8-sig", "utf-16":
        assert clean.same_bits(run_on(rankine, text.encode(encoding)))


@pytest.mark.parametrize("dimension, seed", itertools.product([2, 3], range(2)))
def test_blocks_join_however_they_lie(rankine, dimension, seed):
    """A bent grid is cut up, and each piece is turned, mirrored and rounded on its own."""
    random = np.random.default_rng(seed)
    whole = lattice(*[LINE[::dimension - 1]] * dimension)
    whole = whole + 0.03 * np.sin(5 * np.roll(whole, 1, axis=0))
    pieces = [whole]
    for axis in range(1, dimension + 1):
        cuts = [random.integers(1, whole.shape[1] - 1) for _ in pieces]
        pieces = [np.take(piece, part, axis) for piece, cut in zip(pieces, cuts)
                  for part in (range(cut + 1), range(cut, whole.shape[1]))]
    pieces = [np.flip(piece.transpose(0, *1 + random.permutation(dimension)),
                      1 + random.integers(dimension)) for piece in pieces]
    pieces = [piece + 1e-9 * random.normal(size=piece.shape) for piece in pieces]
    joined = run_on(rankine, plot3d(pieces))
    assert not [text for text in joined.summary["warnings"] if "coincide" in text]
    assert joined.same_bits(run_on(rankine, plot3d(pieces), ranks=3))
    single = run_on(rankine, plot3d([whole]))
    np.testing.assert_allclose(by_place(joined), by_place(single), rtol=1e-4)


def ball():
    angle, polar, r = lattice(np.linspace(0, 2 * np.pi, 9), np.linspace(0, np.pi, 5), LINE[::4])
    return r * [np.sin(polar) * np.cos(angle), np.sin(polar) * np.sin(angle), np.cos(polar)]


@pytest.mark.parametrize("grid, side, volume", [
    (disc(), "block1-jmax", 2 * np.sqrt(2)),
    (disc(length=[0, 1, 2]), "block1-jmax", 4 * np.sqrt(2)),
    (ball(), "block1-kmax", 4 * (1 + np.sqrt(2)) / 3)], ids=["disc", "cylinder", "ball"])
def test_seams_and_collapsed_edges(rankine, grid, side, volume):
    """They leave triangles, prisms, pyramids and tetrahedra."""
    result = run_on(rankine, plot3d([grid]), {"initial.density": 1, "initial.pressure": 1}, ranks=2)
    assert result.summary["totals"]["final"]["density"] == pytest.approx(volume)
    assert abs(result.fields["velocity"]).max() < 1e-12
    ends = ["block1-kmin", "block1-kmax"] if side == "block1-jmax" and len(grid) == 3 else []
    assert sides(rankine, rankine.case(BLAST)) == [side, *ends]


def test_a_cell_with_one_collapsed_edge(rankine):
    """A cylinder of four sectors whose bore closes to its axis, as a cone, halfway along."""
    angle, outer, x = lattice(np.linspace(0, 2 * np.pi, 5), [0, 0.5, 1], [0, 1, 2])
    radius = outer + (1 - outer) * 0.5 * (x == 0)
    grid = plot3d([np.array([radius * np.cos(angle), radius * np.sin(angle), x])])
    results = [run_on(rankine, grid, ranks=ranks) for ranks in (1, 3)]
    assert results[0].summary["cells"] == 12 + 4 * 6
    np.testing.assert_array_equal(*(result.fields["density"] for result in results))
    still = run_on(rankine, grid, {"initial.density": 1, "initial.pressure": 1})
    assert still.summary["totals"]["final"]["density"] == pytest.approx(4 - 0.5 / 3)
    assert abs(still.fields["velocity"]).max() < 1e-12


def test_a_wake_cut_joins_beside_the_thinnest_cells(rankine):
    """A C-grid about a plate of length 1, which is 1e-4 thick, with cells of 1e-8 on it."""
    along, height = lattice(np.linspace(-3, 3, 13), [0, 1e-8, 1e-4, 0.1, 1])
    side, x = np.sign(along), abs(along)
    grid = np.array([x - height * (x == 0), side * (height + 1e-4 * (x == 0.5))])
    result = run_on(rankine, plot3d([grid]), {"output.surfaces": ["block1-jmin"], "time.end": 0,
                                              "scheme.reconstruction": "constant"})
    assert result.summary["surfaces"]["block1-jmin"]["area"] == pytest.approx(2)


SQUARE = [lattice(LINE, LINE)]
BAD = {
    "cut text": (plot3d(SQUARE)[:-40],
                 "it has 156 numbers, and 1 block of 9 x 9 points would have 165"),
    "cut binary": (plot3d(SQUARE, "<f8", True)[:-40], "1 block of 9 x 9 points would have 1332"),
    "empty": (b"", "no Plot3D grid"),
    "a word": (plot3d(SQUARE).replace(b"0.625", b"0.6x", 1), 'line 3: "0.6x" stands where'),
    "NaN": (plot3d(SQUARE).replace(b"0.625", b"nan", 1), "no finite position"),
    "huge": (b"1\n2000000000 2000000000 2000000000\n0 0\n", "is cut off"),
    "repeats": (b"30000 30000\n1800000000*0\n", "repeat counts"),
    "holes": (plot3d(SQUARE, iblank=True)[:-2] + b"0\n", "Overset grids"),
    "record": (plot3d(SQUARE, "<f8", True)[:-4] + bytes(4), "record of block 1 is damaged"),
    "flat cell": (plot3d([lattice([0, 0, 1], [0, 1])]), "has collapsed"),
}


@pytest.mark.parametrize("name", BAD)
def test_bad_grids(rankine, name):
    (rankine.folder / "grid.xyz").write_bytes(BAD[name][0])
    message = refusal(rankine, rankine.case(BLAST), ranks=2 if name in ("a word", "holes") else 1)
    assert BAD[name][1] in message and "grid.xyz" in message


def cells_of(block):
    """As an unstructured zone: the points, and the corners of each cell."""
    numbers = np.arange(block[0].size).reshape(block[0].shape)
    ring = [numbers[..., :-1, :-1], numbers[..., :-1, 1:], numbers[..., 1:, 1:],
            numbers[..., 1:, :-1]]
    rings = [*(each[:-1] for each in ring), *(each[1:] for each in ring)]
    corners = ring if len(block) == 2 else rings
    return block.reshape(len(block), -1).T, np.stack(corners, -1).reshape(-1, len(corners))


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("kinds", ["ss", "su", "uu"])
def test_cgns_zones(rankine, dimension, kinds):
    others = [LINE[::2]] * (dimension - 1)
    halves = [lattice(LINE[:5], *others), lattice(LINE[4:], *others)]
    with new_file(rankine.folder / "grid.cgns") as file:
        base = node(file, "Base", "CGNSBase_t", np.int32([dimension] * 2))
        for number, (kind, block) in enumerate(zip(kinds, halves)):
            if kind == "s":
                add_block(base, f"Zone{number}", block,
                          {"floor": [[5, 1, 5][:dimension], [1] * dimension]})
            else:
                points, cells = cells_of(block)
                zone = add_zone(base, f"Zone{number}", points, {"gas": cells})
                add_condition(zone, "floor", 1 + np.flatnonzero(points[:, 1] == 0))
    settings = {"mesh.file": "grid.cgns", "output.surfaces": ["floor"]}
    case = rankine.case(BLAST)
    if "without the CGNS library" in rankine("check", case, "--set", "mesh.file=grid.cgns").stderr:
        pytest.skip("this build has no CGNS")
    result = rankine.run(case, settings)
    assert result.summary["surfaces"]["floor"]["area"] == pytest.approx(1)
    assert result.same_bits(rankine.run(case, settings, ranks=3))
    assert result.same_bits(run_on(rankine, plot3d(halves)))
