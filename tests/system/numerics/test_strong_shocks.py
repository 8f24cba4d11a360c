"""Strong shocks and near-vacuum, against exact solutions and theory."""
import math

import numpy as np
import pytest
from scipy.integrate import trapezoid
from scipy.optimize import brentq

from exact_riemann import RiemannProblem, State
from schemes import DIFFERENCES, MESHES, PERTURBED, drift, wave

TUBES = {
    "sod": ((1, 0, 1), (0.125, 0, 0.1), 0.2),
    "near-vacuum": ((1, -3.7, 0.4), (1, 3.7, 0.4), 0.1),
    "pressure-1e9": ((1, 0, 1e9), (1, 0, 1), 1e-5),
    "leblanc": ((2, 0, 1e9), (1e-3, 0, 1), 5e-6),
}


def tube(rankine, name):
    left, right, end = TUBES[name]
    density, velocity, pressure = (f'"x < 0.5 ? {a} : {b}"' for a, b in zip(left, right))
    return rankine.case(
        f"""
        equation.name = "euler"
        define.speed = {velocity}
        mesh = {{ upper = [1], cells = [100] }}
        initial = {{ density = {density}, velocity = ["speed"], pressure = {pressure} }}
        boundary.ends = {{ on = ["left", "right"], type = "outflow" }}
        time.end = {end}
    """
    )


def exact_density(name, edges):
    left, right, end = TUBES[name]
    return RiemannProblem(State(*left), State(*right), 1.4).cell_averages(edges, end, 0.5)[0]


@pytest.mark.parametrize("settings", [{}, DIFFERENCES], ids=["volumes", "differences"])
@pytest.mark.parametrize("name", TUBES)
def test_shock_tubes_converge(rankine, name, settings):
    errors = []
    for cells in (200, 1600):
        density = rankine.run(tube(rankine, name), {**settings, "mesh.cells": [cells]}).fields[
            "density"
        ]
        exact = exact_density(name, np.linspace(0, 1, cells + 1))
        errors.append(np.abs(density.ravel() - exact).sum() / exact.sum())
    print(errors)
    assert errors[1] < errors[0] / 4  # Contacts converge at order 5/6 or so: a factor of 5.7.
    assert errors[1] < 0.02


def errors_in_2d(rankine, mesh, name):
    errors = []
    for cells in (50, 200):
        result = rankine.run(
            tube(rankine, name),
            {
                **mesh,
                "mesh.upper": [1, 4 / cells],
                "mesh.cells": [cells, 4],
                "initial.velocity": ["speed", 0],
                "boundary.sides.on": "*",
                "boundary.sides.type": "wall",
            },
        )
        edges = np.linspace(0, 1, 4001)
        exact = np.interp(
            result.centres[:, 0], (edges[1:] + edges[:-1]) / 2, exact_density(name, edges)
        )
        errors.append(np.abs(result.fields["density"] - exact).mean())
    print(errors)
    return errors


@pytest.mark.parametrize("name", TUBES)
@pytest.mark.parametrize("mesh", ["perturbed", "triangles"])
def test_shock_tubes_converge_in_2d(rankine, mesh, name):
    errors = errors_in_2d(rankine, MESHES[mesh], name)
    assert errors[1] < errors[0] / 2


@pytest.mark.parametrize("settings", [{}, PERTURBED], ids=["uniform", "perturbed"])
def test_double_mach_reflection(rankine, settings):
    density = rankine.run("double-mach", settings, ranks=2).fields["density"].reshape(120, 480)
    assert 1.35 < density.min() and density.max() < 24

    def front(row):
        return (np.nonzero(row > 4.7)[0].max() + 1) / 120

    print(density.min(), density.max(), front(density[-1]), front(density[0]))
    assert front(density[-1]) == pytest.approx(1 / 6 + 5 / math.sqrt(3), abs=0.015)
    assert front(density[0]) == pytest.approx(2.77, abs=0.04)


def test_sedov_blast_is_round(rankine):
    result = rankine.run("sedov", {"mesh.cells": [80, 80]})
    density = result.fields["density"].reshape(80, 80)
    along_axis, along_diagonal = density[0].argmax() + 0.5, density.diagonal().argmax() + 0.5
    assert along_diagonal * math.sqrt(2) == pytest.approx(along_axis, abs=1.5)
    assert density.max() > 4
    assert drift(result) < 1e-12


def test_noh_implosion_reaches_its_plateau(rankine):
    density = rankine.run("noh", {"mesh.cells": [60, 60]}).fields["density"].reshape(60, 60)
    assert np.median(density[density > 10]) == pytest.approx(16, rel=0.1)


def test_odd_even_disturbance_does_not_grow(rankine):
    def ripple(flux):
        """How far apart the rows' shocks are, in cells, from the mass that they have swept up."""
        density = rankine.run("odd-even", {"scheme.flux": flux}).fields["density"].reshape(20, 800)
        front = np.nonzero(density[0] > 4)[0].max()
        return np.ptp(density[:, front - 10:front + 20].sum(axis=1)) / (1.4 * 175 / 41)

    default, plain = ripple("auto"), ripple("hllc")
    print(default, plain)
    assert default < 0.01
    assert plain > 100 * default  # so the case does provoke the fault


