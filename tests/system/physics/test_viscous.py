"""Navier-Stokes and scalar diffusion on each kind of mesh."""
import json
import pathlib
import subprocess

import numpy as np
import pytest

from conftest import ENVIRONMENT, PROGRAM, assignments
from manufactured import manufactured
from samples import refusal, table

STRETCH = ["x + 0.05*sin(2*pi*x)", "y - 0.1*sin(2*pi*y)"]
DIFFERENCES = {"scheme.method": "finite-difference"}
KINDS = {"uniform": {}, "differences": DIFFERENCES, "stretched": {"mesh.map": STRETCH},
         "stretched central": {"mesh.map": STRETCH, "scheme.smooth": "central"},
         "wavy": {"mesh.map": ["x + 0.04*sin(2*pi*y)", "y + 0.04*sin(2*pi*x)*sin(pi*y)^2"]},
         "triangles": {"mesh.type": "triangles", "mesh.perturb": 0.2}}
each_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=list(KINDS))

CAVITY = """
[equation]
name = "navier-stokes"
viscosity = "0.02*temperature^0.76"
[mesh]
upper = [1, 1]
cells = [14, 12]
[initial]
density = "1 + 2*((x - 0.4)^2 + (y - 0.3)^2 < 0.05)"
velocity = ["sin(3*y)", "0.3*x"]
pressure = "1 + 3*(x + y < 0.6)"
[boundary.all]
on = "*"
type = "no-slip"
[time]
end = 0.1
"""
HEAT = """
[equation]
name = "advection"
velocity = [0.5, 0]
diffusivity = 0.1
[define]
wave = "exp(-0.5*pi^2*t)*sin(2*pi*(x - 0.5*t))*cos(pi*y)"
[mesh]
upper = [1, 1]
cells = [16, 16]
periodic = [true, false]
[initial]
u = "wave"
[exact]
u = "wave"
[boundary.all]
on = "*"
type = "wall"
[time]
end = 0.1
"""


def order(rankine, case, settings, cells=(16, 32), field="velocity"):
    coarse, fine = (rankine.run(case, {**settings, "mesh.cells": n}).summary["errors"][field]["l1"]
                    for n in cells)
    return np.log(coarse / fine) / np.log(np.max(cells[1]) / np.max(cells[0]))


@each_kind
def test_couette_flow(rankine, kind):
    assert order(rankine, "couette", {**kind, "time.end": 0.1}, (12, 24)) > 3.5


@each_kind
@pytest.mark.parametrize("boundary", ["periodic", "inflow", "no-slip"])
def test_a_manufactured_solution(rankine, kind, boundary):
    # Finite differences conserve at a wall, which costs order where the mass flux is curved.
    least = 2.5 if boundary == "no-slip" and any(key.startswith("scheme") for key in kind) else 3.5
    assert order(rankine, rankine.case(manufactured(2, boundary)), kind) > least


def test_the_limiter_leaves_smooth_crests_to_the_central_flux(rankine):
    case = rankine.case(manufactured(2, "periodic"))
    central, upwind = (rankine.run(case, {**kind, "mesh.cells": 32}).summary["errors"]["velocity"]
                       for kind in ({"scheme.smooth": "central"}, DIFFERENCES))
    assert central["l1"] < upwind["l1"]


@pytest.mark.parametrize("dimension, settings, cells", [
    (1, {}, (16, 32)), (1, {"mesh.perturb": 0.2}, (16, 64)), (3, {}, (10, 15)),
    (3, DIFFERENCES, (10, 15))], ids=str)
def test_other_dimensions(rankine, dimension, settings, cells):
    assert order(rankine, rankine.case(manufactured(dimension, "inflow")), settings, cells) > 3.5


def test_rotating_cylinders(rankine):
    assert order(rankine, "rotating-cylinders", {}, ([8, 64], [16, 128])) > 3.5


def test_a_viscous_sector_is_the_ring(rankine):
    text = rankine("new", "rotating-cylinders").stdout
    mesh = text[text.index("[mesh]"):text.index("[initial]")]
    result = rankine.run(rankine.case(text.replace(mesh, '[mesh]\nfile = "sector.msh"\n')),
                         {"output.surfaces": "rims"}, ranks=2)
    assert result.summary["errors"]["velocity"]["linf"] < 2e-5


