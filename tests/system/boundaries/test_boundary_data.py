"""Bad data end a run with their key, place and time; maps may descend, or close by a turn."""
import re

import numpy as np
import pytest

from schemes import DIFFERENCES, ML_WENO

TUBE = """
    equation.name = "euler"
    mesh = { upper = [1], cells = 40 }
    initial = { density = 1, pressure = 1 }
    boundary.all = { on = "*", type = "wall" }
    time.end = 0.3
"""
VISCOUS = {"equation.name": "navier-stokes", "equation.viscosity": 0.01}
FALLS, LOST = "1 - 10*t", "1 + sqrt(0.1 - t)"


def left(**keys):
    return {f"boundary.left.{key}": value for key, value in keys.items()}


GOING_BAD = {
    "boundary.left.pressure": left(type="inflow", pressure=FALLS),
    "boundary.left.density": left(type="far-field", density=LOST),
    "boundary.left.temperature": {**VISCOUS, **left(type="no-slip", temperature=FALLS)},
    "boundary.left.heat_flux": {**VISCOUS, **left(type="no-slip", heat_flux=f"0*({LOST})")},
    "boundary.left.total_pressure": left(type="total-inflow", total_pressure=FALLS,
                                         total_temperature=1),
    "boundary.left.total_temperature": left(type="mass-inflow", mass_flow=0.1,
                                            total_temperature=FALLS),
    "boundary.left.velocity": left(type="velocity-inflow", temperature=1,
                                   velocity=["10*t*sqrt(1.4)"]),
    "equation.viscosity": {**VISCOUS, "equation.viscosity": "0.01*sqrt(2 - temperature)",
                           **left(type="no-slip", temperature="1 + 10*t")},
    "equation.gravity": {"equation.gravity": [LOST]},
    "source.energy": {"source.energy": LOST},
}


@pytest.mark.parametrize("more, ranks", [({}, 1), (ML_WENO, 2),
                                         ({"time.integrator": "dirk-l3"}, 1)],
                         ids=["box", "two-ranks", "implicit"])
@pytest.mark.parametrize("key", GOING_BAD)
def test_data_that_go_bad_are_named(rankine, key, more, ranks):
    result = rankine.run(rankine.case(TUBE), {**GOING_BAD[key], **more}, ranks=ranks, status=1)
    message, = (line for line in result.process.stderr.splitlines() if line.startswith("rankine:"))
    assert key in message and re.search(r"at \([-\d.e]+\)", message), message
    assert float(re.search(r"when t = ([\d.]*\d)", message)[1]) == pytest.approx(0.1, abs=0.02)
    assert result.summary["status"] == "failed"


def test_a_velocity_field_with_no_value_is_named(rankine):
    result = rankine.run("sine-wave", {"equation.velocity": [LOST]}, status=1)
    assert "equation.velocity is not a number" in result.process.stderr


@pytest.mark.parametrize("settings, words", [
    ({**VISCOUS, "equation.viscosity": "0.01*(1.5 - temperature)",
      **left(type="no-slip", temperature=2)}, "equation.viscosity must have a value"),
    (left(type="wall", sponge=0.2), "boundary.left.sponge needs a state"),
    (left(type="far-field", sponge=-1), "boundary.left.sponge"),
    (left(type="mass-inflow", mass_flow="x", total_temperature=1), "cannot vary in space"),
    (left(type="mass-inflow", mass_flow=1), "total_temperature is missing"),
    (left(type="velocity-inflow", temperature=1), "velocity is missing"),
    (left(type="velocity-inflow", temperature=1, velocity=[2]), "must be subsonic"),
])
def test_bad_data_at_the_start_are_refused(rankine, settings, words):
    assert words in rankine.run(rankine.case(TUBE), settings, status=2).process.stderr


@pytest.mark.parametrize("velocity, leaks", [([1, 0], True), (["sin(pi*x)*cos(pi*y)",
                                                              "-cos(pi*x)*sin(pi*y)"], False)])
@pytest.mark.parametrize("mesh", [{}, {"mesh.type": "triangles"}, DIFFERENCES], ids=str)
def test_a_scalar_that_crosses_a_wall_gets_a_warning(rankine, mesh, velocity, leaks):
    result = rankine.run(rankine.case("""
        equation.name = "advection"
        mesh = { upper = [1, 1], cells = 16 }
        initial.u = "exp(-20*(x - 0.5)^2)"
        boundary.all = { on = "*", type = "wall" }
        time.end = 0.5
    """), {**mesh, "equation.velocity": velocity})
    assert result.process.stderr.count("u crosses the wall") == leaks


@pytest.mark.parametrize("scheme", [{}, ML_WENO, {"scheme.reconstruction": "cweno"}], ids=str)
@pytest.mark.parametrize("signs", [[-1], [-1, 1], [1, -1], [-1, -1], [1, 1, -1]], ids=str)
def test_a_map_may_descend(rankine, signs, scheme):
    """The same cells in the other order give the same flow and the same force."""
    axes = "xyz"[:len(signs)]

    def run(directions):
        along = [x if sign > 0 else f"(1 - {x})" for x, sign in zip(axes, directions)]
        sides = ["left", "right"][::directions[0]]
        result = rankine.run(rankine.case(TUBE), {
            **scheme, "mesh.upper": [1] * len(axes), "mesh.cells": 12 if len(axes) < 3 else 6,
            "mesh.map": [f"{x} + 0.3*{x}^2" for x in along], "time.end": 0.1,
            "initial.pressure": f"{' + '.join(axes)} < 0.8 ? 3 : 1",
            "initial.velocity": [0.3, -0.2, 0.1][:len(axes)],
            f"boundary.{sides[1]}.type": "far-field", "output.surfaces": sides[:1]})
        order = np.lexsort(result.centres.round(9).T)
        return result.fields["pressure"][order], result.summary["surfaces"][sides[0]]["force"]

    for found, expected in zip(run(signs), run([1] * len(signs))):
        assert found == pytest.approx(expected, rel=1e-5, abs=1e-9)


@pytest.mark.parametrize("settings", [
    {}, {"mesh.type": "triangles"}, {"mesh.perturb": 0.1},
    {"mesh.lower": [1, 0, 0], "mesh.upper": [2, "pi/3", 0.3], "mesh.cells": [10, 10, 2],
     "mesh.periodic": [False, True, True], "mesh.map": ["x*cos(y)", "x*sin(y)", "z"],
     "initial.velocity": ["-y", "x", 0.1], "exact.velocity": ["-y", "x", 0.1]},
], ids=["box", "triangles", "perturbed", "3d"])
def test_a_mapped_box_may_close_by_a_turn(rankine, settings):
    """A ripple in the density goes once across a sector that turns as a solid body."""
    state = ('{ density = "1 + 0.001*cos(6*(atan2(y, x) - t))", velocity = ["-y", "x"], '
             'pressure = "5 + (x^2 + y^2)/2" }')
    result = rankine.run(rankine.case(f"""
        equation.name = "euler"
        initial = {state}
        exact = {state}
        source.momentum = ["(1 - density)*x", "(1 - density)*y"]
        boundary.all = {{ on = "*", type = "wall" }}
        time.end = 0.5
        [mesh]
        lower = [1, 0]
        upper = [2, "pi/3"]
        cells = 12
        periodic = [false, true]
        map = ["x*cos(y)", "x*sin(y)"]
    """), {**settings, **({"source.momentum": ["(1 - density)*x", "(1 - density)*y", 0]}
                          if "mesh.map" in settings else {})})
    assert result.error("linf") < 1e-4
