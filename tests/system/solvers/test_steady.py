"""Steady states, inlets and outlets, on small meshes."""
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
    assert short.summary["status"] == "failed" and short.snapshot.exists()
    resumed = rankine.run("bump", SMALL_BUMP, "--restart", output="a", ranks=2)
    history = table(resumed.folder / "history.csv")
    assert [row["step"] for row in history] == list(range(resumed.summary["steps"] + 1))
    assert history[-1]["residual"] <= 1e-8 * history[0]["residual"]
    assert resumed.fields["mach"] == pytest.approx(rankine.run("bump", SMALL_BUMP).fields["mach"],
                                                   abs=0.02)


def test_a_state_that_is_steady_needs_no_iteration(rankine):
    assert rankine.run(rankine.case(DUCT), {"boundary.right.pressure": 1e5}).summary["steps"] == 0


@pytest.mark.parametrize("setting, words", [
    ("boundary.right.type=pressure-outlet", '"pressure-outflow"'),
    ("boundary.left.type=MARKER_INLET", '"total-inflow"'),
    ("boundary.right.pressure=-1", "must be positive"),
    ("boundary.left.direction=[-1]", "into the mesh"),
    ("boundary.right.pressure=1e5*(1-t)", "depend on t"),
    ("initial.density=1", "two of density, pressure and temperature"),
    ("output.surfaces=rihgt", '"right"')])
def test_bad_input(rankine, setting, words):
    assert words in refusal(rankine, rankine.case(DUCT), "--set", setting)
