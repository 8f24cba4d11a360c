"""No shock or contact makes a new extremum, on any kind of mesh, and smooth flow pays nothing.

RANKINE_SHOCKS=100 tries more random shocks."""
import math
import os
import random

import numpy as np
import pytest

from exact_riemann import RiemannProblem, State
from samples import table
from schemes import DIFFERENCES, ML_WENO, PERTURBED, POLYGONS, TRIANGLES

IMPLICIT = {"time.integrator": "dirk-l3", "time.cfl": 0.5}
KINDS = {  # the cells along each axis, and the settings
    "line": ([100], {}),
    "line-differences": ([100], DIFFERENCES),
    "line-ml-weno": ([100], ML_WENO),
    "line-implicit": ([40], IMPLICIT),
    "box": ([28, 28], {}),
    "box-by-lines": ([20, 20], {"scheme.reconstruction": "weno-z"}),
    "perturbed": ([20, 20], PERTURBED),
    "mapped": ([20, 20], {"mesh.map": ["x + 0.05*sin(2*pi*y)", "y*(1 + y)/2"]}),
    "differences": ([28, 28], DIFFERENCES),
    "triangles": ([14, 14], TRIANGLES),
    "triangles-swenoz": ([14, 14], {**TRIANGLES, "scheme.reconstruction": "swenoz-ao"}),
    "triangles-order-2": ([14, 14], {**TRIANGLES, "scheme.order": 2}),
    "polygons": ([20, 20], POLYGONS),
    "cube": ([10, 10, 10], {}),
    "cube-differences": ([12, 12, 12], DIFFERENCES),
    "cube-perturbed": ([8, 8, 8], PERTURBED),
    "cube-order-2": ([8, 8, 8], {**PERTURBED, "scheme.order": 2}),
}
SEEDS = range(int(os.environ.get("RANKINE_SHOCKS", 4)))


def least(result, field):
    """Over all cells and steps."""
    return min(row[f"min_{field}"] for row in table(result.folder / "history.csv"))


def gas(rankine, settings):
    return rankine.run(rankine.case('equation.name = "euler"'), settings)


def behind_shock(mach, gamma=1.4):
    """The ratios of density and pressure, by Rankine and Hugoniot."""
    return ((gamma + 1) * mach**2 / ((gamma - 1) * mach**2 + 2),
            (2 * gamma * mach**2 - gamma + 1) / (gamma + 1))


def plane_shock(mach, drift, normal, gamma, ahead):
    """It moves along `normal` at `drift`. Ahead of it the pressure and the speed of sound are 1."""
    compression, pressure = behind_shock(mach, gamma)
    return {"equation.gamma": gamma, "define.ahead": ahead,
            "initial.density": f"ahead ? {gamma} : {gamma * compression}",
            "initial.velocity": [
                f"ahead ? {n * (mach + drift)} : {n * (mach / compression + drift)}"
                for n in normal],
            "initial.pressure": f"ahead ? 1 : {pressure}"}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_plane_shocks_drawn_at_random(rankine, kind, seed):
    cells, settings = KINDS[kind]
    draw = random.Random(f"{kind} {seed}")
    mach, gamma = 1.05 * 50**draw.random(), draw.uniform(1.1, 3)
    drift = mach * [0, draw.uniform(-0.05, 0.05), draw.uniform(-0.4, 0.4), -1][seed % 4]
    normal = np.array([draw.gauss(0, 1) for _ in cells])
    normal /= np.linalg.norm(normal)
    end = min(1 / mach, 0.5 / max(abs(drift), 1e-9))
    distance = " + ".join(f"{n}*({axis} - 0.5)" for n, axis in zip(normal, "xyz"))
    result = gas(rankine, {
        **plane_shock(mach, drift, normal, gamma, f"{distance} < {drift}*(t - {end / 2}) + 0.003"),
        "mesh.upper": [1] * len(cells), "mesh.cells": cells, "boundary.all.on": "*",
        "boundary.all.type": "inflow", "time.end": end, **settings})
    print(mach, gamma, drift, normal, least(result, "density") / gamma, least(result, "pressure"))
    assert least(result, "density") > 0.98 * gamma
    # A polygon in a corner has too few stencils to see the flat side of a shock that runs into it.
    assert least(result, "pressure") > (0.75 if kind == "polygons" else 0.9)
    assert result.summary["rejected_steps"] <= 2


