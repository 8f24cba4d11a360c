"""A part of a symmetric problem gives the answer of the whole, and no answer depends on how a mesh
lies or is numbered."""
import numpy as np
import pytest

from array_meshes import PIECES, Mesh, differences, dimension_of, seeded, unit_box
from schemes import DIFFERENCES, ML_WENO

# Small fits are stored as floats, and the weights at a jump magnify their rounding. A scheme's own
# error at a jump is a tenth of the range.
SAME = 1e-4
CELLS = {"quadrilaterals": 10, "triangles": 8, "hexahedra": 5, "prisms": 4, "tetrahedra": 3,
         "pyramids": 3}
VISCOUS = {"equation.name": "navier-stokes", "equation.viscosity": 0.01}
CASE = """
    equation.name = "euler"
    boundary.rest = { on = "*", type = "far-field", density = 1, pressure = 1 }
    time = { end = 1, max_steps = 12 }
"""


def explosions(random, dimension, mirrored=(), matrix=None):
    """Balls of gas, each with a state of its own, that are even about the planes across the
    `mirrored` axes. The `matrix` moves it all."""
    matrix = np.eye(dimension) if matrix is None else matrix

    def combination(row, terms):
        return "(" + " + ".join(f"{float(a)!r}*{term}" for a, term in zip(row, terms)) + ")"

    plain = [combination(column, "xyz") for column in matrix.T]
    place = [f"abs({x})" if k in mirrored else x for k, x in enumerate(plain)]
    states = ["1", "1", *["0"] * dimension]
    for _ in range(3):
        centre = random.uniform(0, 0.6, dimension)
        ball = " + ".join(f"({x} - {c})^2" for x, c in zip(place, centre))
        ball += f" < {random.uniform(0.25, 0.45) ** 2}"
        own = [random.uniform(0.3, 3), random.uniform(2, 20), *random.uniform(-2, 2, dimension)]
        states = [f"({ball} ? {value} : {other})" for value, other in zip(own, states)]
    velocity = [f"{u}*sign({plain[k]})" if k in mirrored else u for k, u in enumerate(states[2:])]
    return {"initial.density": states[0], "initial.pressure": states[1],
            "initial.velocity": [combination(row, velocity) for row in matrix],
            "boundary.rest.velocity": [0] * dimension}


def on_planes(normals):
    return lambda x: "plane" if any(abs(x @ n) < 1e-9 for n in normals) else "far"


def part_and_whole(rankine, mesh, normals, settings, kind="wall", sides=None):
    whole = mesh
    for normal in normals:
        whole = whole.with_image(normal)
    case = rankine.case(CASE)
    part = mesh.write(rankine.folder / "part.su2", on_planes(sides or normals))
    return (rankine.run(case, {**settings, **part, "boundary.plane.type": kind}),
            rankine.run(case, {**settings, **whole.write(rankine.folder / "whole.su2")}))


@pytest.mark.parametrize("viscous", [False, True], ids=["inviscid", "viscous"])
@pytest.mark.parametrize("kind", PIECES)
def test_a_part_of_any_mesh_is_the_whole(rankine, kind, viscous):
    random, dimension = seeded(kind, viscous), dimension_of(kind)
    axes = random.permutation(dimension)[:1 if viscous else 2]
    mesh = unit_box(kind, [CELLS[kind]] * dimension, random).renumbered(random)
    settings = {**explosions(random, dimension, axes), **(VISCOUS if viscous else {})}
    runs = part_and_whole(rankine, mesh, list(np.eye(dimension)[axes]), settings,
                          random.choice(["wall", "symmetry"]))
    assert differences(*runs) < SAME


BENT = ["x + 0.15*y^2*(1 - x/2) + 0.1*x^2", "y*(1 + 0.2*x^2)"]
BOXES = {
    "uniform": (2, {}), "3d": (3, {}), "differences": (2, DIFFERENCES), "viscous": (2, VISCOUS),
    "lines": (2, {"scheme.reconstruction": "weno-z"}), "ml-weno": (2, ML_WENO),
    "stretched": (2, {"mesh.map": ["x", "y + 0.3*y^3"]}), "bent": (2, {"mesh.map": BENT}),
    "bent-viscous": (2, {"mesh.map": BENT, **VISCOUS}), "bent-3d": (3, {"mesh.map": [*BENT, "z"]}),
    "solid": (2, {"mesh.solid": "abs(x - 0.7) < 0.16 && abs(y) < 0.3"}),
    "implicit": (2, {"mesh.map": BENT, **ML_WENO, "time.integrator": "dirk-l3", "time.cfl": 1,
                     "time.max_steps": 3, "time.tolerance": 1e-9}),
    "third-order": (2, {"mesh.map": BENT, **ML_WENO, "scheme.order": 3}),
}


