"""Flows about an axis."""
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from samples import refusal, table

# A uniform expansion, at a uniform pressure, that carries a ripple along.
EXPANSION = """
[equation]
name = "euler"
[define]
a = "1 + t"
rho = "(1 + 0.3*cos(3*x/a)*cos(3*y/a))/a^3"
[mesh]
upper = [1, 1]
cells = [8, 8]
axisymmetric = true
[initial]
density = "rho"
velocity = ["x/a", "y/a"]
pressure = "a^(-3*gamma)"
[exact]
density = "rho"
velocity = ["x/a", "y/a"]
pressure = "a^(-3*gamma)"
[boundary.bottom]
type = "axis"
[boundary.rest]
on = "*"
type = "inflow"
[time]
end = 0.1
integrator = "rk4"
"""
MESHES = [{}, {"mesh.type": "triangles", "mesh.perturb": 0.2}]
CLOSED = {"boundary.rest.type": "wall", "initial.velocity": [0, 0]}
each_mesh = pytest.mark.parametrize("mesh", MESHES, ids=str)


@pytest.mark.parametrize("mesh, coarse", zip(MESHES, (12, 24)), ids=str)
def test_third_order_up_to_the_axis(rankine, mesh, coarse):
    def error(cells):  # the mean beside the axis, away from the corners
        case, settings = rankine.case(EXPANSION), {**mesh, "mesh.cells": cells}
        result = rankine.run(case, settings)
        exact = rankine.run(case, {**settings, "define.a": 1.1, "time.end": 0})
        x, y = result.centres.T[:2]
        gaps = np.abs(result.fields["density"] - exact.fields["density"]).ravel()
        return gaps[(y < 1.5 / cells) & (abs(x - 0.5) < 0.3)].mean()

    assert error(coarse) > (48 / coarse)**3 * error(48)


@each_mesh
def test_a_gas_at_rest_stays_at_rest(rankine, mesh):
    result = rankine.run(rankine.case(EXPANSION), {**mesh, **CLOSED, "initial.density": 1})
    assert np.abs(result.fields["velocity"]).max() < 1e-13
    assert result.summary["totals"]["final"]["density"] == pytest.approx(np.pi)


@each_mesh
def test_a_closed_can_conserves_on_any_rank_count(rankine, mesh):
    settings = {**mesh, **CLOSED, "initial.pressure": "x^2 + y^2 < 0.1 ? 20 : 1"}
    one, three = (rankine.run(rankine.case(EXPANSION), settings, ranks=n) for n in (1, 3))
    assert one.same_bits(three)
    for name in ("density", "energy"):
        totals = one.summary["totals"]
        assert totals["final"][name] == pytest.approx(totals["initial"][name], rel=1e-13)


def cone_pressure(mach, angle):
    """Taylor and Maccoll's equation, with speeds as shares of the greatest."""
    def slopes(theta, v):
        sound = 0.2 * (1 - v @ v)
        return v[1], (v[1]**2 * v[0] - sound * (2 * v[0] + v[1] / np.tan(theta))) / (
            sound - v[1]**2)

    def on_cone(shock):
        normal, speed = (mach * np.sin(shock))**2, (1 + 5 / mach**2)**-0.5
        behind = speed * np.array([np.cos(shock), -np.sin(shock) * (normal + 5) / (6 * normal)])
        v = solve_ivp(slopes, (shock, angle), behind, rtol=1e-9).y[:, -1]
        return v[1], (7 * normal - 1) / 6 * ((1 - v @ v) / (1 - behind @ behind))**3.5

    return on_cone(brentq(lambda shock: on_cone(shock)[0], 0.56, 0.62))[1]


def test_a_cone_has_taylor_and_maccolls_pressure(rankine):
    faces = table(rankine.run("cone", {"mesh.cells": [27, 24]}).folder / "surface_bottom_0001.csv")
    assert np.mean([face["pressure"] for face in faces if face["x"] > 0.5]) == pytest.approx(
        cone_pressure(2, np.pi / 12), rel=0.01)


@pytest.mark.parametrize("setting, words", [
    ("mesh.lower=[0, -1]", "y"), ("mesh.lower=[0, 0.5]", "an axis must lie at y = 0"),
    ("mesh.axisymmetric=false", "needs mesh.axisymmetric")])
def test_bad_input(rankine, setting, words):
    assert words in refusal(rankine, rankine.case(EXPANSION), "--set", setting)