@pytest.mark.parametrize("mach, drift", [(10, 0), (10, -0.3), (2, 0.05), (3, -3), (20, -20)])
@pytest.mark.parametrize("settings", [{}, DIFFERENCES, {"scheme.smooth": "central"}],
                         ids=["volumes", "differences", "central"])
def test_plane_shocks_along_the_grid(rankine, settings, mach, drift):
    result = gas(rankine, {
        **plane_shock(mach, drift, [1, 0], 1.4, f"x < {0.5 if abs(drift) < 1 else 0.9}"),
        "mesh.upper": [1, 0.06], "mesh.cells": [100, 6], "mesh.periodic": [False, True],
        "boundary.left.type": "inflow", "boundary.right.type": "far-field",
        "time.end": min(2 / mach, 0.6 / abs(drift or 1e-9)), **settings})
    assert least(result, "density") > 0.98 * 1.4 and least(result, "pressure") > 0.9


@pytest.mark.parametrize("mach, drift", [(10, 0), (2, 0.05), (1.2, -1.2), (3, -3), (20, -20)])
@pytest.mark.parametrize("cells", [[32, 32], [14, 14, 14]], ids=["square", "cube"])
def test_plane_shocks_along_the_diagonal(rankine, cells, mach, drift):
    """There the waves along all axes add up, so the default step is nearest to its limit."""
    normal = [len(cells)**-0.5] * len(cells)
    distance = " + ".join(f"{n}*({axis} - 0.5)" for n, axis in zip(normal, "xyz"))
    end = min(2 / mach, 0.6 / abs(drift or 1e-9))
    settings = {
        **plane_shock(mach, drift, normal, 1.4, f"{distance} < {drift}*(t - {end / 2}) + 0.003"),
        "mesh.upper": [1] * len(cells), "mesh.cells": cells, "boundary.all.on": "*",
        "boundary.all.type": "inflow", "time.end": end}
    result = gas(rankine, settings)
    careful = gas(rankine, {**settings, "time.integrator": "ssprk43", "time.cfl": 0.6})
    assert least(result, "density") > 0.98 * 1.4 and least(result, "pressure") > 0.9
    assert result.summary["rejected_steps"] == 0
    assert result.fields["pressure"].max() < 1.05 * behind_shock(mach)[1]
    jump = 1.4 * (behind_shock(mach)[0] - 1)
    assert np.abs(result.fields["density"] - careful.fields["density"]).mean() < 0.005 * jump


def test_a_plane_shock_stays_plane(rankine):
    """Mach 15 into a gas whose density varies by 1e-4 from row to row."""
    compression, pressure = behind_shock(15)
    speed = 15 * (1 - 1 / compression)
    result = gas(rankine, {
        "mesh.upper": [8, 0.4], "mesh.cells": [320, 16], "time.end": 0.48,
        "initial.density": f"1.4*(x < 0.1 ? {compression} : 1 + 1e-4*sin(40*pi*y)*(x < 1))",
        "initial.velocity": [f"x < 0.1 ? {speed} : 0", 0],
        "initial.pressure": f"x < 0.1 ? {pressure} : 1", "boundary.left.type": "inflow",
        "boundary.right.type": "outflow", "boundary.rest.on": "*", "boundary.rest.type": "wall"})
    assert np.abs(result.fields["velocity"][..., 1]).max() < 1e-3 * speed


@pytest.mark.parametrize("case, cells, ahead", [
    ("noh", [40, 40], 1), ("riemann-3", [80, 80], 0.138),
    ("double-mach", [120, 30], 1.4)])
def test_shipped_cases_dig_no_hole(rankine, case, cells, ahead):
    result = rankine.run(case, {"mesh.cells": cells})
    assert least(result, "density") > 0.98 * ahead
    assert result.summary["rejected_steps"] < 0.02 * result.summary["steps"]


def test_the_bow_shock_digs_no_hole(rankine):
    """At the start, hot gas behind the shock is truly thinner than the stream, at the shoulders."""
    result = rankine.run("bow-shock", {"mesh.cells": [20, 40]})
    assert least(result, "pressure") > 0.98 and result.fields["density"].min() > 0.98 * 1.4
    assert result.summary["rejected_steps"] < 0.02 * result.summary["steps"]