def test_pipe_flow_has_poiseuilles_profile_and_friction(rankine):
    result = rankine.run(rankine.case(CAVITY), {
        "equation.viscosity": 0.1, "mesh.axisymmetric": True, "mesh.periodic": [True, False],
        "mesh.cells": [6, 12], "boundary.all.temperature": 1, "boundary.bottom.type": "axis",
        "initial.density": 1, "initial.pressure": 1, "initial.velocity": [0, 0],
        "source.momentum": [0.02, 0], "time.steady": True, "output.surfaces": "top"})
    assert result.summary["totals"]["final"]["momentum_x"] == pytest.approx(
        np.pi * 0.02 / (8 * 0.1), rel=1e-3)
    assert result.summary["surfaces"]["top"]["viscous_force"][0] == pytest.approx(0.02 * np.pi)


def test_uniform_expansion_about_an_axis_has_no_stress(rankine):
    state = {"density": "(1 + t)^-3", "velocity": ["x/(1 + t)", "y/(1 + t)"],
             "pressure": "(1 + t)^(-3*gamma)"}
    result = rankine.run(rankine.case(CAVITY), {
        **{f"{kind}.{key}": value for kind in ("initial", "exact") for key, value in state.items()},
        "mesh.axisymmetric": True, "boundary.all.type": "inflow", "boundary.bottom.type": "axis",
        "time.integrator": "rk4"})
    assert result.summary["errors"]["velocity"]["linf"] < 1e-5


@each_kind
def test_the_walls_feel_couettes_friction_and_heat(rankine, kind):
    """The shear stress is 0.05 (1 + 2 b / 3), and its work leaves through the moving wall."""
    stress = 0.05 * (1 + 2 / 3 * 0.72 / 7)
    result = rankine.run("couette", {**kind, "time.end": 0.05})
    sides = result.summary["surfaces"]
    assert (sides["bottom"]["viscous_force"][0], sides["top"]["heat_flow"]) == pytest.approx(
        (stress, stress), rel=1e-3)
    assert sides["bottom"]["heat_flow"] == 0
    faces = table(result.folder / "surface_top_0001.csv")
    assert [face["shear_x"] for face in faces] == pytest.approx([-stress] * 16, rel=1e-3)


@each_kind
def test_a_cavity_conserves_with_the_same_bits_on_any_rank_count(rankine, kind):
    settings = {**kind, "boundary.left.type": "no-slip", "boundary.left.heat_flux": 0.25,
                "output.surfaces": "left"}
    one, four = (rankine.run(rankine.case(CAVITY), settings, ranks=n) for n in (1, 4))
    before, after = one.summary["totals"].values()
    assert one.same_bits(four)
    assert after["density"] == pytest.approx(before["density"], rel=1e-13)
    lost = 0.025 * one.summary["surfaces"]["left"]["area"]
    assert after["energy"] == pytest.approx(before["energy"] - lost, rel=1e-8)


@pytest.mark.parametrize("kind", [{}, {"scheme.smooth": "central"}], ids=str)
def test_the_same_bits_in_3d(rankine, kind):
    case, settings = rankine.case(manufactured(3, "no-slip")), {**kind, "mesh.cells": [7, 9, 8]}
    assert rankine.run(case, settings).same_bits(rankine.run(case, settings, ranks=6))


@pytest.mark.parametrize("kind", [{}, {"scheme.smooth": "central"}, KINDS["triangles"]], ids=str)
def test_units_do_not_matter(rankine, kind):
    mass, speed, length = 2.0**-10, 2.0**8, 2.0**-6
    plain = rankine.run(rankine.case(CAVITY), kind)
    scaled = rankine.run(rankine.case(CAVITY), {
        **kind, "mesh.upper": [length, length], "time.end": 0.1 * length / speed,
        "define.a": f"x/{length}", "define.b": f"y/{length}", "equation.gas_constant": speed**2,
        "equation.viscosity": f"{0.02 * mass * speed * length}*temperature^0.76",
        "initial.density": f"{mass}*(1 + 2*((a - 0.4)^2 + (b - 0.3)^2 < 0.05))",
        "initial.velocity": [f"{speed}*sin(3*b)", f"{speed}*0.3*a"],
        "initial.pressure": f"{mass * speed**2}*(1 + 3*(a + b < 0.6))"})
    assert scaled.fields["velocity"] / speed == pytest.approx(plain.fields["velocity"], abs=1e-8)


@pytest.mark.parametrize("kind", [
    {}, DIFFERENCES, KINDS["wavy"], {"mesh.type": "polygons"},
    {"mesh.type": "triangles", "mesh.upper": [1, 1e-4]},
    {"mesh.map": ["x", "(exp(3*y) - 1)/19000"]}], ids=str)
