"""Runs that start from a snapshot, a checkpoint or NumPy's arrays."""
import math
import re

import numpy as np
import pytest

from conftest import ROOT
from gmsh_meshes import CUBE, FLUID, SIDES, SQUARE, make_mesh

WAVE = "2 + sin(3*x + 2*y + z)"
STEP = "x + 0.3*y + 0.2*z < 0.53 ? 8 : 0.01"


def gas(mesh, density=WAVE, initial=None, more=""):
    """A case that takes no step. Its exact solution is the state that `density` makes."""
    state = f'density = "{density}", pressure = "{density}"'
    return f'''
        equation.name = "euler"
        mesh = {{{mesh}}}
        initial = {{{state if initial is None else f'file = "{initial}"'}}}
        exact = {{{state}}}
        boundary.all = {{on = "*", type = "wall"}}
        time.max_steps = 0
        {more}'''


def moved(rankine, old, new, density=WAVE, ranks=1, more=("", "")):
    source = rankine.run(rankine.case(gas(old, density, more=more[0])))
    return source, rankine.run(rankine.case(gas(new, density, source.folder, more[1])), ranks=ranks)


def box(cells, more=""):
    return f"upper = {[1] * len(cells)}, cells = {list(cells)}{more}"


TRIANGLES, POLYGONS = ', type = "triangles"', ', type = "polygons"'
BENT = ', map = ["x + 0.05*sin(2*pi*x)*sin(pi*y)", "y + 0.1*y*(1 - y)"]'
POINTS = 'scheme.method = "finite-difference"'
FIRST_ORDER = 'scheme.reconstruction = "constant"'  # which is quick to set up
# The dimension, the old and new meshes' keys, and the old and new cases' other keys.
PAIRS = {
    "lines": (1, ", perturb = 0.2", "", ("", "")),
    "boxes": (2, "", "", ("", "")),
    "box to triangles": (2, "", TRIANGLES, ("", "")),
    "triangles to polygons": (2, TRIANGLES, POLYGONS, ("", "")),
    "map to box": (2, BENT, "", ("", "")),
    "points to volumes": (2, "", "", (POINTS, "")),
    "volumes to points": (2, "", "", ("", POINTS)),
    "bricks": (3, "", "", ("", "")),
}