@pytest.mark.parametrize("settings", [{}, DIFFERENCES], ids=["volumes", "differences"])
def test_mach_2000_jet_needs_few_step_cuts(rankine, settings):
    """That of Zhang and Shu (2010)."""
    summary = gas(rankine, {
        "equation.gamma": 5 / 3, "mesh.upper": [1, 0.25], "mesh.cells": [128, 32],
        "initial.density": 0.5, "initial.pressure": 0.4127, "time.end": 0.001,
        "boundary.left.type": "inflow", "boundary.left.density": "y < 0.05 ? 5 : 0.5",
        "boundary.left.velocity": ["y < 0.05 ? 800 : 0", 0], "boundary.bottom.type": "wall",
        "boundary.rest.on": "*", "boundary.rest.type": "outflow", **settings}).summary
    assert summary["rejected_steps"] < 0.02 * summary["steps"]


def test_the_density_of_a_point_blast_rises_to_its_shock(rankine):
    """Sedov's, from one cell. Finite differences once dug a hole that stopped their clock."""
    settings = {"mesh.upper": [0.72] * 3, "mesh.cells": 12, "initial.density": 1, "time.end": 0.28,
                "initial.pressure": "max(x, y, z) < 0.06 ? 0.4*0.851072/8/0.06^3 : 1e-9",
                "boundary.all.on": "*", "boundary.all.type": "wall"}
    volumes = gas(rankine, settings)
    line = volumes.fields["density"][0, 0]
    assert np.diff(line[:line.argmax() + 1]).min() > -0.05
    steps = 4 * volumes.summary["steps"]
    by_differences = gas(rankine, {**settings, **DIFFERENCES, "time.max_steps": steps})
    assert by_differences.summary["time"] == 0.28


@pytest.mark.parametrize(
    "kind", ["box", "perturbed", "differences", "triangles", "polygons", "cube"])