def test_no_mode_grows_or_outruns_the_step(rankine, kind):
    case = rankine.case(CAVITY)
    settings = {**kind, "equation.viscosity": 1000, "mesh.cells": [9, 9], "initial.density": 1,
                "initial.velocity": [0, 0], "initial.pressure": 1, "boundary.all.temperature": 1,
                "time.cfl": 1, "time.max_steps": 1}
    printed = subprocess.check_output(
        [pathlib.Path(PROGRAM).parent / "tests" / "operator_check", case,
         *assignments(settings)[1::2]], env=ENVIRONMENT)
    modes = np.linalg.eigvals(json.loads(printed)) * rankine.run(case, settings).summary["time"]
    assert modes.real.max() < 1e-6 and abs(modes).max() < 2.5


@each_kind
def test_a_scalar_diffuses(rankine, kind):
    if "scheme.smooth" in kind:
        kind = {**DIFFERENCES, "mesh.map": ["x + 0.05*sin(2*pi*x)", "y"]}
    settings = {**kind, "time.end": 0.02}
    assert order(rankine, rankine.case(HEAT), settings, (32, 64), "u") > 3.5


@pytest.mark.parametrize("kind", [{}, DIFFERENCES, {"scheme.reconstruction": "ml-weno"}], ids=str)
def test_the_odd_even_mode_decays(rankine, kind):
    result = rankine.run(rankine.case(HEAT), {**kind, "equation.velocity": [0, 0], "initial.u":
                                              "sin(16*pi*x)*sin(16*pi*y)"})
    assert np.abs(result.fields["u"]).max() < 1e-3


@pytest.mark.parametrize("kind", [
    {}, DIFFERENCES, KINDS["triangles"],
    {"scheme.reconstruction": "ml-weno", "time.jacobian": "analytic"}], ids=str)
def test_implicit_steps_pass_over_the_diffusive_limit(rankine, kind):
    result = rankine.run(rankine.case(HEAT), {**kind, "time.integrator": "dirk-l3", "time.dt": 0.02,
                                              "mesh.cells": [32, 32]})
    summary = result.summary
    assert result.error() < 5e-5 and summary["rejected_steps"] == 0
    assert summary["linear_iterations"] < 12 * summary["newton_iterations"]


@pytest.mark.parametrize("kind", [{}, {"scheme.smooth": "central"}, KINDS["triangles"]], ids=str)
def test_a_strong_blast_stays_positive(rankine, kind):
    result = rankine.run(rankine.case(CAVITY), {
        **kind, "equation.viscosity": 0.05, "time.end": 0.005,
        "initial.pressure": "(x - 0.6)^2 + (y - 0.6)^2 < 0.05 ? 1000 : 0.01"})
    assert result.fields["pressure"].min() > 0


@pytest.mark.parametrize("settings, words", [
    ({"equation.viscosity": -1}, "equation.viscosity is negative"),
    ({"equation.viscosity": "temperature - 2"}, "equation.viscosity is negative"),
    ({"equation.name": "euler"}, '"navier-stokes"'),
    ({"equation.name": "euler", "equation.viscosity": []}, '"no-slip" needs'),
    ({"equation.viscosity": []}, "is missing"),
    ({"equation.diffusivity": 1}, "is for scalar laws"),
    ({"boundary.all.velocity": [1, 0]}, "not through it"),
    ({"boundary.all.temperature": 0}, "must be positive"),
    ({"boundary.all.temperature": 1, "boundary.all.heat_flux": 1}, "Keep one"),
    ({"scheme.smooth": "central", "scheme.method": "finite-volume"}, "finite-difference"),
    ({**DIFFERENCES, "mesh.map": ["1 - x", "1 - y"]}, "is not positive"),
    ({**DIFFERENCES, "mesh.map": ["x", "y^1.5"]}, "nearly vanishes"),
    ({**DIFFERENCES, **KINDS["wavy"]}, "stretches each axis")], ids=str)
def test_bad_input(rankine, settings, words):
    assert words in refusal(rankine, rankine.case(CAVITY), *assignments(settings))


@pytest.mark.parametrize("thin", [1, 3, 5, 8])
def test_diffusion_is_stable_where_thin_cells_meet_wide_ones(rankine, thin):
    result = rankine.run(rankine.case(f"""
        equation = {{ name = "advection", velocity = [0, 0], diffusivity = 1 }}
        initial.u = "sin(1000*x)*cos(2*y)"
        boundary.all = {{ on = "*", type = "outflow" }}
        time.max_steps = 400
        scheme.weights = "linear"
        [mesh]
        lower = [-6, 0]
        upper = [{6 + thin}, 6]
        cells = [{12 + thin}, 6]
        map = ["x - 0.997*max(0, min(x, {thin}))", "y + 0.01*x"]
    """))
    assert abs(result.fields["u"]).max() < 1
