"""Inlets deliver what they are given, and jumps, vortices and sound leave through open sides."""
import numpy as np
import pytest

from samples import table
from schemes import DIFFERENCES, MESHES, ML_WENO, TRIANGLES

IMPLICIT = {"time.integrator": "dirk-l3", "time.cfl": 3}
SLIP_LINE = """
    equation.name = "euler"
    mesh = { upper = [1, 1], cells = 40 }
    initial.density = "y > 0.5 ? 1 : 3"
    initial.velocity = ["y > 0.5 ? 0.75 : -0.75", -0.5]
    initial.pressure = 1
    boundary.all = { on = "*", type = "outflow" }
    time.end = 0.3
"""


@pytest.mark.parametrize("mesh", [*MESHES.values(), {"mesh.type": "triangles"}], ids=str)
def test_a_slip_line_crosses_an_outflow(rankine, mesh):
    assert np.abs(rankine.run(rankine.case(SLIP_LINE), mesh).fields["pressure"] - 1).max() < 0.1


@pytest.mark.parametrize("configuration", [3, 6])
def test_riemann_problems_on_triangles_end_where_they_do_on_a_box(rankine, configuration):
    """Along each side, the mean density differs by less than moving its jump one cell would."""
    count = 40
    on_box, on_triangles = (rankine.run(f"riemann-{configuration}", {"mesh.cells": count, **mesh})
                            for mesh in ({}, {"mesh.type": "triangles"}))
    expected = on_box.fields["density"]
    columns, rows = (on_triangles.centres[:, :2] * count).astype(int).T
    found = np.zeros_like(expected)
    np.add.at(found, (rows, columns), on_triangles.fields["density"] / 2)
    for side in (np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]):
        assert np.abs(found - expected)[side].sum() < np.ptp(expected[side])


CHANNEL = """
    equation = { name = "navier-stokes", gas_constant = 287, viscosity = 1.8e-5 }
    mesh = { upper = [1e-2, 1e-4], cells = [40, 12] }
    initial = { pressure = 1e5, temperature = 300, velocity = [1, 0] }
    boundary.right = { type = "pressure-outflow", pressure = 1e5 }
    boundary.walls = { on = "*", type = "no-slip" }
    time = { steady = true, residual = 1e-6 }
    output.surfaces = ["right"]
"""


def left(**keys):
    return {f"boundary.left.{key}": value for key, value in keys.items()}


@pytest.mark.parametrize("kind", ["velocity", "mass"])
def test_a_narrow_channel_gets_its_flow(rankine, kind):
    flow = 1e5 / 287 / 300 * 1e-4
    inlet = (left(type="mass-inflow", mass_flow=flow, total_temperature=300) if kind == "mass"
             else left(type="velocity-inflow", velocity=[1, 0], temperature=300))
    found = rankine.run(rankine.case(CHANNEL), inlet).summary["surfaces"]["right"]["mass_flow"]
    assert found == pytest.approx(flow, rel=1e-4 if kind == "mass" else 0.005)


DUCT = """
    equation.name = "euler"
    mesh = { upper = [1, 0.25], cells = [40, 6] }
    initial = { density = 1.4, pressure = 1 }
    boundary.rest = { on = "*", type = "wall" }
    time.end = 0.4
    output.surfaces = ["left"]
"""
KINDS = {"box": {}, "differences": DIFFERENCES, "triangles": TRIANGLES, "implicit": IMPLICIT,
         "axisymmetric": {"mesh.axisymmetric": True}}


def piston_pressure(speed):
    """Where density, sound speed and pressure are 1.4, 1 and 1."""
    if speed < 0:
        return (1 + 0.2 * speed) ** 7
    return 1 + 1.4 * speed * (0.6 * speed + np.hypot(1, 0.6 * speed))


def at_the_inlet(result, field):
    values = result.fields[field]
    if values.shape[:2] == (6, 40):
        return values[:, 0].mean(0)
    return values[result.centres[:, 0] < 0.03].mean(0)


@pytest.mark.parametrize("speed", [0.5, -0.4])
@pytest.mark.parametrize("kind", KINDS)
def test_a_velocity_inlet_pushes_as_a_piston(rankine, kind, speed):
    result = rankine.run(rankine.case(DUCT), {
        **KINDS[kind], **left(type="velocity-inflow", velocity=[speed, 0], temperature=0.6)})
    pressure = at_the_inlet(result, "pressure")
    assert pressure == pytest.approx(piston_pressure(speed), rel=0.01)
    assert at_the_inlet(result, "velocity")[0] == pytest.approx(speed, rel=0.01)
    if speed > 0:
        assert pressure / at_the_inlet(result, "density") == pytest.approx(0.6, rel=0.01)