@pytest.mark.parametrize("pair", PAIRS)
def test_a_smooth_field_keeps_fifth_order(rankine, pair):
    dimension, old, new, more = PAIRS[pair]
    errors = [moved(rankine, box([n] * dimension, old), box([3 * n // 2 + 1] * dimension, new),
                    more=more)[1].error() for n in ((8, 16) if dimension == 3 else (16, 32))]
    assert math.log2(errors[0] / errors[1]) > 4.6, errors


@pytest.mark.parametrize("kind", ["", TRIANGLES, BENT])
@pytest.mark.parametrize("speed", [0.01, 2])
def test_so_does_shear_at_uniform_pressure(rankine, kind, speed):
    shear = {f"{table}.velocity": [f"{speed}*sin(2*y + x)", 0] for table in ("initial", "exact")}
    errors = []
    for cells in (12, 24):
        source = rankine.run(rankine.case(gas(box([cells] * 2, kind), "1")), shear)
        result = rankine.run(rankine.case(gas(box([2 * cells] * 2), "1")),
                             {**shear, "initial.file": str(source.folder)})
        errors.append(result.summary["errors"]["velocity"]["l1"])
    assert math.log2(errors[0] / errors[1]) > 4.5, errors


@pytest.mark.parametrize("left, right", [((1, 0, 1), (0.125, 0, 0.1)), ((1, 0, 1000), (1, 0, 0.01)),
                                         ((1, 5, 0.01), (1, -5, 0.01))], ids=str)
def test_computed_shocks_get_no_new_extremum(rankine, left, right):
    density, speed, pressure = (f"x < 0.5 ? {a} : {b}" for a, b in zip(left, right))
    source = rankine.run("sod", {"initial.density": density, "initial.velocity": [speed],
                                 "initial.pressure": pressure, "mesh.cells": [60],
                                 "time.max_steps": 25})
    result = rankine.run("sod", {"initial.file": str(source.folder), "mesh.cells": [420],
                                 "time.max_steps": 0})
    for name, before in source.fields.items():
        after, slack = result.fields[name], 2e-3 * np.ptp(before)
        assert before.min() - slack <= after.min() and after.max() <= before.max() + slack, name
    assert result.fields["pressure"].min() > 0.9 * source.fields["pressure"].min()


@pytest.mark.parametrize("density", [WAVE, STEP], ids=["wave", "step"])
@pytest.mark.parametrize("old, new", [((20,), (60,)), ((12, 9), (24, 27)), ((24, 27), (12, 9)),
                                      ((12, 9), (17, 5)), ((5, 6, 4), (10, 12, 8))], ids=str)
def test_boxes_keep_their_totals(rankine, old, new, density):
    source, result = moved(rankine, box(old), box(new), density)
    for name in ("density", "energy"):
        assert result.summary["totals"]["initial"][name] == pytest.approx(
            source.summary["totals"]["final"][name], rel=1e-13)


def random_mesh(random):
    kind = random.choice(["", ", perturb = 0.2", TRIANGLES, POLYGONS, BENT])
    return box(random.integers(9, 25, 2).tolist(), kind)


@pytest.mark.parametrize("seed", range(6))
def test_a_jump_gets_no_new_extremum_and_ranks_change_no_bit(rankine, seed):
    random = np.random.default_rng(seed)
    old, new = random_mesh(random), random_mesh(random)
    source, result = moved(rankine, old, new, STEP)
    for name in ("density", "pressure"):
        before, after = source.fields[name], result.fields[name]
        assert before.min() * (1 - 1e-5) <= after.min() and after.max() <= before.max() * (1 + 1e-5)
    ranks = int(random.integers(2, 5))
    assert rankine.run(result.folder / "case.toml", ranks=ranks).same_bits(result)


SPOT = "(x - 0.52)^2 + (y - 0.47)^2 + (z - 0.5*(z > 0))^2 < {}^2 ? 1000 : 1"


def assert_keeps_energy(source, result):
    """But for the quadrature of cells that keep their full polynomial."""
    assert result.summary["totals"]["initial"]["energy"] == pytest.approx(
        source.summary["totals"]["final"]["energy"], rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_a_small_hot_spot_keeps_its_energy_on_any_straight_mesh(rankine, seed):
    random = np.random.default_rng(seed)
    kinds = ["", ", perturb = 0.2", TRIANGLES, POLYGONS, TRIANGLES + ", axisymmetric = true"]
    old = kinds[seed % 5]
    new = ", axisymmetric = true" if "axi" in old else random.choice(kinds[1:4])
    if seed == 5:
        old, new = TRIANGLES + ", periodic = true", POLYGONS + ", periodic = true"
    assert_keeps_energy(*moved(
        rankine, box([40, 37], old), box(random.integers(6, 50, 2).tolist(), new),
        SPOT.format(0.03), ranks=1 + seed % 3, more=(FIRST_ORDER, FIRST_ORDER)))


@pytest.mark.parametrize("old, new, more", [
    (box([9] * 3), 'file = "mesh.msh"', FIRST_ORDER), ('file = "mesh.msh"', box([6] * 3), ""),
    (box([40, 37]), box([13, 11]), POINTS)], ids=["to tetrahedra", "from them", "to points"])
def test_it_does_in_3d_and_at_points_too(rankine, old, new, more):
    make_mesh(rankine.folder, CUBE.replace("0.4", "0.2"), "-3")
    assert_keeps_energy(*moved(rankine, old, new, SPOT.format(0.1), 2, (FIRST_ORDER, more)))


def test_points_that_miss_a_smooth_peak_get_a_warning(rankine):
    peak = "1 + 100*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.2^2)"
    coarse, fine = (moved(rankine, box([60, 60]), box([n, n]), peak, more=("", POINTS))[1].process
                    for n in (3, 20))
    assert "the total energy is" in coarse.stderr and not fine.stderr


def test_a_folder_whose_run_went_on_gets_a_warning(rankine):
    for snapshots in (0, 1):
        folder = rankine.run("sod", {"output.snapshots": snapshots}).folder
        started = rankine.run("sod", {"initial.file": str(folder)}, ranks=2).process
        assert f"solution_000{snapshots}.vtkhdf" in started.stdout
        for process in (started, rankine("diff", folder, folder)):
            assert ("is older than" in process.stderr) == (snapshots == 0)


@pytest.mark.parametrize("way", [1, -1], ids=["from", "to"])
def test_tetrahedra_and_bricks(rankine, way):
    errors = []
    for cells in (6, 12):
        make_mesh(rankine.folder, CUBE.replace("0.4", str(1.2 / cells)), "-3")
        meshes = ['file = "mesh.msh"', box([cells] * 3)][::way]
        errors.append(moved(rankine, *meshes, ranks=2, more=(FIRST_ORDER, FIRST_ORDER))[1].error())
    assert math.log2(errors[0] / errors[1]) > 4, errors


@pytest.mark.parametrize("file", ["", "solution_0001.vtkhdf", "checkpoint.h5"])
@pytest.mark.parametrize("mesh", [box([14, 11]), box([9, 8], BENT), box([9, 8], POLYGONS),
                                  'file = "mesh.msh"'])
def test_the_same_mesh_gets_the_same_state(rankine, mesh, file):
    make_mesh(rankine.folder, SQUARE + SIDES + FLUID, "-2")
    source = rankine.run(rankine.case(gas(mesh)), {"time.max_steps": 3})
    result = rankine.run(rankine.case(gas(mesh, initial=source.folder / file)), ranks=2)
    assert result.summary["time"] == 0
    for name, values in source.fields.items():
        np.testing.assert_allclose(result.fields[name], values, rtol=1e-13, atol=1e-15)


PAIRED = """boundary.left = {type = "periodic", partner = "right"}
            boundary.top = {type = "periodic", partner = "bottom"}"""


@pytest.mark.parametrize("mesh, more", [
    ('file = "mesh.msh"', PAIRED), (box([9, 8], POLYGONS + ", periodic = [true, true]"), ""),
    (box([9, 7], TRIANGLES + ", periodic = [true, false], perturb = 0.2"), "")])
def test_a_periodic_mesh_gets_the_same_state_though_its_vertices_move(rankine, mesh, more):
    path = make_mesh(rankine.folder, SQUARE + SIDES + FLUID, "-2", "-format", "msh22")
    random = np.random.default_rng(2)
    path.write_text(re.sub(  # as if written with six digits
        r"(?m)^(\d+) (\S+) (\S+) 0$(?=[^$]*\$EndNodes)", lambda row: "{} {} {} 0".format(
            row[1], *(float(x) + random.uniform(-1e-6, 1e-6) for x in row.group(2, 3))),
        path.read_text()))

    def case(**keys):
        text = gas(mesh, more=more, **keys)
        return rankine.case(re.sub("boundary.all.*", "", text) if more else text)

    source = rankine.run(case(density=STEP))
    result = rankine.run(case(initial=source.folder / "checkpoint.h5"), ranks=2)
    np.testing.assert_allclose(result.fields["density"], source.fields["density"], rtol=1e-13)


def arrays(shape):
    random = np.random.default_rng(1)
    return {"density": random.uniform(1, 2, shape), "pressure": random.uniform(1, 2, shape),
            "velocity": random.uniform(-1, 1, (*shape, 3)) * [1, 1, 0]}


@pytest.mark.parametrize("way", ["plain", "compressed", "fortran", "single", "big-endian", "2D"])
@pytest.mark.parametrize("mesh, shape", [(box([7, 9]), (9, 7)), (box([7, 9], TRIANGLES), (126,))])
def test_arrays_as_numpy_saves_them(rankine, mesh, shape, way):
    change = {"fortran": np.asfortranarray, "single": lambda a: a.astype("f4"),
              "big-endian": lambda a: a.astype(">f8")}.get(way, lambda a: a)
    fields = {name: change(values) for name, values in arrays(shape).items()}
    saved = {**fields, "velocity": fields["velocity"][..., :2]} if way == "2D" else fields
    (np.savez_compressed if way == "compressed" else np.savez)(rankine.folder / "a.npz", **saved)
    result = rankine.run(rankine.case(gas(mesh, initial="a.npz")), ranks=3)
    for name, values in fields.items():
        np.testing.assert_allclose(result.fields[name], values, rtol=1e-13)


def refusal(rankine, case, *arguments, ranks=2):
    result = rankine.run(case, None, *arguments, ranks=ranks, status=2)
    (message,) = [line for line in result.process.stderr.splitlines() if line.startswith("rankine")]
    return message


def spoilt(name, value):
    fields = arrays((9, 7))
    fields[name][8, 2] = value
    return fields


@pytest.mark.parametrize("fields, words", [
    (arrays((7, 9)), ["density", "(7, 9)", "(9, 7)"]),
    ({"density": np.ones((9, 7)), "velocity": np.zeros((9, 7, 3))}, ["no field pressure"]),
    (spoilt("pressure", -1), ["pressure", "[8, 2]"]),
    (spoilt("density", np.nan), ["density", "[8, 2]"]),
    ({**arrays((9, 7)), "temperature": np.ones((9, 7))}, ["disagree"]),
    (spoilt("velocity", 1), ["velocity", "more components"]),
    ({**arrays((9, 7)), "density": np.full((9, 7), 1, object)}, ["density", "pickle"]),
], ids=["shape", "missing", "negative", "nan", "gas law", "third component", "objects"])
def test_bad_arrays_are_named(rankine, fields, words):
    np.savez(rankine.folder / "a.npz", **fields)
    message = refusal(rankine, rankine.case(gas(box([7, 9]), initial="a.npz")))
    assert all(word in message for word in ["initial.file", *words]), message


def test_bad_files_are_named(rankine):
    source = rankine.run(rankine.case(gas(box([8, 8]))))
    np.savez(rankine.folder / "a.npz", **arrays((8, 8)))
    for name, file in ("cut.vtkhdf", source.snapshot), ("cut.npz", rankine.folder / "a.npz"):
        (rankine.folder / name).write_bytes(file.read_bytes()[:1500])
    for mesh, file, words in [("upper = [2, 1], cells = [8, 8]", source.folder, "outside the mesh"),
                              ("lower = [0.5, 0], upper = [1.5, 1], cells = [8, 8], "
                               "periodic = [true, false]", source.folder, "outside the mesh"),
                              (box([8]), source.folder, "is in 2D"),
                              (box([8, 8]), "absent.npz", "absent.npz"),
                              (box([8, 8]), "case0.toml", "neither a snapshot"),
                              (box([8, 8]), "cut.vtkhdf", "cut.vtkhdf"),
                              (box([8, 8]), "cut.npz", "cut.npz")]:
        assert words in refusal(rankine, rankine.case(gas(mesh, initial=file)))


def test_restart_points_here(rankine):
    source = rankine.run(rankine.case(gas(box([8, 8]))))
    for cells, file in (8, source.snapshot), (16, source.folder / "checkpoint.h5"):
        case = rankine.case(gas(box([cells, 8])))
        assert "initial.file" in refusal(rankine, case, "--restart", file)


def test_a_restart_needs_the_file_no_more(rankine):
    np.savez(rankine.folder / "a.npz", **arrays((9, 7)))
    case = rankine.case(gas(box([7, 9]), initial="a.npz"))
    whole = rankine.run(case, {"time.max_steps": 6})
    rankine.run(case, {"time.max_steps": 3}, output="parts")
    (rankine.folder / "a.npz").unlink()
    assert rankine.run(case, {"time.max_steps": 6}, "--restart", output="parts").same_bits(whole)


def test_a_compact_snapshot_starts_a_run_at_its_bounds_and_near_a_vacuum(rankine):
    for case, settings in [("sod", {"initial.pressure": "x < 0.5 ? 1 : 1e-50"}),
                           ("sine-wave", {"initial.u": "x < 1 ? 0.7 : 0.8",
                                          "scheme.bounds": [0.7, 0.8]})]:
        settings = {**settings, "time.max_steps": 0}
        source = rankine.run(case, {**settings, "output.compact": True})
        result = rankine.run(case, {**settings, "initial.file": str(source.folder)})
        for name, values in rankine.run(case, settings).fields.items():
            np.testing.assert_allclose(result.fields[name], values, rtol=3e-7)


@pytest.mark.parametrize("cells", [10, 14])
def test_a_closed_steady_flow_has_its_own_cases_mass(rankine, cells):
    case = rankine.case('''
        equation = {name = "navier-stokes", viscosity = 0.01}
        mesh = {upper = [1, 1], cells = [10, 10]}
        initial = {density = 1, temperature = 1}
        boundary.top = {type = "no-slip", velocity = [0.3, 0], temperature = 1}
        boundary.rest = {on = "*", type = "no-slip"}
        time.steady = true''')
    denser = {"initial.density": 2, "mesh.cells": [cells] * 2}
    cold = rankine.run(case, denser)
    warm = rankine.run(case, {**denser, "initial.file": str(rankine.run(case).folder)})
    assert warm.summary["totals"]["final"]["density"] == pytest.approx(2)
    np.testing.assert_allclose(warm.fields["velocity"], cold.fields["velocity"], atol=1e-3)


def test_second_order_is_a_start_for_a_steady_run(rankine):
    coarse = {"mesh.file": str(make_mesh(rankine.folder, (ROOT / "cases/naca0012.geo").read_text(),
                                         "-2", "-setnumber", "h", "0.02"))}
    look = rankine.run("naca0012", {**coarse, "scheme.order": 2, "time.residual": 1e-4})
    cold, warm = (rankine.run("naca0012", {**coarse, **start}).summary
                  for start in ({}, {"initial.file": str(look.folder)}))
    lift = cold["surfaces"]["airfoil"]["lift"]
    assert look.summary["surfaces"]["airfoil"]["lift"] == pytest.approx(lift, rel=0.1)
    assert warm["surfaces"]["airfoil"]["lift"] == pytest.approx(lift, rel=0.01)
    assert warm["steps"] < cold["steps"]


def test_a_coarse_aerofoil_halves_the_iterations_of_a_fine_one(rankine):
    geometry = (ROOT / "cases/naca0012.geo").read_text()
    meshes = (make_mesh(rankine.folder, geometry, "-2", "-setnumber", "h", h, name=f"{h}.msh")
              for h in ("0.02", "0.012"))
    coarse, fine = ({"mesh.file": str(mesh)} for mesh in meshes)
    guess = {"initial.file": str(rankine.run("naca0012", coarse).folder)}
    cold, warm = (rankine.run("naca0012", {**fine, **start}).summary for start in ({}, guess))
    assert warm["steps"] <= cold["steps"] / 2
    assert warm["residual"]["final"] <= 1e-6 * cold["residual"]["initial"]
    assert warm["surfaces"]["airfoil"]["lift"] == pytest.approx(
        cold["surfaces"]["airfoil"]["lift"], rel=1e-3)
