"""Walls that bear weight."""
import numpy as np
import pytest

from samples import refusal
from schemes import BOX_SCHEMES, DIFFERENCES, MESHES, ML_WENO, drift, order

SCHEMES = {**BOX_SCHEMES, "ml-weno": ML_WENO, "random": {"mesh.perturb": 0.3},
           **{f"order-{n}": {"scheme.reconstruction": "cweno", "scheme.order": n}
              for n in (3, 7, 9)}}
del SCHEMES["constant"]


def atmosphere(dimension, as_source=False):
    """Isothermal air at rest, with the last axis upward."""
    up, zeros = "xyz"[dimension - 1], "0, " * (dimension - 1)
    weight = (f'source = {{ momentum = [{zeros}"-g*density"], '
              f'energy = "-g*density*velocity_{up}" }}'
              if as_source else f'equation.gravity = [{zeros}"-g"]')
    return f"""
        equation.name = "euler"
        {weight}
        define = {{ g = 9.81, H = 8780, air = "1.16*exp(-{up}/H)" }}
        mesh = {{ upper = {[2500] * (dimension - 1) + [10000]}, cells = 32 }}
        initial = {{ density = "air", pressure = "g*H*air" }}
        boundary.all = {{ on = "*", type = "wall" }}
        time.end = 1000
    """


def wind(result):
    return np.abs(result.fields["velocity"]).max()


@pytest.mark.parametrize("as_source", [False, True], ids=["gravity", "source"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_still_air_stays_still(rankine, scheme, as_source):
    result = rankine.run(rankine.case(atmosphere(1, as_source)), SCHEMES[scheme])
    assert wind(result) < 5e-3
    assert result.summary["totals"]["final"]["density"] == pytest.approx(
        result.summary["totals"]["initial"]["density"], rel=1e-13)


@pytest.mark.parametrize("settings", [
    *MESHES.values(), DIFFERENCES, {"mesh.solid": "x > 1200 && y < 3000"},
    {"mesh.map": ["x", "y + (1 - y/10000)*300*sin(x/500)"]},
    {"time.integrator": "dirk-l3", "time.cfl": 5},
], ids=[*MESHES, "differences", "solid", "hill", "implicit"])
def test_still_air_in_2d(rankine, settings):
    # A perturbed box's top cells have cubics, whose error needs more rows to come under the bound.
    rows = 40 if settings == MESHES["perturbed"] else 32
    result = rankine.run(rankine.case(atmosphere(2)),
                         {**settings, "mesh.cells": [8, rows], "time.end": 300})
    assert wind(result) < 5e-3


@pytest.mark.parametrize("mesh", ["triangles", "polygons"])
def test_no_limiter_clips_coarse_still_air(rankine, mesh):
    """The top wall is lighter than any cell."""
    result = rankine.run(rankine.case(atmosphere(2)), {
        **MESHES[mesh], "mesh.upper": [5000, 10000], "mesh.cells": [6, 12], "time.end": 300})
    assert result.summary["limited_fraction"] == 0
    assert wind(result) < 0.2


@pytest.mark.parametrize("settings", [{}, DIFFERENCES], ids=["volumes", "differences"])
def test_still_air_in_3d_with_slanted_gravity(rankine, settings):
    result = rankine.run(rankine.case(atmosphere(3)), {
        **settings, "equation.gravity": ["-g/3", "2*g/3", "-2*g/3"], "mesh.cells": 8,
        "define.air": "1.16*exp(-(x - 2*y + 2*z)/(3*H))", "mesh.upper": [2500] * 3,
        "time.end": 100})
    assert wind(result) < 1e-4


def test_order_of_a_moving_gas_on_a_wall(rankine):
    """A manufactured solution: the source is what the standing wave leaves of the equations."""
    case = rankine.case("""
        equation = { name = "euler", gravity = [-1] }
        mesh = { upper = [1], cells = 10 }
        initial = { density = "r", velocity = ["u"], pressure = "r" }
        exact = { density = "r", velocity = ["u"], pressure = "r" }
        boundary.all = { on = "*", type = "wall" }
        time = { end = 0.5, integrator = "ssprk104" }
        [define]
        r = "exp(-x)"
        u = "0.5*x*(1 - x)*cos(t)"
        ux = "0.5*(1 - 2*x)*cos(t)"
        ut = "-0.5*x*(1 - x)*sin(t)"
        [source]
        density = "r*(ux - u)"
        momentum = ["r*(ut + 2*u*ux - u^2)"]
        energy = "r*(u*ut + 3.5*(ux - u) + 1.5*u^2*ux - u^3/2 + u)"
    """)
    assert order(rankine, case, {}, (24, 48), dimension=1) >= 4.5


@pytest.mark.parametrize("gravity", [[0, -1], [0, "-1 + 0*x*t"]], ids=["constant", "formula"])
def test_gravity_is_the_source(rankine, gravity):
    settings = {"mesh.cells": [16, 64], "time.end": 0.3}
    as_source = rankine.run("rayleigh-taylor", settings)
    as_gravity = rankine.run("rayleigh-taylor", {
        **settings, "source.momentum": [0, 0], "source.energy": 0, "equation.gravity": gravity})
    np.testing.assert_allclose(as_gravity.fields["density"], as_source.fields["density"], rtol=1e-6)
    assert np.array_equal(as_gravity.fields["density"], as_gravity.fields["density"][:, ::-1])


@pytest.mark.parametrize("settings", [{}, DIFFERENCES], ids=["volumes", "differences"])
def test_a_blast_under_gravity_loses_no_mass(rankine, settings):
    result = rankine.run(rankine.case(atmosphere(2)), {
        **settings, "initial.pressure": "g*H*air*(x^2 + (y - 900)^2 < 800^2 ? 1000 : 1)",
        "mesh.cells": [12, 48], "time.end": 10})
    totals = result.summary["totals"]
    assert totals["final"]["density"] == pytest.approx(totals["initial"]["density"], rel=1e-13)
    assert drift(result) < 0.1


def test_gravity_needs_an_entry_for_each_axis(rankine):
    message = refusal(rankine, rankine.case(atmosphere(2)), "--set", "equation.gravity=9.81")
    assert "equation.gravity must be a list of 2" in message
