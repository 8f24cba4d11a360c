"""What a run leaves in its folder, with snapshots read by VTK's own reader."""
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkCellLocator
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOHDF import vtkHDFReader

from gmsh_meshes import CUBE, make_mesh
from samples import GAS, contents, series, table

WEIGHTS = np.array([1, 10, 100])


def marked(dimension, mesh):
    """A case whose values give their place: only the pressure is not linear in the unknowns."""
    velocity = ["1 + x", "2 + y", "3 + z"][:dimension]
    return f'''
        equation.name = "euler"
        mesh = {{{mesh}}}
        initial.density = "1 + x + 10*y + 100*z"
        initial.velocity = {[f"({part})/(1 + x + 10*y + 100*z)" for part in velocity]}
        initial.pressure = 1000
        boundary.all = {{on = "*", type = "outflow"}}
        time.max_steps = 0'''


def read(path):
    reader = vtkHDFReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutputDataObject(0)


def centroid(corners, dimension):
    if dimension != 2:  # Segments, tetrahedra and bricks.
        return corners.mean(axis=0)
    following = np.roll(corners, -1, axis=0)
    areas = np.cross(corners, following)[:, 2]
    return areas @ (corners + following) / (3 * areas.sum())


LINE = "lower = [0.5], upper = [2], cells = [11]"
PLANE = "lower = [0.5, 0.25], upper = [2, 1], cells = [11, 7]"
SPACE = "lower = [0.5, 0.25, 1], upper = [2, 1, 3], cells = [10, 4, 5]"
# Dimension, keys of [mesh], cells, and volume.
MESHES = {
    "line": (1, LINE, 11, 1.5),
    "plane": (2, PLANE, 77, 1.125),
    "space": (3, SPACE, 200, 2.25),
    "one row": (2, "upper = [2, 1], cells = [11, 1]", 11, 2),
    "perturbed line": (1, LINE + ", perturb = 0.3", 11, 1.5),
    "perturbed plane": (2, PLANE + ", perturb = 0.2", 77, 1.125),
    "stretched space": (3, SPACE + ', map = ["x^2", "y", "z"]', 200, 5.625),
    "solid": (2, 'upper = [11, 7], cells = [11, 7], solid = "x > 6 && y < 2"', 67, 67),
    "triangles": (2, PLANE + ', type = "triangles"', 154, 1.125),
    "polygons": (2, PLANE + ', type = "polygons"', 77, 1.125),
    "tetrahedra": (3, 'file = "mesh.msh"', None, 1),
}


@pytest.mark.parametrize("name", MESHES)
def test_vtk_finds_each_value_at_its_place(rankine, name):
    dimension, mesh, count, volume = MESHES[name]
    if name == "tetrahedra":
        make_mesh(rankine.folder, CUBE, "-3")
    case = rankine.case(marked(dimension, mesh))
    result = rankine.run(case)
    assert rankine.run(case, ranks=3).snapshot.read_bytes() == result.snapshot.read_bytes()

    grid = read(result.snapshot)
    assert grid.GetNumberOfCells() == (count or result.summary["cells"])
    centres = np.array([centroid(vtk_to_numpy(grid.GetCell(i).GetPoints().GetData()), dimension)
                        for i in range(grid.GetNumberOfCells())])
    density, velocity, pressure = (vtk_to_numpy(grid.GetCellData().GetArray(field))
                                   for field in ("density", "velocity", "pressure"))
    assert density.dtype == np.float64
    np.testing.assert_allclose(density, 1 + centres @ WEIGHTS, rtol=1e-12)
    momentum = np.where(np.arange(3) < dimension, centres + [1, 2, 3], 0)
    np.testing.assert_allclose(density[:, None] * velocity, momentum, rtol=1e-12)
    np.testing.assert_allclose(pressure, np.full(len(centres), 1000), rtol=1e-3)

    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    measure = sizes.GetOutput().GetCellData().GetArray(["Length", "Area", "Volume"][dimension - 1])
    assert vtk_to_numpy(measure).min() > 0
    assert vtk_to_numpy(measure).sum() == pytest.approx(volume)
    if name in ("line", "plane", "space", "solid"):
        assert (np.lexsort(centres.round(9).T) == np.arange(count)).all(), "x runs fastest"


