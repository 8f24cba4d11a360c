"""Tracers: their order, their range, and all that carries them."""
import math

import numpy as np
import pytest

from programs import check
from samples import refusal
from schemes import DIFFERENCES, MESHES, ML_WENO, drift

SCHEMES = {**MESHES, "differences": DIFFERENCES, "lines": {"scheme.reconstruction": "weno-z"},
           "mapped": {"mesh.map": ["x + 0.03*sin(2*pi*y)", "y + 0.03*sin(2*pi*x)"]},
           "stencils": {**ML_WENO, "mesh.perturb": 0.1}}
each_scheme = pytest.mark.parametrize("settings", SCHEMES.values(), ids=list(SCHEMES))

# The density varies too, so that a product of means would show as second order.
WAVE = """
    equation = { name = "euler", tracers = ["dye"] }
    define = { rho = "1 + 0.5*sin(2*pi*(x + y - 1.5*t))", amount = "cos(2*pi*(x - t)) + sin(2*pi*(y - t/2))" }
    mesh = { upper = [1, 1], cells = 16, periodic = true }
    initial = { density = "rho", velocity = [1, 0.5], pressure = 1, dye = "amount" }
    exact = { density = "rho", velocity = [1, 0.5], pressure = 1, dye = "amount" }
    time = { end = 0.1, integrator = "rk4", cfl = 0.8 }
"""  # noqa: E501


def blast(dimension, cells, count):
    names = [f"dye{k}" for k in range(count)]
    slabs = "\n".join(f'initial.{name} = "x < {k / count}"' for k, name in enumerate(names) if k)
    return f"""
        equation = {{ name = "euler", tracers = {names} }}
        mesh = {{ upper = {[1] * dimension}, cells = {cells}, periodic = true }}
        initial.density = "y < 0.4 ? 3 : 1"
        initial.velocity = {[0.3, 0.2, 0.1][:dimension]}
        initial.pressure = "(x - 0.5)^2 + (y - 0.5)^2 < 0.06 ? 10 : 1"
        initial.dye0 = 0.3
        {slabs}
        time.end = 0.1
    """


def order_of_dye(rankine, case, settings, cells):
    coarse, fine = (rankine.run(case, {**settings, "mesh.cells": n}).summary["errors"]["dye"]["l1"]
                    for n in cells)
    return math.log(coarse / fine) / math.log(cells[1] / cells[0])


@each_scheme
def test_order_is_the_schemes(rankine, settings):
    assert order_of_dye(rankine, rankine.case(WAVE), settings, (32, 64)) > 4.3


@pytest.mark.parametrize("settings", [{}, DIFFERENCES, MESHES["triangles"]])
def test_order_with_weights_in_every_cell(rankine, settings):
    settings = {**settings, "scheme.smooth": "weno", "time.end": 0.05}
    assert order_of_dye(rankine, rankine.case(WAVE), settings, (32, 64)) > 4.3


@each_scheme
def test_a_blast_keeps_their_range_and_totals(rankine, settings):
    result = rankine.run(rankine.case(blast(2, 24, 6)), settings)
    fields = result.fields
    assert abs(fields["dye0"] - 0.3).max() < 1e-12
    for k in range(1, 6):
        assert -1e-3 < fields[f"dye{k}"].min() and fields[f"dye{k}"].max() < 1 + 1e-3
    assert drift(result) < 1e-12


@pytest.mark.parametrize("settings", [{}, DIFFERENCES, {**ML_WENO, "mesh.cells": 6}])
def test_thirty_two_in_3d(rankine, settings):
    fields = rankine.run(rankine.case(blast(3, 8, 32)), settings).fields
    assert abs(fields["dye0"] - 0.3).max() < 1e-12
    assert all(abs(fields[f"dye{k}"] - 0.5).max() < 0.501 for k in range(1, 32))


@each_scheme
def test_they_leave_the_flow_alone(rankine, settings):
    marked = rankine.run(rankine.case(blast(2, 16, 3)), settings).fields
    text = "\n".join(line for line in blast(2, 16, 3).splitlines() if "initial.dye" not in line)
    plain = rankine.run(rankine.case(text), {**settings, "equation.tracers": []}).fields
    for name, values in plain.items():
        assert marked[name] == pytest.approx(values, abs=1e-8)