@pytest.mark.parametrize("ratio", [1e6, 1e4, 1.02])
def test_a_ball_of_denser_gas_stays_within_its_range(rankine, kind, ratio):
    cells, settings = KINDS[kind]
    ball = " + ".join(f"({axis} - 0.5)^2" for axis in "xyz"[:len(cells)])
    result = gas(rankine, {
        "mesh.upper": [1] * len(cells), "mesh.cells": [n + n // 2 for n in cells],
        "mesh.periodic": True, "initial.density": f"{ball} < 0.08 ? {ratio} : 1", "time.end": 0.2,
        "initial.velocity": [1, 0.5, 0.3][:len(cells)], "initial.pressure": 1, **settings})
    assert least(result, "density") > 1 - 0.02 * min(1, ratio - 1)
    assert result.fields["density"].max() < ratio + 0.025 * (ratio - 1)
    assert np.abs(result.fields["pressure"] - 1).max() < 1e-6


@pytest.mark.parametrize("mach", [1.5, 3])
def test_a_shock_enters_heavier_gas(rankine, mach):
    result = gas(rankine, {
        **plane_shock(mach, -mach, [-1], 1.4, "x > 0.2"), "mesh.upper": [1], "mesh.cells": [100],
        "initial.density": f"1.4*(x > 0.5 ? 7 : ahead ? 1 : {behind_shock(mach)[0]})",
        "boundary.left.type": "inflow", "boundary.right.type": "wall", "time.end": 0.6 / mach})
    assert least(result, "pressure") > 0.99


def test_a_thin_viscous_shock_on_triangles(rankine):
    """The viscous flux takes polynomials with no weights, which ripple there."""
    result = gas(rankine, {
        **plane_shock(8, -8, [-1, 0], 1.4, "x > 0.2"),
        "mesh.upper": [1, 0.3], "mesh.cells": [40, 12],
        "mesh.type": "triangles", "equation.name": "navier-stokes", "equation.viscosity": 0.02,
        "boundary.left.type": "inflow", "boundary.rest.on": "*", "boundary.rest.type": "wall",
        "time.end": 0.04})
    assert least(result, "density") > 0.98 * 1.4 and least(result, "pressure") > 0.9


def test_a_weak_contact_under_implicit_steps(rankine):
    part = gas(rankine, {
        "mesh.upper": [1], "mesh.cells": [200], "mesh.periodic": True, "time.end": 1,
        "initial.density": "1 + (x > 0.1 && x < 0.3) + 1e-3*(x > 0.55 && x < 0.8)",
        "initial.velocity": [1], "initial.pressure": 1, **IMPLICIT,
    }).fields["density"].ravel()[90:180]
    assert 1 - 1e-5 < part.min() and 1 + 0.9e-3 < part.max() < 1 + 1.01e-3


def test_rotation_on_polygons_stays_in_its_range(rankine):
    result = rankine.run("rotation", {"mesh.cells": [50, 50], "time.dt": 2 * math.pi / 1040})
    assert least(result, "u") > -0.01
    assert max(row["max_u"] for row in table(result.folder / "history.csv")) < 1.01


TUBES = [  # Toro's five and Le Blanc's: the states, gamma, the split, the end, and b79bdb3's error
    ((1, 0.75, 1), (0.125, 0, 0.1), 1.4, 0.3, 0.2, 1.096e-3),
    ((1, -2, 0.4), (1, 2, 0.4), 1.4, 0.5, 0.15, 2.56e-3),
    ((1, 0, 1000), (1, 0, 0.01), 1.4, 0.5, 0.012, 2.45e-2),
    ((5.99924, 19.5975, 460.894), (5.99242, -6.19633, 46.095), 1.4, 0.4, 0.035, 6.9e-2),
    ((1, -19.59745, 1000), (1, -19.59745, 0.01), 1.4, 0.8, 0.012, 6.95e-3),
    ((1, 0, 2 / 30), (1e-3, 0, 2e-10 / 3), 5 / 3, 0.33, 2 / 3, 1.355e-3),
]


def test_the_limiter_costs_shock_tubes_little(rankine):
    ratios = []
    for left, right, gamma, split, end, released in TUBES:
        density, velocity, pressure = (f"x < {split} ? {a} : {b}" for a, b in zip(left, right))
        found = gas(rankine, {
            "equation.gamma": gamma, "mesh.upper": [1], "mesh.cells": [400], "time.end": end,
            "initial.density": density, "initial.velocity": [velocity],
            "initial.pressure": pressure,
            "boundary.all.on": "*", "boundary.all.type": "outflow"}).fields["density"].ravel()
        exact = RiemannProblem(State(*left), State(*right), gamma).cell_averages(
            np.linspace(0, 1, 401), end, split)[0]
        ratios.append(np.abs(found - exact).mean() / released)
    assert np.exp(np.log(ratios).mean()) < 1.05 and max(ratios) < 1.3


def test_the_limiter_leaves_short_waves_alone(rankine):
    coarse, fine = (rankine.run("shu-osher", {"mesh.cells": [n]}).fields["density"].ravel()
                    for n in (200, 1600))
    assert np.abs(coarse - fine.reshape(200, -1).mean(1)).mean() < 0.046


@pytest.mark.parametrize("mesh, released", [("box", 0.03924), ("triangles", 0.06559)])
def test_the_limiter_leaves_a_coarse_vortex_alone(rankine, mesh, released):
    """Against the errors of b79bdb3, which had none."""
    result = rankine.run("isentropic-vortex", {"mesh.cells": [32, 32], "mesh.type": mesh})
    assert result.error() < 1.1 * released


@pytest.mark.parametrize("smooth", ["upwind", "weno"])
@pytest.mark.parametrize("settings, cells, limit", [
    ({}, 16, 2e-6), ({"mesh.type": "triangles"}, 12, 4e-5), (DIFFERENCES, 16, 1e-5),
    (PERTURBED, 16, 3e-6)], ids=["box", "triangles", "differences", "perturbed"])
def test_extrema_keep_their_order(rankine, settings, cells, limit, smooth):
    settings = {**settings, "scheme.smooth": smooth, "time.end": 0.5, "time.cfl": 0.5,
                "time.integrator": "rk4"}
    coarse, fine = (rankine.run("density-wave", {**settings, "mesh.cells": n}).error("linf")
                    for n in (cells, 2 * cells))
    assert fine < limit and math.log2(coarse / fine) > 4.5