def test_a_scalar_and_its_table_in_one_dimension(rankine):
    result = rankine.run("sine-wave", {"mesh.cells": [20]}, ranks=3)
    rows = table(result.snapshot.with_suffix(".csv"))
    assert [row["x"] for row in rows] == pytest.approx(np.arange(0.05, 2, 0.1))
    values = vtk_to_numpy(read(result.snapshot).GetCellData().GetArray("u"))
    assert [row["u"] for row in rows] == list(values)
    error = np.abs(values - [row["exact_u"] for row in rows])
    assert result.summary["errors"]["u"] == pytest.approx(
        {"l1": 0.1 * error.sum(), "l2": np.sqrt(0.1 * error @ error), "linf": error.max()})


@pytest.mark.parametrize("ranks", [1, 3])
def test_series_history_probes_and_summary_agree(rankine, ranks):
    result = rankine.run(rankine.case(GAS), {"output.snapshots": 4,
                                             "output.probes": [[0.05, 0.05], [1.15, 0.85]]},
                         ranks=ranks)
    summary, fields = result.summary, result.fields
    names, times = zip(*series(result.folder))
    assert names == tuple(f"solution_{i:04}.vtkhdf" for i in range(5))
    assert times == pytest.approx([0, 0.025, 0.05, 0.075, 0.1], abs=1e-16)
    assert set(contents(result.folder)) == {
        *names, "solution.vtkhdf.series", "solution.hdf.series", "checkpoint.h5", "case.toml",
        "history.csv", "probes.csv", "summary.json"}

    history = table(result.folder / "history.csv")
    assert [row["step"] for row in history] == list(range(summary["steps"] + 1))
    assert set(times) <= {row["time"] for row in history}
    assert np.cumsum([row["dt"] for row in history]) == pytest.approx([r["time"] for r in history])
    assert history[0]["total_density"] == summary["totals"]["initial"]["density"]
    assert history[-1]["total_density"] == summary["totals"]["final"]["density"]
    assert history[-1]["total_density"] == pytest.approx(0.01 * fields["density"].sum(), rel=1e-13)
    for name in ("density", "pressure"):
        extrema = {"min": fields[name].min(), "max": fields[name].max()}
        assert summary["fields"][name] == pytest.approx(extrema, rel=1e-14)
        assert history[-1][f"max_{name}"] == summary["fields"][name]["max"]

    probes = table(result.folder / "probes.csv")
    assert [row["time"] for row in probes] == [row["time"] for row in history]
    assert probes[-1]["density_0"] == fields["density"][0, 0]
    assert probes[-1]["velocity_y_1"] == fields["velocity"][8, 11, 1]

    expected = {"format": 1, "status": "finished", "time": 0.1, "rejected_steps": 0, "cells": 130,
                "ranks": ranks, "residuals": 4 * summary["steps"], "newton_iterations": 0,
                "linear_iterations": 0, "last_snapshot": names[-1]}
    assert {key: summary[key] for key in expected} == expected
    seconds = summary["seconds"]
    assert 0 < seconds["setup"] + seconds["stepping"] + seconds["output"] <= seconds["total"]
    assert summary["ns_per_cell_stage"] == pytest.approx(
        1e9 * seconds["stepping"] * ranks / (130 * summary["residuals"]))
    assert summary["peak_memory_bytes"] > 1e7 * ranks and summary["simd"]
    assert 0 <= summary["skipped_fraction"] <= 1 and 0 <= summary["limited_fraction"] <= 1


def test_a_coarse_run_after_a_fine_one_leaves_nothing_of_it(rankine):
    fine = rankine.run("sod", {"output.snapshots": 5, "output.probes": [[0.5]],
                               "output.checkpoint_minutes": 0.001}, output="shared")
    (fine.folder / "notes.txt").write_text("mine")
    rankine.run("sod", {"mesh.cells": [20]}, "--overwrite", output="shared")
    reused, fresh = contents(fine.folder), contents(rankine.run("sod", {"mesh.cells": [20]}).folder)
    assert reused.pop("notes.txt") == b"mine" and reused.keys() == fresh.keys()
    for name in fresh.keys() - {"summary.json", "checkpoint.h5"}:  # Those two hold timings.
        assert reused[name] == fresh[name], name