@each_scheme
def test_same_bits_on_any_rank_count_and_across_a_restart(rankine, settings):
    case = rankine.case(blast(2, 20, 7))
    settings = {**settings, "equation.name": "navier-stokes", "equation.viscosity": 1e-3,
                "source.dye1": "-density*dye1*temperature", "output.average_from": 0.01}
    whole = rankine.run(case, settings)
    rankine.run(case, {**settings, "time.max_steps": 3}, ranks=2, output="parts")
    assert rankine.run(case, settings, "--restart", ranks=3, output="parts").same_bits(whole)
    assert {"mean_dye6", "covariance_velocity_x_dye6", "covariance_dye6_dye6"} <= set(whole.fields)


@pytest.mark.parametrize("settings", [{}, DIFFERENCES, MESHES["triangles"],
                                      {"time.integrator": "dirk-l3", "time.cfl": 3,
                                       "time.tolerance": 1e-10}])
def test_diffusion_between_walls(rankine, settings):
    case = rankine.case("""
        equation = { name = "navier-stokes", viscosity = 0.02, schmidt = 0.5, tracers = ["dye"] }
        mesh = { upper = [1, 0.25], cells = [24, 6], periodic = [false, true] }
        initial = { density = 2, pressure = 1, dye = "cos(pi*x)" }
        exact = { density = 2, pressure = 1, dye = "cos(pi*x)*exp(-0.02*pi^2*t)" }
        boundary.left = { type = "no-slip", temperature = 0.5 }
        boundary.right.type = "no-slip"
        time.end = 1
    """)
    summary = rankine.run(case, settings).summary
    assert summary["errors"]["dye"]["linf"] < 2e-4
    assert abs(summary["totals"]["final"]["dye"] - summary["totals"]["initial"]["dye"]) < 1e-9


INLETS = {
    "inflow": {}, "far-field": {}, "velocity-inflow": {"velocity": [0.3, 0], "temperature": 1},
    "total-inflow": {"total_pressure": 1.05, "total_temperature": 1.02},
    "mass-inflow": {"mass_flow": 0.075, "total_temperature": 1.02}}
DUCT = """
    equation = { name = "euler", tracers = ["smoke", "age"] }
    mesh = { upper = [1, 0.25], cells = [16, 4] }
    initial = { density = 1, velocity = [0.3, 0], pressure = 1 }
    source.age = "density"
    boundary.left.smoke = 1e-6
    boundary.right = { type = "pressure-outflow", pressure = 1 }
    boundary.walls = { on = "*", type = "wall" }
"""


@pytest.mark.parametrize("time", [{"time.steady": True}, {"time.end": 40},
                                  {"time.end": 40, **ML_WENO}], ids=["steady", "steps", "stencils"])
@pytest.mark.parametrize("inlet", INLETS)
def test_every_inlet_brings_them_in(rankine, inlet, time):
    keys = {f"boundary.left.{key}": value
            for key, value in {"type": inlet, **INLETS[inlet]}.items()}
    result = rankine.run(rankine.case(DUCT), {**keys, **time})
    fields = result.fields
    assert fields["smoke"] == pytest.approx(1e-6, rel=1e-3)
    age = result.centres[:, 0] / fields["velocity"][..., 0].ravel()
    inner = result.centres[:, 0] < 0.9
    assert fields["age"].ravel()[inner] == pytest.approx(age[inner], abs=0.005 * age.max())
    assert fields["age"].ravel() == pytest.approx(age, rel=0.04)  # The last may be first order.