@pytest.mark.parametrize("flux", [1, -0.3, 40], ids=["in", "out", "choked"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_mass_inlet_delivers_its_flow(rankine, kind, flux):
    flow = flux * (np.pi * 0.25**2 if kind == "axisymmetric" else 0.25)
    result = rankine.run(rankine.case(DUCT), {
        **KINDS[kind], **left(type="mass-inflow", mass_flow=flow, total_temperature=0.8),
        "time.end": 0.25})
    assert -result.summary["surfaces"]["left"]["mass_flow"] == pytest.approx(flow, rel=0.01)
    if flux == 1:
        total = (at_the_inlet(result, "pressure") / at_the_inlet(result, "density")
                 + at_the_inlet(result, "velocity")[0] ** 2 / 7)
        assert total == pytest.approx(0.8, rel=0.01)


VORTEX = """
    equation.name = "euler"
    define = { swirl = "0.05*exp((1 - x^2 - y^2)/2)", cooled = "1 - 0.2*swirl^2" }
    mesh = { lower = [-8, -8], upper = [14, 8], cells = [66, 48] }
    initial.density = "cooled^2.5"
    initial.velocity = ["0.3 - y*swirl", "x*swirl"]
    initial.pressure = "cooled^3.5/1.4"
    boundary.all = { on = "*", type = "far-field" }
    boundary.right = { type = "far-field", sponge = 6 }
    time.end = 70
    output.probes = [[4, 0.1], [4, 4], [-4, 2]]
"""


def test_a_vortex_leaves_quietly_through_a_sponge(rankine):
    """With no sponge, the sound that comes back is 0.16 of the dip in its pressure."""
    rows = table(rankine.run(rankine.case(VORTEX)).folder / "probes.csv")
    sound = max(abs(row[f"pressure_{k}"] - 1 / 1.4)
                for row in rows if row["time"] > 28 for k in range(3))
    assert sound < 0.06 * 0.5 * 0.05**2 * np.e


@pytest.mark.parametrize("settings", [
    {"time.end": 2}, {"time.end": 2, **DIFFERENCES}, {"time.end": 2, **IMPLICIT},
    {"time.end": 2, **IMPLICIT, **ML_WENO, "time.jacobian": "analytic"}, {"time.steady": True},
    {"time.end": 2, "mesh.upper": [1, 0.1, 0.1], "mesh.cells": [40, 2, 2], "mesh.perturb": 0.05,
     "mesh.periodic": [False, True, True], "equation.velocity": [1, 0, 0]},
], ids=["explicit", "differences", "implicit", "analytic", "steady", "3d"])
def test_a_sponge_damps_by_the_integral_of_its_rate(rankine, settings):
    """That is 1.4/3, whatever the thickness."""
    result = rankine.run(rankine.case("""
        equation = { name = "advection", velocity = [1] }
        mesh = { upper = [1], cells = 40 }
        initial.u = 1
        boundary = { left.type = "inflow", right = { type = "far-field", u = 0, sponge = 0.6 } }
        output.surfaces = ["right"]
    """), settings)
    side = result.summary["surfaces"]["right"]
    assert side["mass_flow"] / side["area"] == pytest.approx(np.exp(-1.4 / 3), rel=0.005)


@pytest.mark.parametrize("mesh", [{}, TRIANGLES, DIFFERENCES], ids=str)
def test_inlets_and_sponges_keep_the_bits_on_any_rank_count(rankine, mesh):
    settings = {
        **mesh, **left(type="mass-inflow", mass_flow="0.1 + t", total_temperature=0.8),
        "boundary.bottom.type": "velocity-inflow", "boundary.bottom.velocity": [0.1, "0.2*x"],
        "boundary.bottom.temperature": 0.7, "boundary.right.type": "far-field",
        "boundary.right.sponge": 0.7, "boundary.right.pressure": "1 + t*y",
        "boundary.top.type": "outflow", "time.max_steps": 8}
    case = rankine.case(DUCT)
    assert rankine.run(case, settings).same_bits(rankine.run(case, settings, ranks=3))


def test_implicit_steps_take_a_blast_through_a_far_field(rankine):
    result = rankine.run(rankine.case("""
        equation.name = "euler"
        mesh = { upper = [1, 1], cells = 30 }
        initial = { density = 1, velocity = [0.3, 0], pressure = "x + y < 0.6 ? 3 : 1" }
        boundary.all = { on = "*", type = "far-field" }
        time.end = 0.4
    """), IMPLICIT)
    assert result.summary["rejected_steps"] <= 2