def test_ramp_follows_oblique_shock_theory(rankine):
    mach, turn = 3, math.radians(15)
    angle = brentq(
        lambda b: math.tan(turn)
        - 2
        / math.tan(b)
        * (mach**2 * math.sin(b) ** 2 - 1)
        / (mach**2 * (1.4 + math.cos(2 * b)) + 2),
        0.35,
        1,
    )
    jump = 1 + 2.8 / 2.4 * (mach**2 * math.sin(angle) ** 2 - 1)
    result = rankine.run(
        rankine.case(
            f"""
        equation.name = "euler"
        initial = {{ density = 1.4, velocity = [{mach}, 0], pressure = 1 }}
        boundary = {{ left.type = "inflow", top.type = "inflow", right.type = "outflow", bottom.type = "wall" }}
        time.end = 1.5
        [mesh]
        lower = [-0.25, 0]
        upper = [1.25, 1]
        cells = [120, 80]
        map = ["x", "y + (1 - y)*max(x, 0)*tan({turn})"]
    """  # noqa: E501
        )
    )
    x, y = result.centres[:, :2].T.reshape(2, 80, 120)
    pressure = result.fields["pressure"].reshape(80, 120)
    columns = range(50, 115)
    heights = [y[0, i] + trapezoid((pressure[:, i] - 1) / (jump - 1), y[:, i]) for i in columns]
    found = math.atan(np.polyfit(x[0, columns], heights, 1)[0])
    print(found / angle, pressure[5:15, 90:115].mean() / jump)
    assert found == pytest.approx(angle, rel=0.01)
    assert pressure[5:15, 90:115].mean() == pytest.approx(jump, rel=0.01)


def test_bow_shock_on_triangles_has_no_carbuncle(rankine):
    result = rankine.run("bow-shock", {"mesh.type": "triangles", "mesh.cells": [14, 42]}, ranks=2)
    x, y = result.centres[:, :2].T
    pressure, nose = result.fields["pressure"], np.abs(y) < 0.25
    print(pressure[nose].max(), x[nose & (pressure > 250)].min())
    assert pressure[nose].max() == pytest.approx(515.5, rel=0.05)
    assert x[nose & (pressure > 250)].min() == pytest.approx(-1.39, abs=0.07)


def test_bow_shock_has_no_carbuncle(rankine):
    pressure = rankine.run("bow-shock", {"mesh.cells": [24, 72]}).fields["pressure"].reshape(72, 24)
    pitot = (1.2 * 400) ** 3.5 * (2.4 / (2.8 * 400 - 0.4)) ** 2.5  # Rayleigh's formula
    wall = pressure[:, -1]
    print(wall.max() / pitot)
    assert wall[35:37] == pytest.approx(pitot, rel=0.03)
    assert np.all(np.diff(wall[38:]) < 0) and np.all(np.diff(wall[:34]) > 0)
    assert np.ptp((pressure[30:42] > pitot / 2).argmax(axis=1)) <= 1  # The shock has no bump.


@pytest.mark.parametrize(
    "settings",
    [{}, PERTURBED, {"scheme.corner": [0.6, 0.2]}],
    ids=["plain", "perturbed", "corner-treatment"],
)
def test_forward_step(rankine, settings):
    summary = rankine.run("forward-step", {**settings, "mesh.cells": [90, 30]}).summary
    assert summary["time"] == 4
    # Rayleigh's formula gives a stagnation pressure of 12.06 at Mach 3.
    assert summary["fields"]["pressure"]["max"] == pytest.approx(12.06, rel=0.05)


@pytest.mark.parametrize("mesh", MESHES)
def test_shock_leaves_through_an_outflow(rankine, mesh):
    case = rankine.case(
        """
        equation.name = "euler"
        mesh = { upper = [1, 0.1], cells = [60, 6] }
        initial = { density = "x < 0.5 ? 8 : 1.4", velocity = ["x < 0.5 ? 8.25 : 0", 0], pressure = "x < 0.5 ? 116.5 : 1" }
        boundary = { left.type = "inflow", right.type = "outflow", sides = { on = "*", type = "wall" } }
        time.end = 0.3
    """  # noqa: E501
    )
    assert np.abs(rankine.run(case, MESHES[mesh]).fields["pressure"] / 116.5 - 1).max() < 0.01


@pytest.mark.parametrize("mesh", MESHES)
def test_sound_leaves_through_the_far_field(rankine, mesh):
    case = rankine.case(
        """
        equation.name = "euler"
        define.pulse = "1e-3*exp(-100*(x - 0.5)^2)"
        mesh = { upper = [1, 0.1], cells = [60, 6], periodic = [false, true] }
        initial = { density = "1.4 + pulse", pressure = "1 + pulse" }
        boundary.ends = { on = "*", type = "far-field" }
        time.end = 1
    """
    )
    assert np.abs(rankine.run(case, MESHES[mesh]).fields["pressure"] - 1).max() < 1e-5


@pytest.mark.parametrize("settings", [*MESHES.values(), DIFFERENCES], ids=[*MESHES, "differences"])
def test_bounds_hold(rankine, settings):
    result = rankine.run(
        rankine.case(wave(2)),
        {
            **settings,
            "initial.u": "wave > 0.3",
            "scheme.bounds": [0, 1],
            "time.integrator": "ssprk3",
            "time.cfl": 0.8,
        },
    )
    u = result.fields["u"]
    print(result.summary["steps"], result.summary["rejected_steps"])
    assert -1e-12 <= u.min() < 0.05 and 0.9 < u.max() <= 1 + 1e-12
    assert drift(result) < 1e-12
