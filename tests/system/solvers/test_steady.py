"""Steady states, inlets and outlets, on small meshes."""
import h5py
import numpy as np
import pytest
from scipy.optimize import brentq

from samples import only_message, refusal, table

DUCT = """
[equation]
name = "euler"
gas_constant = 287
[mesh]
upper = [1]
cells = [16]
[initial]
pressure = 1e5
temperature = 300
[boundary.left]
type = "total-inflow"
total_pressure = 1e5
total_temperature = 300
[boundary.right]
type = "pressure-outflow"
pressure = 8e4
[time]
steady = true
[output]
surfaces = ["left", "right"]
"""
SMALL_BUMP = {"mesh.cells": [36, 12]}


def fall(result):
    residual = result.summary["residual"]
    return residual["final"] / residual["initial"]


def mass_flux(ratio, pressure=1e5):
    """Of isentropic flow from 300 K to that share of the pressure."""
    mach = np.sqrt(5 * (ratio**(-2 / 7) - 1))
    return pressure * np.sqrt(1.4 / (287 * 300)) * mach * (1 + 0.2 * mach**2)**-3


@pytest.mark.parametrize("settings", [
    {}, {"scheme.reconstruction": "weno-z"}, {"scheme.method": "finite-difference"}], ids=str)
def test_a_reservoir_feeds_the_isentropic_mass_flow(rankine, settings):
    sides = rankine.run(rankine.case(DUCT), settings).summary["surfaces"]
    assert sides["right"]["mass_flow"] == pytest.approx(mass_flux(0.8), rel=1e-6)
    assert sides["left"]["mass_flow"] == pytest.approx(-mass_flux(0.8), rel=1e-6)


def test_a_duct_chokes(rankine):
    result = rankine.run(rankine.case(DUCT), {"boundary.right.pressure": 1e3, "time.steady": False,
                                              "time.end": 0.1})
    assert result.summary["surfaces"]["right"]["mass_flow"] == pytest.approx(
        mass_flux(1.2**-3.5), rel=2e-3)


@pytest.mark.parametrize("settings", [{}, {"time.steady": False, "time.end": 0.5}], ids=str)
def test_a_high_back_pressure_reverses_the_flow(rankine, settings):
    result = rankine.run(rankine.case(DUCT), {**settings, "boundary.right.pressure": 1.25e5})
    assert result.summary["surfaces"]["left"]["mass_flow"] == pytest.approx(
        mass_flux(0.8, 1.25e5), rel=1e-6)


@pytest.mark.parametrize("back", [0.5, 0.6784, 0.9])
def test_the_nozzles_shock_stands_where_theory_has_it(rankine, back):
    def area(mach):
        return ((5 + mach**2) / 6)**3 / mach

    def exit_pressure(mach):  # behind a shock at that Mach number
        kept = (6 * mach**2 / (mach**2 + 5))**3.5 * (6 / (7 * mach**2 - 1))**2.5
        return kept * (1 + 0.2 * brentq(lambda m: area(m) - 5.95 * kept, 1e-3, 1)**2)**-3.5

    place = 1.5 + np.sqrt((area(brentq(lambda m: exit_pressure(m) - back, 1.01, 3)) - 1) / 2.2)
    result = rankine.run("nozzle", {"boundary.right.pressure": back})
    assert abs(0.015 * (np.argmax(np.diff(result.fields["pressure"])) + 1) - place) <= 0.015


@pytest.mark.parametrize("mesh, ranks", [("box", 1), ("box", 4), ("triangles", 2)])
def test_what_enters_a_duct_leaves_it(rankine, mesh, ranks):
    result = rankine.run("bump", {**SMALL_BUMP, "mesh.type": mesh}, ranks=ranks)
    sides = result.summary["surfaces"]
    assert fall(result) <= 1e-8 and result.fields["mach"].max() > 1
    assert sides["left"]["mass_flow"] == pytest.approx(-sides["right"]["mass_flow"], rel=1e-8)
    assert sum(side["force"][0] for side in sides.values()) == pytest.approx(0, abs=1e-7)


def test_a_cylinder_has_no_drag(rankine):
    assert abs(rankine.run("cylinder").summary["surfaces"]["left"]["drag"]) < 2e-3


