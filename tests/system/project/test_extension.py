"""The additions in tests/extension/ work with every kind of scheme."""
import math
import pathlib

import numpy as np
import pytest

from conftest import PROGRAM, Rankine
from samples import GAS, refusal
from schemes import DIFFERENCES, MESHES, ML_WENO, TRIANGLES, blast, drift, order, wave

SCHEMES = {**MESHES, "differences": DIFFERENCES,
           "implicit": {**ML_WENO, "time.integrator": "dirk-l3", "time.jacobian": "analytic"}}
each_scheme = pytest.mark.parametrize("settings", SCHEMES.values(), ids=list(SCHEMES))

PISTON = """
    equation.name = "euler"
    mesh = { upper = [1, 0.1], cells = [50, 5] }
    initial = { density = 1.4, pressure = 1 }
    boundary = { left = { type = "piston", speed = 0.5 }, rest = { on = "*", type = "wall" } }
    time.end = 0.6
"""


@pytest.fixture
def extended(tmp_path):
    return Rankine(tmp_path, pathlib.Path(PROGRAM).parent / "tests" / "extended")


@each_scheme
def test_piston_drives_the_shock_of_theory(extended, settings):
    shock_speed = 0.3 + math.sqrt(1 + 0.3**2)  # with (gamma + 1) / 4 times the piston's
    result = extended.run(extended.case(PISTON), settings, ranks=2)
    behind = result.fields["pressure"].ravel()[result.centres[:, 0] < 0.6]
    assert np.mean(behind) == pytest.approx(1 + 1.4 * shock_speed * 0.5, rel=0.01)


def test_new_keys_are_listed_and_checked(extended):
    assert "`boundary.NAME.speed`" in extended("list", "keys").stdout
    assert "`equation.decay`" in extended("list", "keys").stdout
    case = extended.case(PISTON.replace(", speed = 0.5", ""))
    assert "boundary.left.speed is missing" in refusal(extended, case)


@each_scheme
def test_decay_converges(extended, settings):
    settings = {**settings, "equation.decay": 2, "exact.u": "exp(-2*t)*wave", "time.end": 0.1,
                "time.cfl": 0.5}
    least = 3.8 if "dirk-l3" in settings.values() else 4  # DIRK is of third order
    assert order(extended, extended.case(wave(2)), settings, (24, 48)) >= least


def test_stiff_decay_limits_the_step(extended):
    result = extended.run(extended.case(wave(1)), {"equation.decay": 1000, "time.end": 0.02})
    assert np.abs(result.fields["u"]).max() == pytest.approx(math.exp(-20), rel=0.2)


@each_scheme
def test_two_fluxes_add_up(extended, settings):
    case = extended.case(GAS)
    once = extended.run(case, settings)
    twice = extended.run(case, {**settings, "equation.fluxes": 2, "time.end": 0.05})
    assert once.summary["steps"] == twice.summary["steps"]
    np.testing.assert_allclose(twice.fields["density"], once.fields["density"], rtol=1e-9)


@pytest.mark.parametrize("mesh", MESHES)
@pytest.mark.parametrize("size", [1, 1e-9])
def test_a_system_whose_components_are_zero(extended, mesh, size):
    """A step splits into two of half its height."""
    result = extended.run(extended.case(f"""
        equation.name = "acoustics"
        mesh = {{ upper = [1, 0.1], cells = [60, 6], periodic = true }}
        initial.p = "{size}*(abs(x - 0.5) < 0.15)"
        time.end = 0.3
    """), MESHES[mesh])
    pressure = result.fields["p"] / size
    assert pressure.max() == pytest.approx(0.5, abs=0.015) and pressure.min() > -0.015


def test_an_added_equation_sees_the_velocity_field(extended):
    case = extended.case(wave(2))
    assert extended.run(case, {"equation.name": "transport"}).same_bits(extended.run(case))


@pytest.mark.parametrize("settings", [{}, DIFFERENCES, {"mesh.type": "triangles"}], ids=str)
def test_an_equation_diffuses_by_its_own_flux(extended, settings):
    sound = "exp(-0.4*pi^2*t)*sin(2*pi*(x + y - sqrt(2)*t))"
    state = f'{{ p = "{sound}", v = ["{sound}/sqrt(2)", "{sound}/sqrt(2)"] }}'
    case = extended.case(f"""
        equation.name = "damped"
        mesh = {{ upper = [1, 1], cells = [24, 24], periodic = true }}
        initial = {state}
        exact = {state}
        time = {{ end = 0.1, integrator = "ssprk43", cfl = 1.7 }}
    """)
    coarse, fine = (extended.run(case, {**settings, "mesh.cells": n}) for n in (24, 48))
    assert coarse.error() > 2**3.5 * fine.error()