@pytest.mark.parametrize("ranks", [1, 5])
def test_a_compact_snapshot_of_rough_data(rankine, ranks):
    case = rankine.case('''
        equation.name = "euler"
        mesh = {upper = [1.3, 0.7], cells = [150, 110]}
        initial.density = "2 + sin(997*x*y)"
        initial.velocity = ["sin(811*x*x + 53*y)", "cos(613*y*y + 71*x)"]
        initial.pressure = "2 + cos(733*x*y)"
        boundary.all = {on = "*", type = "wall"}
        time.max_steps = 0''')
    full, compact = rankine.run(case), rankine.run(case, {"output.compact": True}, ranks=ranks)
    assert compact.snapshot.stat().st_size <= 24 * 150 * 110
    for name, values in full.fields.items():
        assert compact.fields[name].tobytes() == values.astype("f4").tobytes()
    assert (compact.centres == full.centres).all()


@pytest.mark.parametrize("seed", range(4))
def test_compact_snapshots_of_small_meshes_on_many_ranks(rankine, seed):
    random = np.random.default_rng(seed)
    name = random.choice(["line", "solid", "triangles", "polygons"])
    case = rankine.case(marked(*MESHES[name][:2]))
    one, many = (rankine.run(case, {"output.compact": True}, ranks=ranks)
                 for ranks in (1, 3 if name == "line" else int(random.integers(2, 7))))
    assert one.same_bits(many) and (one.centres == many.centres).all()


@pytest.mark.parametrize("name", MESHES)
def test_a_line_has_the_cells_that_it_crosses(rankine, name):
    dimension, mesh = MESHES[name][:2]
    if name == "tetrahedra":
        make_mesh(rankine.folder, CUBE, "-3")
    case = rankine.case(marked(dimension, mesh))
    centres = rankine.run(case).centres
    ends = centres[[np.argmin(centres @ WEIGHTS), np.argmax(centres @ WEIGHTS)]]
    one, many = (rankine.run(case, {"output.lines": [ends[:, :dimension].tolist()]}, ranks=ranks)
                 for ranks in (1, 3))
    (file,) = one.folder.glob("line_0_*.csv")
    assert file.read_text() == (many.folder / file.name).read_text()
    rows = table(file)
    places = np.array([[row[axis] for axis in "xyz"] for row in rows])
    distances = np.array([row["distance"] for row in rows])
    assert len(rows) > 3 and (np.diff(distances) > 0).all()
    direction = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
    np.testing.assert_allclose(places, ends[0] + distances[:, None] * direction, atol=1e-12)
    grid = read(one.snapshot)
    locator = vtkCellLocator()
    locator.SetDataSet(grid)
    locator.BuildLocator()
    density = one.fields["density"].ravel()
    assert [row["density"] for row in rows] == [density[locator.FindCell(x)] for x in places]


@pytest.mark.parametrize("seed", range(4))
def test_a_line_finds_thin_cells_along_a_curved_wall(rankine, seed):
    depth = [1] * (seed % 2)
    radius = "(1 + sinh(9*x)/sinh(9))"
    angle = np.random.default_rng(seed).uniform(0, 1) if seed > 1 else 0.5  # in a face
    ends = [[r * np.cos(angle), r * np.sin(angle), *(r / 3 for _ in depth)] for r in (0.99, 1.01)]
    result = rankine.run(rankine.case(f'''
        equation = {{name = "advection", velocity = {[1, 0, *depth]}}}
        mesh.upper = {[1, 1, *depth]}
        mesh.cells = {[30, 8, *depth]}
        mesh.map = {[f"{radius}*cos(y)", f"{radius}*sin(y)", *("z" for _ in depth)]}
        initial.u = "sqrt(x^2 + y^2) - 1"
        boundary.all = {{on = "*", type = "outflow"}}
        scheme.reconstruction = "ml-weno"
        time.max_steps = 0'''), {"output.lines": [ends]})
    rows = table(result.folder / "line_0_0000.csv")
    assert len(rows) == 15  # the cells below a radius of 1.01
    for row in rows[:-1]:
        assert row["u"] == pytest.approx(np.hypot(row["x"], row["y"]) - 1, rel=0.01)