@pytest.mark.parametrize("settings", [{}, {**ML_WENO, "define.amount": "tanh(3*(x - t))"}])
def test_a_wave_comes_in_at_the_schemes_order_and_a_pulse_within_its_range(rankine, settings):
    case = rankine.case("""
        equation = { name = "euler", tracers = ["dye"] }
        define.amount = "sin(2*pi*(x - t))"
        mesh = { upper = [1], cells = 32 }
        initial = { density = 1, velocity = [1], pressure = 1, dye = "amount" }
        exact = { density = 1, velocity = [1], pressure = 1, dye = "amount" }
        boundary.left = { type = "velocity-inflow", velocity = [1], temperature = 1 }
        boundary.right = { type = "pressure-outflow", pressure = 1 }
        time = { end = 0.7, integrator = "ssprk104", cfl = 1 }
    """)
    assert order_of_dye(rankine, case, settings, (64, 128)) > 4
    pulse = rankine.run(case, {**settings, "define.amount": "abs(x - t + 0.3) < 0.2",
                               "time.end": 1.5})
    history = np.genfromtxt(pulse.folder / "history.csv", delimiter=",", names=True)
    assert history["min_dye"].min() > -1e-3 and 0.99 < history["max_dye"].max() < 1 + 1e-3


def test_a_closed_steady_domain_keeps_their_totals(rankine):
    case = rankine.case("""
        equation = { name = "navier-stokes", viscosity = 0.05, tracers = ["dye"] }
        mesh = { upper = [1, 1], cells = 10 }
        initial = { density = 1, pressure = 10, dye = "x < 0.3" }
        boundary.top = { type = "no-slip", velocity = [1, 0], temperature = 10 }
        boundary.rest = { on = "*", type = "no-slip", temperature = 10 }
        time.steady = true
    """)
    assert rankine.run(case).fields["dye"] == pytest.approx(0.3, rel=1e-5)


def test_files_and_formulas_know_them(rankine):
    case = rankine.case(blast(2, 12, 2).replace("dye1", "CO2"))
    first = rankine.run(case, {"integrals.marked": "density*CO2", "output.probes": [[0.2, 0.2]]})
    assert first.summary["integrals"]["marked"] == pytest.approx(
        first.summary["totals"]["final"]["CO2"], rel=1e-12)
    assert "CO2_0" in (first.folder / "probes.csv").read_text()
    assert rankine("plot", first.folder, "--field", "CO2").returncode == 0
    for start in (first.snapshot, first.folder / "checkpoint.h5"):
        again = rankine.run(case, {"initial.file": str(start), "time.end": 0})
        assert again.fields["CO2"] == pytest.approx(first.fields["CO2"], abs=1e-12)
    np.savez(rankine.folder / "plain.npz", density=np.ones((12, 12)), pressure=np.ones((12, 12)),
             velocity=np.zeros((12, 12, 2)), dye0=np.ones((12, 12)))
    plain = rankine.run(case, {"initial.file": "plain.npz", "time.end": 0})
    assert plain.fields["CO2"].ravel() == pytest.approx(1.0 * (plain.centres[:, 0] < 0.5))
    assert plain.fields["dye0"] == pytest.approx(1)
    process = rankine("run", case, "--output", first.folder, "--restart", "--set",
                      'equation.tracers=["CO2", "dye0"]')
    assert process.returncode == 2 and "equation.tracers" in process.stderr


@pytest.mark.parametrize("names, words", [
    (["pressure"], "already has"), (["mach"], "already has"), (["a", "A"], "already has"),
    (["type"], "already has"), (["x"], "already use"), (["bump"], "already have"),
    (["a b"], "letters"), ([f"d{k}" for k in range(33)], "may have 32")])
def test_bad_names_are_refused(rankine, names, words):
    message = refusal(rankine, "sod", "--set", f"equation.tracers={names}",
                      "--set", "define.bump=1")
    assert "equation.tracers" in message and words in message


def test_a_scalar_law_has_none(rankine):
    assert "density" in refusal(rankine, "burgers-1d", "--set", 'equation.tracers=["a"]')


@pytest.mark.parametrize("settings", [*MESHES.values(), DIFFERENCES], ids=[*MESHES, "differences"])
def test_residual_does_not_allocate(rankine, settings):
    settings = {**settings, "source.dye1": "-dye1*exp(-1/temperature)"}
    assert check("allocation_check", rankine.case(blast(2, 16, 9)), settings)["residual"] == 0