@pytest.mark.parametrize("name", BOXES)
def test_half_a_box_is_the_whole(rankine, name):
    dimension, own = BOXES[name]
    count = 14 if dimension == 2 else 6
    settings = {**explosions(seeded(name), dimension, [1]), **own, "mesh.upper": [1] * dimension}
    case, more = rankine.case(CASE), dimension - 2
    half = rankine.run(case, {**settings, "mesh.cells": count, "boundary.bottom.type": "wall"})
    whole = rankine.run(case, {**settings, "mesh.lower": [0, -1] + [0] * more,
                               "mesh.cells": [count, 2 * count] + [count] * more})
    if "mesh.map" in own or "mesh.solid" in own:
        assert differences(half, whole) < SAME
    else:
        for field, values in half.fields.items():
            upper = np.split(whole.fields[field], 2, axis=more)[1]
            assert np.abs(upper - values).max() < SAME * np.ptp(values)


@pytest.mark.parametrize("kind", ["triangles", "prisms"])
def test_an_eighth_between_oblique_planes_is_the_whole(rankine, kind):
    random, dimension = seeded(kind), dimension_of(kind)
    skew = np.eye(dimension)
    skew[:2, 1] = 0.7
    mesh = unit_box(kind, [CELLS[kind]] * dimension, random).moved(skew)
    diagonal, (x, y) = np.array([1, -1, 0][:dimension]) / np.sqrt(2), np.eye(dimension)[:2]
    ring = "abs(x) + 0.5*abs(y) < 0.7 || abs(y) + 0.5*abs(x) < 0.7"
    settings = {"initial.density": f"{ring} ? 2 : 1", "initial.pressure": f"{ring} ? 9 : 1"}
    runs = part_and_whole(rankine, mesh, [diagonal, x, y], settings, sides=[diagonal, y])
    assert differences(*runs) < SAME


def test_a_slab_one_cell_thick_is_an_endless_one(rankine):
    settings = {**explosions(seeded("slab"), 2), **ML_WENO, "mesh.cells": [10, 10, 1],
                "mesh.upper": [1, 1, 0.1], "boundary.rest.velocity": [0, 0, 0]}
    settings["initial.velocity"].append(0)
    case = rankine.case(CASE)
    assert differences(
        rankine.run(case, {**settings, "boundary.ends.on": ["back", "front"],
                           "boundary.ends.type": "symmetry"}),
        rankine.run(case, {**settings, "mesh.periodic": [False, False, True]})) < SAME


@pytest.mark.parametrize("body", ["wall", "no-slip"])
def test_half_a_wedge_is_the_whole(rankine, body):
    """The body's flat face meets the plane at a slight angle, so the plane must be named."""
    mesh = unit_box("triangles", [12, 8], seeded(body), shake=0)
    x, y = mesh.points.T
    mesh = Mesh(np.column_stack([x, y + (1 - y) * 0.3 * np.maximum(x - 1 / 3, 0)]), mesh.cells)

    def side_of(x):
        return "plane" if x[1] == 0 else "body" if abs(x[1]) < 0.3 * x[0] - 0.099 else "far"

    case = rankine.case(CASE)
    settings = {"initial.density": 1, "initial.pressure": 1, "initial.velocity": [3, 0],
                "boundary.body.type": body, "time.max_steps": 30, **VISCOUS}
    half = mesh.write(rankine.folder / "half.su2", side_of)
    whole = mesh.with_image([0, 1]).write(rankine.folder / "whole.su2", side_of)
    assert differences(rankine.run(case, {**settings, **half, "boundary.plane.type": "symmetry"}),
                       rankine.run(case, {**settings, **whole})) < SAME


@pytest.mark.parametrize("motion", ["renumbered", "mirrored", "turned"])
@pytest.mark.parametrize("kind", PIECES)
def test_a_mesh_may_lie_anyhow(rankine, kind, motion):
    random, dimension = seeded(kind, motion), dimension_of(kind)
    mesh = unit_box(kind, [CELLS[kind] + 1] * dimension, random)
    matrix = {"renumbered": np.eye(dimension),
              "mirrored": np.diag(random.permutation([-1.0, 1, 1][:dimension])),
              "turned": np.linalg.qr(random.normal(size=(dimension, dimension)))[0]}[motion]

    def run(name, moved, by):
        def side_of(x):
            x = x @ by
            return "wall" if x[0] < 1e-9 else "open" if x[1] < 1e-9 else "far"

        return rankine.run(rankine.case(CASE), {
            **explosions(seeded(kind), dimension, matrix=by), "boundary.wall.type": "wall",
            "boundary.open.type": "outflow", **moved.write(rankine.folder / name, side_of)})

    assert differences(run("first.su2", mesh, np.eye(dimension)),
                       run("second.su2", mesh.moved(matrix).renumbered(random), matrix),
                       matrix) < SAME


@pytest.mark.parametrize("kind", ["triangles", "tetrahedra"])
def test_mirrors_keep_the_bits_on_any_rank_count(rankine, kind):
    random, dimension = seeded(kind), dimension_of(kind)
    matrix = np.linalg.qr(random.normal(size=(dimension, dimension)))[0]
    mesh = unit_box(kind, [24, 16] if dimension == 2 else [14, 2, 2], random).moved(matrix)
    settings = {**explosions(random, dimension, matrix=matrix), "time.max_steps": 4,
                **mesh.write(rankine.folder / "mesh.su2", on_planes(matrix.T)),
                "boundary.plane.type": "wall"}
    case = rankine.case(CASE)
    assert rankine.run(case, settings).same_bits(rankine.run(case, settings, ranks=3))