def test_a_slow_symmetric_flow_has_no_lift(rankine):
    result = rankine.run("cylinder", {"initial.velocity": [0.1, 0]})
    assert abs(result.summary["surfaces"]["left"]["lift"]) < 2e-3


def test_a_closed_domain_keeps_its_mass_and_energy(rankine):
    closed = {"boundary.left.type": "wall", "boundary.right.type": "wall",
              "initial.pressure": "1e5*(1 + x)"}
    result = rankine.run(rankine.case(DUCT), closed)
    assert result.fields["pressure"] == pytest.approx(1.5e5, rel=1e-6)
    assert "many steady states" in only_message(
        rankine.run(rankine.case(DUCT), {**closed, "equation.gravity": [-9.81]}, status=2).process)


def test_a_run_that_does_not_converge_fails_and_goes_on(rankine):
    short = rankine.run("bump", {**SMALL_BUMP, "time.max_steps": 12}, output="a", status=1)
    assert "did not converge" in only_message(short.process)
    assert "largest at (" in only_message(short.process)
    assert short.summary["status"] == "failed" and short.snapshot.exists()
    resumed = rankine.run("bump", SMALL_BUMP, "--restart", output="a", ranks=2)
    history = table(resumed.folder / "history.csv")
    assert [row["step"] for row in history] == list(range(resumed.summary["steps"] + 1))
    assert history[-1]["residual"] <= 1e-8 * history[0]["residual"]
    assert resumed.fields["mach"] == pytest.approx(rankine.run("bump", SMALL_BUMP).fields["mach"],
                                                   abs=0.02)


def test_a_state_that_is_steady_needs_no_iteration(rankine):
    assert rankine.run(rankine.case(DUCT), {"boundary.right.pressure": 1e5}).summary["steps"] == 0


def test_a_nozzle_starts_from_near_vacuum(rankine):
    """Kliegel and Levine's discharge coefficient is 0.996."""
    wall = "0.02*(1 + (x < 0 ? 1.2*(1 - exp(-x^2/4.8)) : (sqrt(1 + x^2/0.36) - 1)*0.18))"
    result = rankine.run(rankine.case(DUCT), {
        "mesh.lower": [-5, 0], "mesh.upper": [4, 1], "mesh.cells": [60, 12],
        "mesh.map": ["0.02*x", f"y*{wall}"], "mesh.axisymmetric": True, "initial.pressure": 1,
        "boundary.bottom.type": "axis", "boundary.top.type": "wall", "boundary.right.pressure": 1,
        "boundary.left.total_pressure": 5e5, "time.residual": 1e-6, "time.max_steps": 250})
    assert result.summary["surfaces"]["right"]["mass_flow"] == pytest.approx(
        0.996 * np.pi * 0.02**2 * mass_flux(1.2**-3.5, 5e5), rel=0.003)


def test_the_summary_has_the_residual_under_new_weights(rankine):
    result = rankine.run("bump", SMALL_BUMP)
    again = rankine.run("bump", {**SMALL_BUMP, "time.residual": 1,
                                 "initial.file": str(result.folder / "checkpoint.h5")})
    residual = result.summary["residual"]
    assert residual["fresh"] == pytest.approx(again.summary["residual"]["final"], rel=1e-3)
    assert result.fields["first_order"].sum() == residual["first_order_cells"]


def test_a_run_may_finish_on_settled_forces(rankine):
    settings = {"time.residual": 1e-12, "initial.velocity": [0.3, 0], "mesh.cells": [24, 48]}
    whole, early = (rankine.run("cylinder", {**settings, **more}).summary
                    for more in ({}, {"time.force_tolerance": 0.01}))
    assert early["status"] == "finished" and early["steps"] < whole["steps"]
    assert early["surfaces"]["left"]["drag"] == pytest.approx(whole["surfaces"]["left"]["drag"],
                                                              abs=0.01)


def test_the_first_cfl_number_may_be_given(rankine):
    result = rankine.run(rankine.case(DUCT), {"time.cfl": 0.25})
    assert table(result.folder / "history.csv")[0]["cfl"] == 0.25