OWN_GAS = """
    equation.name = "covolume"
    mesh = { upper = [1], cells = 24 }
    initial = { temperature = 2, velocity = [0.5], pressure = 3 }
    output.fields = ["mach", "temperature"]
"""
OWN_DENSITY = 1 / (2 / 3 + 0.2)


def test_a_gas_of_ones_own_has_its_own_temperature_and_sound(extended):
    fields = extended.run(extended.case(OWN_GAS), {
        "mesh.periodic": True, "equation.gravity": [-2], "time.end": 0.1}).fields
    assert fields["density"] == pytest.approx(OWN_DENSITY)
    assert fields["temperature"] == pytest.approx(2)
    assert fields["mach"] == pytest.approx(0.3 * (1 - 0.2 * OWN_DENSITY) / math.sqrt(1.4 * 2))


def test_a_gas_of_ones_own_passes_inlets_and_outlets(extended):
    fields = extended.run(extended.case(OWN_GAS), {
        "boundary.left.type": "velocity-inflow", "boundary.left.velocity": [0.4],
        "boundary.left.temperature": 2.5, "boundary.right.type": "pressure-outflow",
        "boundary.right.pressure": 2.8, "time.steady": True}).fields
    assert fields["density"] == pytest.approx(1 / (2.5 / 2.8 + 0.2))
    assert fields["velocity"][:, 0] == pytest.approx(0.4)


def test_a_gas_of_ones_own_conducts_between_walls(extended):
    result = extended.run(extended.case(OWN_GAS), {
        "equation.viscosity": 0.1, "initial.velocity": [0], "time.steady": True,
        "boundary.left.type": "no-slip", "boundary.left.temperature": 2,
        "boundary.right.type": "no-slip", "boundary.right.temperature": 2.2,
        "output.surfaces": ["left"]})
    assert result.summary["surfaces"]["left"]["heat_flow"] == pytest.approx(
        0.1 * 3.5 / 0.72 * 0.2, rel=1e-3)


OWN_WEIGHTS = {"scheme.reconstruction": "largest-change", "scheme.smooth": "weno"}


@pytest.mark.parametrize("mesh", MESHES)
def test_an_added_indicator_has_fifth_order(extended, mesh):
    assert order(extended, extended.case(wave(2)), {**OWN_WEIGHTS, **MESHES[mesh]}, (24, 48)) > 4.6


@pytest.mark.parametrize("settings", [{}, TRIANGLES], ids=str)
def test_added_weights_are_what_stops_the_ringing(extended, settings):
    """With a value_scale no limiter follows them, and with no gain they are linear."""
    case = extended.case(wave(2).replace('"wave"', '"abs(x - 1) < 0.5"'))
    settings = {**OWN_WEIGHTS, **settings, "scheme.value_scale": 1, "mesh.cells": [40, 20]}
    weighted, linear = (extended.run(case, {**settings, "scheme.gain": gain}).fields["u"].max()
                        for gain in (1, 0))
    assert weighted < 1.01 and linear > 1.05


@pytest.mark.parametrize("cells, settings", [([40], {}), ([16, 16], TRIANGLES), ([16, 6, 6], {})])
def test_added_weights_keep_totals_and_bits(extended, cells, settings):
    case = extended.case(blast(len(cells), cells))
    settings = {**settings, "scheme.reconstruction": "largest-change",
                "equation.tracers": ["dye"], "initial.dye": "x > 0.4"}
    result = extended.run(case, settings)
    assert drift(result) < 1e-13
    assert result.same_bits(extended.run(case, settings, ranks=3))


def test_added_weights_take_the_double_mach_reflection_on_triangles(extended):
    settings = {"mesh.type": "triangles", "mesh.cells": [80, 20]}
    own, usual = (extended.run("double-mach", {**settings, "scheme.reconstruction": name})
                  for name in ("largest-change", "swenoz-ao"))
    assert own.summary["rejected_steps"] == 0 and own.fields["density"].min() > 1.39
    assert abs(own.fields["density"] / usual.fields["density"] - 1).mean() < 0.01


def test_an_added_reconstruction_is_listed_with_its_keys(extended):
    assert "| `largest-change` | - | 5 |" in extended("list", "reconstructions").stdout
    assert "`scheme.gain`" in extended("list", "keys").stdout
    case = extended.case(wave(1))
    assert "scheme.gain must be" in refusal(
        extended, case, "--set", "scheme.reconstruction=largest-change", "--set", "scheme.gain=-2")
    assert "scheme.gain has no effect" in extended.run(case, {"scheme.gain": 2}).process.stdout
