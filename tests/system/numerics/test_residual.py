"""The residual's derivative and its allocations, through the programs of tests/."""
import pytest

from programs import check
from schemes import DIFFERENCES, MESHES, POLYGONS, TRIANGLES

SCALAR = """
    mesh = { upper = [1, 1], cells = [9, 8] }
    initial.u = "0.5 + 0.2*sin(3*x + 5*y^2) + 0.1*(x + y > 1)"
    source.u = "x*u^2"
    boundary = { left = { type = "inflow", u = 0.3 }, top.type = "wall", others = { on = "*", type = "outflow" } }
    time.end = 1
"""  # noqa: E501
GAS = """
    equation.name = "euler"
    mesh = { upper = [1, 1], cells = [9, 8] }
    source = { momentum = [0, "-density"], energy = "-density*velocity_y" }
    scheme.variables = "conserved"
    time.end = 1
    [initial]
    density = "1 + 0.2*sin(3*x + 5*y^2)"
    velocity = ["0.4 + 0.1*x*y", "0.3*cos(2*x + y)"]
    pressure = "1 + 0.1*cos(4*x - y) + 0.5*(x + y > 1)"
    [boundary]
    left = { type = "inflow", density = 1.1 }
    right = { type = "far-field", pressure = 1.2 }
    top.type = "wall"
    bottom.type = "outflow"
"""
EQUATIONS = {
    "advection": (
        SCALAR,
        {"equation.name": "advection", "equation.velocity": ["1 + y", "x - 0.5"]},
    ),
    "burgers": (SCALAR, {"equation.name": "burgers"}),
    "buckley-leverett": (SCALAR, {"equation.name": "buckley-leverett", "equation.gravity": 5}),
    "euler": (GAS, {}),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("mesh", [TRIANGLES, POLYGONS], ids=["triangles", "polygons"])
@pytest.mark.parametrize("indicator", ["sigma-p", "sigma-js", "sigma-js-base"])
@pytest.mark.parametrize("equation", EQUATIONS)
def test_jacobian_matches_central_differences(rankine, equation, indicator, mesh, ranks):
    text, settings = EQUATIONS[equation]
    found = check(
        "jacobian_check",
        rankine.case(text),
        {**settings, **mesh, "scheme.indicator": indicator},
        ranks,
    )
    assert found["mismatch"] < 1e-6
    assert found["unused"] == found["reallocations"] == 0


@pytest.mark.parametrize("flux", ["rusanov", "lax-friedrichs", "hll", "hllc", "roe"])
def test_jacobian_of_each_flux(rankine, flux):
    assert (
        check("jacobian_check", rankine.case(GAS), {**TRIANGLES, "scheme.flux": flux})["mismatch"]
        < 1e-6
    )


def test_frozen_eigenvectors_cost_little_on_smooth_flow():
    assert (
        check("jacobian_check", "density-wave", {**TRIANGLES, "mesh.cells": [24, 24]})["mismatch"]
        < 1e-2
    )


@pytest.mark.parametrize("case", ["double-mach", "rayleigh-taylor", "advection-2d"])
@pytest.mark.parametrize(
    "settings",
    [*MESHES.values(), DIFFERENCES, {"scheme.reconstruction": "cweno"}],
    ids=[*MESHES, "differences", "cweno"],
)
def test_residual_does_not_allocate(case, settings):
    if case == "advection-2d":
        settings = {**settings, "equation.velocity": ["cos(t + y)", "sin(t*x)"]}
    found = check("allocation_check", case, {**settings, "mesh.cells": [24, 24]})
    assert found == {"residual": 0, "vector": 1, "aligned_vector": 1}
