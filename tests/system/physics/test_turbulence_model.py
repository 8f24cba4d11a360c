"""The model of Spalart and Allmaras. Known values are of NASA's Turbulence Modeling Resource."""
import math
import subprocess
import sys

import numpy as np
import pytest

from conftest import ROOT, Rankine
from manufactured import manufactured
from samples import refusal, table

DUCT = """
    initial = { density = 1, velocity = [0.2, 0], temperature = 1 }
    boundary.top.type = "no-slip"
    boundary.bottom.type = "symmetry"
    time.steady = true
    output = { surfaces = ["top"], fields = ["eddy_viscosity", "wall_distance"] }
    [equation]
    name = "navier-stokes"
    turbulence = "spalart-allmaras"
    viscosity = 4e-6
    gas_constant = "1/gamma"
    [mesh]
    upper = [4, 1]
    cells = [4, 32]
    periodic = [true, false]
    map = ["x", "1 - sinh(6.5*(1 - y))/sinh(6.5)"]
"""
DRIVEN = {"source.momentum": ["force", 0], "boundary.top.temperature": 1, "define.force": 6e-5}


def columns(path):
    rows = table(path)
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


@pytest.fixture(scope="module")
def plate(tmp_path_factory):
    return Rankine(tmp_path_factory.mktemp("plate")).run("turbulent-plate", ranks=2)


def test_the_plates_friction(plate):
    wall = columns(plate.folder / "surface_plate_0001.csv")
    assert np.interp(0.970084, wall["x"], wall["cf"]) == pytest.approx(0.0027055, rel=0.01)
    assert plate.summary["surfaces"]["plate"]["drag"] == pytest.approx(0.002856, rel=0.02)
    assert (np.diff(wall["cf"][wall["x"] > 0.03][:-1]) < 0).all()
    assert 0.1 < wall["y_plus"][-5] < 1.5
    assert not plate.summary["warnings"] and not plate.fields["first_order"].any()


def test_the_plate_has_the_models_law_of_the_wall(plate):
    """There nu_tilde is 0.41 y+, and the stress is the wall's."""
    wall, line = (columns(plate.folder / name)
                  for name in ("surface_plate_0001.csv", "line_0_0001.csv"))
    friction = math.sqrt(wall["shear_x"][np.argmin(abs(wall["x"] - 0.97))])
    y_plus = line["y"] * friction / 4e-8
    fine = np.linspace(0, 200, 20001)
    chi = 0.41 * (fine[1:] + fine[:-1]) / 2
    law = np.cumsum([0, *(0.01 / (1 + chi**4 / (chi**3 + 7.1**3)))])
    inner = y_plus < 200
    np.testing.assert_allclose(line["velocity_x"][inner] / friction,
                               np.interp(y_plus[inner], fine, law), rtol=0.02)


def test_the_far_value_and_the_fields(rankine):
    result = rankine.run(rankine.case(DUCT), {"time.steady": False, "time.end": 0})
    np.testing.assert_allclose(result.fields["nu_tilde"], 3 * 4e-6)
    np.testing.assert_allclose(result.fields["eddy_viscosity"], 0.210438 * 4e-6, rtol=3e-6)
    np.testing.assert_allclose(result.fields["wall_distance"], 1 - result.centres[:, 1], rtol=1e-9)


def test_a_laminar_start_gets_the_far_value(rankine):
    case, at_once = rankine.case(DUCT), {"time.steady": False, "time.end": 0}
    laminar = rankine.run(case, {**at_once, "equation.turbulence": "none", "output.fields": []})
    result = rankine.run(case, {**at_once, "initial.file": str(laminar.snapshot)})
    np.testing.assert_allclose(result.fields["nu_tilde"], 3 * 4e-6)


def test_a_pipe_has_prandtls_friction(rankine):
    result = rankine.run(rankine.case(DUCT), {
        **DRIVEN, "define.force": 1.8e-4, "mesh.axisymmetric": True,
        "boundary.bottom.type": "axis"})
    totals = result.summary["totals"]["final"]
    speed = totals["momentum_x"] / totals["density"]
    factor = 4 * 1.8e-4 / speed**2
    law = 2 * math.log10(2 * speed / 4e-6 * factor**0.5) - 0.8
    assert factor**-0.5 == pytest.approx(law, rel=0.04)


def test_a_channel_in_2d_and_3d_and_by_steps(rankine):
    case = rankine.case(DUCT)
    plane = rankine.run(case, DRIVEN)
    flow = plane.summary["totals"]["final"]["momentum_x"]
    # Dean's (1978) friction, on the whole channel's height.
    assert 2 * 6e-5 / (flow / 4)**2 == pytest.approx(0.073 * (2 * flow / 4 / 4e-6)**-0.25, rel=0.08)
    solid = rankine.run(case, {
        **DRIVEN, "mesh.upper": [4, 1, 4], "mesh.cells": [3, 32, 3], "scheme.order": 3,
        "mesh.periodic": [True, False, True],
        "mesh.map": ["x", "1 - sinh(6.5*(1 - y))/sinh(6.5)", "z"],
        "initial.velocity": [0, 0, 0.2], "source.momentum": [0, 0, "force"]}, ranks=2)
    assert solid.summary["totals"]["final"]["momentum_z"] == pytest.approx(4 * flow, rel=0.02)
    stepped = rankine.run(case, {**DRIVEN, "time.steady": False, "time.end": 20, "time.dt": 2,
                                 "time.integrator": "dirk-l3", "initial.file": str(plane.snapshot)})
    np.testing.assert_allclose(stepped.fields["nu_tilde"], plane.fields["nu_tilde"], rtol=0.01)