RAMP = """
    equation.name = "euler"
    initial = { density = 1.4, velocity = [2, 0, 2e-16], pressure = 1 }
    boundary.left.type = "inflow"
    boundary.back.type = "wall"
    boundary.tail = { on = "back", where = "x > 0.5", type = "wall" }
    boundary.rest = { on = "*", type = "outflow" }
    scheme = { reconstruction = "ml-weno", order = 3 }
    time = { steady = true, residual = 1e-5 }
    reference.area = 1
    output.surfaces = ["back", "tail"]
    [mesh]
    upper = [1, 1, 1]
    cells = [12, 3, 12]
    periodic = [false, true, false]
    map = ["x", "y", "z + (1 - z)*x*tan(pi/18)"]
"""


def test_lift_goes_up(rankine):
    """The oblique shock of 10 degrees at Mach 2 gives Cp = 0.2524."""
    guessed = rankine.run(rankine.case(RAMP))
    assert "reference.up is not given, so lift is taken along (0, 1, 0)" in guessed.process.stderr
    assert any("reference.up" in warning for warning in guessed.summary["warnings"])
    result = rankine.run(rankine.case(RAMP), {"reference.up": [0.3, 0, 1]}, ranks=2)
    sides = result.summary["surfaces"]
    assert result.summary["warnings"] == []
    assert sides["back"]["lift"] == pytest.approx(-0.2524, rel=0.02)
    assert sides["back"]["pitching_moment"] == pytest.approx(0.1301, rel=0.03)
    assert sides["tail"]["lift"] == pytest.approx(-0.2524 / 2, rel=0.02)

    with h5py.File(result.folder / "surface_tail_0001.vtkhdf") as file:
        grid = file["VTKHDF"]
        corners = grid["Points"][...][grid["Connectivity"][...]].reshape(18, 4, 3)
        assert grid["CellData/cp"][...] == pytest.approx(0.2524, rel=0.03)
    assert corners[..., 0].min() == pytest.approx(0.5)
    assert corners[..., 2] == pytest.approx(corners[..., 0] * np.tan(np.pi / 18))
    again = rankine.run(rankine.case(RAMP), {"initial.file": str(result.folder)})
    assert again.summary["steps"] < result.summary["steps"]
    assert "normal to the velocity" in refusal(rankine, rankine.case(RAMP), "--set",
                                               "reference.up=[1,0,0]")


@pytest.mark.parametrize("setting, words", [
    ("boundary.right.type=pressure-outlet", '"pressure-outflow"'),
    ("boundary.left.type=MARKER_INLET", '"total-inflow"'),
    ("boundary.right.pressure=-1", "must be positive"),
    ("boundary.left.direction=[-1]", "into the mesh"),
    ("boundary.right.pressure=1e5*(1-t)", "depend on t"),
    ("initial.density=1", "two of density, pressure and temperature"),
    ("time.force_tolerance=1e-4", "needs output.surfaces and a [reference]"),
    ("output.surfaces=rihgt", '"right"')])
def test_bad_input(rankine, setting, words):
    assert words in refusal(rankine, rankine.case(DUCT), "--set", setting)


@pytest.mark.parametrize("steps", range(8, 16))
def test_a_restart_never_finishes_with_smeared_shocks(rankine, steps):
    """Their residual is small, and a looser tolerance would take it for the scheme's."""
    ramp = {"time.steady": True, "mesh.cells": [32, 16]}
    stopped = rankine.run("ramp", {**ramp, "time.max_steps": steps}, output="ramp", status=1)
    enough = min(2 * fall(stopped), 0.9)
    residual = rankine.run("ramp", {**ramp, "time.residual": enough}, "--restart",
                           output="ramp").summary["residual"]
    assert residual["fresh"] <= enough * residual["initial"]


@pytest.mark.parametrize("cfl", [3, 30])
@pytest.mark.parametrize("start", ["1 - 1e-11", "1 + 1e-9*x"])
def test_a_start_that_is_all_but_steady(rankine, start, cfl):
    result = rankine.run(rankine.case(f"""
        equation = {{ name = "advection", velocity = [1] }}
        mesh = {{ upper = [1], cells = [8] }}
        initial.u = "{start}"
        boundary = {{ left = {{ type = "inflow", u = 1 }}, right.type = "outflow" }}
        time = {{ steady = true, cfl = {cfl} }}
    """))
    assert result.fields["u"] == pytest.approx(1, abs=1e-12)