@pytest.mark.parametrize("mesh", [{}, {"mesh.type": "triangles", "mesh.perturb": 0.1}], ids=str)
def test_a_manufactured_solution(rankine, mesh):
    case = rankine.case(manufactured(2, "no-slip", turbulent=True))
    coarse, fine = (
        rankine.run(case, {**mesh, "mesh.cells": [n, n], "time.end": 0.002}).summary["errors"]
        for n in (12, 24))
    orders = {name: math.log2(coarse[name]["l1"] / fine[name]["l1"]) for name in fine}
    print(orders)
    assert min(orders.values()) > 3


def test_explicit_steps_keep_their_bits(rankine):
    case = rankine.case(manufactured(2, "no-slip", turbulent=True))
    settings = {"time.end": 0.001, "mesh.type": "polygons"}
    assert rankine.run(case, settings).same_bits(rankine.run(case, settings, ranks=3))


def test_thick_cells_get_a_warning(rankine):
    result = rankine.run(rankine.case(DUCT), {
        **DRIVEN, "mesh.map": ["x", "y"], "time.steady": False, "time.max_steps": 1}, ranks=2)
    # The first centre is 1/64 from the wall: u+ y+ = 781, and Spalding's law has u+ = 14.41.
    assert "y+ = 54.2 " in result.summary["warnings"][0]


@pytest.mark.parametrize("setting, words", [
    ("equation.name=euler", 'needs equation.name = "navier-stokes"'),
    ("boundary.top.type=wall", 'no boundary has type = "no-slip"'),
    ("scheme.method=finite-difference", "has no turbulence model"),
    ("scheme.reconstruction=weno-z", "does not run with a turbulence model"),
    ("scheme.reconstruction=constant", "has no gradients"),
    ('equation.tracers=["nu_tilde"]', "already has that name"),
])
def test_refusals(rankine, setting, words):
    assert words in refusal(rankine, rankine.case(DUCT), "--set", setting)


def make_grid(rankine, options):
    subprocess.run([sys.executable, ROOT / "cases/c-grid.py", "coarse.xyz", *options.split()],
                   cwd=rankine.folder, check=True)


def test_the_far_field_stays_calm_where_cells_grow_too_fast(rankine):
    make_grid(rankine, "--cells=24 --layers=12 --height=2e-3 --far=20")
    result = rankine.run("naca0012-turbulent", {
        "mesh.file": "coarse.xyz", "define.mach": 0.3, "define.degrees": 3,
        "equation.viscosity": 1.5e-5, "time.max_steps": 60})
    assert "keeps growing" in result.summary["warnings"][0]
    upstream = result.centres[:, 0] < -3
    assert result.fields["velocity"][upstream, 0] == pytest.approx(0.3, rel=0.1)


def test_a_swept_wing_has_the_lift_of_helmbold(rankine):
    """Its aspect ratio is 4. The round tip has prisms, and cells with one collapsed edge."""
    make_grid(rankine, "--cells=10 --layers=18 --height=5e-4 --far=5 --span=4")
    result = rankine.run("naca0012-turbulent", {
        "mesh.file": "coarse.xyz", "define.mach": 0.3, "define.degrees": 3, "scheme.order": 2,
        "equation.viscosity": 1e-6, "time.residual": 1e-3, "reference.up": [0, 1, 0],
        "initial.velocity": ["mach*cos(degrees*pi/180)", "mach*sin(degrees*pi/180)", 0],
        "reference.area": 2, "reference.centre": [0, 0, 0], "boundary.root.type": "symmetry",
        "boundary.root.on": ["block1-kmin", "block1-kmax"]}, ranks=4)
    slope = 8 * math.pi / (2 + math.sqrt(4 + 16 * (4 / 3 - 0.3**2)))
    lift = result.summary["surfaces"]["airfoil"]["lift"]
    assert lift == pytest.approx(slope * math.radians(3), rel=0.1)


def test_the_aerofoil_on_a_coarser_grid(rankine):
    make_grid(rankine, "--cells=32 --layers=44")
    result = rankine.run("naca0012-turbulent", {"mesh.file": "coarse.xyz", "define.degrees": 0})
    assert result.summary["surfaces"]["airfoil"]["drag"] == pytest.approx(0.00819, rel=0.08)
    assert abs(result.summary["surfaces"]["airfoil"]["lift"]) < 1e-3


def test_the_shipped_aerofoil_warns_only_of_a_mistyped_angle(rankine):
    checked = rankine("check", "naca0012-turbulent", "--set=scheme.order=3",
                      "--set=define.degree=4", "--set=define.mach=0.2")
    assert checked.stderr.count("warning") == 1
    assert "define.degree changes nothing" in checked.stderr and "degrees" in checked.stderr
