"""Schemes stay stable, and keep their order, up to skewed corners and open sides."""
import math

import numpy as np
import pytest

from programs import check
from samples import table
from schemes import DIFFERENCES, LINES, MESHES, ML_WENO, order

ON_MAPS = ["swenoz-ao", "wenoz-ao", "weno-ao", "ml-weno"]
PULSE = """
    equation.name = "euler"
    define.pulse = "1 + 1e-3*exp(-30*((x - 0.5)^2 + (y - 0.5)^2))"
    mesh = { upper = [1, 1], cells = 12 }
    initial = { density = "1.4*pulse^(1/gamma)", pressure = "pulse" }
    time.end = 20
"""
WAVE = """
    equation = { name = "advection", velocity = [1, 0.5] }
    define.wave = "sin(2*(x - t) + 3*(y - 0.5*t))"
    mesh = { upper = [1, 1], cells = 10 }
    initial.u = "wave"
    exact.u = "wave"
    boundary.all = { on = "*", type = "inflow" }
    time = { end = 0.5, integrator = "ssprk104", cfl = 1.5 }
"""


def random_map(seed):
    """A sheared, wavy square about (0.5, 0.5), whose corners lie between 35 and 145 degrees."""
    random = np.random.default_rng(seed)
    while True:
        shear = math.tan(math.radians(random.uniform(-55, 55)))
        a, b = random.uniform(-0.1, 0.1, 2)
        k, m, p, q = random.uniform(1, 6, 4)
        corners = [math.degrees(math.atan2(1, shear + a * k * math.cos(k * y + p))
                                - math.atan(b * m * math.cos(m * x + q)))
                   for x in np.linspace(0, 1, 11) for y in np.linspace(0, 1, 11)]
        if 35 <= min(corners) and max(corners) <= 145:
            return [f"x + {shear}*(y - 0.5) + {a}*sin({k}*y + {p})", f"y + {b}*sin({m}*x + {q})"]


def random_sides(seed):
    kinds = ["wall"] * 4 if seed % 2 == 0 else np.random.default_rng(seed).choice(
        ["wall", "wall", "inflow", "far-field"], 4)
    return {f"boundary.{side}.type": str(kind)
            for side, kind in zip(("left", "right", "bottom", "top"), kinds)}


def pressure_swing(result):
    return [max(row["max_pressure"] - 1, 1 - row["min_pressure"])
            for row in table(result.folder / "history.csv")]


@pytest.mark.parametrize("seed", range(30))
def test_sound_stays_small_on_random_maps(rankine, seed):
    for reconstruction in ON_MAPS:
        swing = pressure_swing(rankine.run(rankine.case(PULSE), {
            "mesh.map": random_map(seed), **random_sides(seed),
            "scheme.reconstruction": reconstruction}))
        assert max(swing) < 1e-3, reconstruction
        assert max(swing[-len(swing) // 4:]) < 0.7 * swing[0], reconstruction


def growth_rate(case, settings):
    """Disturbances far below the noise level of implicit steps see the linear weights."""
    columns = check("operator_check", case,
                    {"time.integrator": "dirk-l3", "scheme.skip": 0, **settings}, quiet=True)
    return np.linalg.eigvals(np.array(columns)).real.max()


@pytest.mark.parametrize("seed", range(30))
def test_linearised_advection_has_no_growing_mode(rankine, seed):
    angle = np.random.default_rng(seed).uniform(0, 2 * math.pi)
    for reconstruction in ("swenoz-ao", "ml-weno"):
        assert growth_rate(rankine.case(WAVE), {
            "mesh.map": random_map(seed), "define.wave": 1, "mesh.cells": 8 + seed % 5,
            "equation.velocity": [math.cos(angle), math.sin(angle)],
            "scheme.reconstruction": reconstruction}) < 0, reconstruction


@pytest.mark.parametrize("seed", range(6))
def test_linearised_sound_between_walls_does_not_grow(rankine, seed):
    for reconstruction in ("swenoz-ao", "ml-weno"):
        rate = growth_rate(rankine.case(PULSE), {
            "mesh.map": random_map(seed), "define.pulse": 1, **random_sides(0),
            "scheme.reconstruction": reconstruction})
        print(reconstruction, rate)
        assert rate < 2e-3, reconstruction


@pytest.mark.parametrize("reconstruction", ON_MAPS)
def test_order_through_a_sheared_wavy_map(rankine, reconstruction):
    settings = {"mesh.map": ["x + 0.6*y + 0.08*sin(5*y)", "y + 0.08*sin(4*x)"],
                "scheme.reconstruction": reconstruction}
    assert order(rankine, rankine.case(WAVE), settings, (32, 64)) >= 4.5


STRETCHED = {"mesh.map": ["x + 0.4*x*(1 - x)", "y - 0.3*y*(1 - y)"]}
GRIDS = {**MESHES, "stretched": STRETCHED,
         "stretched-lines": {**STRETCHED, "scheme.reconstruction": "cweno"},
         "lines": {"scheme.reconstruction": "weno-z"}}


@pytest.mark.parametrize("grid", GRIDS)
def test_order_with_data_known_on_the_boundary_alone(rankine, grid):
    settings = {**GRIDS[grid], "boundary.all.type": "outflow", "time.cfl": 0.5,
                "boundary.left.type": "inflow", "boundary.left.u": "sin(-2*t + 3*(y - 0.5*t))",
                "boundary.bottom.type": "inflow", "boundary.bottom.u": "sin(2*(x - t) - 1.5*t)"}
    found = order(rankine, rankine.case(WAVE), settings, (24, 48))
    # On irregular cells some one-sided stencils are cubics, and the inflow carries their error in.
    assert found >= (4 if grid in ("perturbed", "polygons") else 4.3)


@pytest.mark.parametrize("settings", [{}, DIFFERENCES], ids=["volumes", "differences"])
@pytest.mark.parametrize("kind, speed", [("far-field", 0.5), ("outflow", 3)])
def test_a_wave_leaves_a_uniform_box_at_full_order(rankine, settings, kind, speed):
    state = f'{{ density = "1 + 0.2*sin(3*(x - {speed}*t))", velocity = [{speed}], pressure = 1 }}'
    case = rankine.case(f"""
        equation.name = "euler"
        mesh = {{ upper = [1], cells = 10 }}
        initial = {state}
        exact = {state}
        boundary = {{ left.type = "inflow", right.type = "{kind}" }}
        time = {{ end = 0.3, integrator = "ssprk104", cfl = 0.5 }}
    """)
    assert order(rankine, case, settings, (24, 48), dimension=1) >= 4.3


@pytest.mark.parametrize("kind", ["far-field", "inflow"])
@pytest.mark.parametrize("settings", [{}, DIFFERENCES, MESHES["perturbed"], STRETCHED, ML_WENO],
                         ids=["uniform", "differences", "perturbed", "stretched", "ml-weno"])
def test_formula_with_no_value_outside(rankine, settings, kind):
    case = rankine.case(f"""
        equation.name = "euler"
        mesh = {{ upper = [1, 1], cells = [12, 49] }}
        initial = {{ density = 1, velocity = ["2*(y*(1 - y))^(1/7)", 0], pressure = 1 }}
        boundary.all = {{ on = "*", type = "{kind}" }}
        time.end = 0.1
    """)
    result = rankine.run(case, settings)
    assert result.summary["rejected_steps"] == 0
    assert np.median(result.fields["pressure"]) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("ranks", [2, 3, 4])
@pytest.mark.parametrize("settings", [
    {"mesh.map": random_map(1), "mesh.solid": "abs(x - 0.6) < 0.2 && y < 0.3"},
    {"mesh.map": ["(1 + x)*cos(2*pi*y)", "(1 + x)*sin(2*pi*y)"], "mesh.periodic": [False, True]},
    {"equation.gravity": [0.3, -1], "mesh.solid": "abs(x - 0.6) < 0.1 && y < 0.3"},
    {"equation.gravity": [0.3, -1], "mesh.cells": [13, 9], **DIFFERENCES},
    {"boundary.all.type": "far-field", "mesh.cells": [9, 13], **STRETCHED},
], ids=["map", "ring", "solid", "differences", "far-field"])
def test_same_bits_on_any_rank_count(rankine, settings, ranks):
    settings = {"boundary.all.on": "*", "boundary.all.type": "wall", "mesh.cells": [24, 22],
                "define.pulse": "1 + 0.1*sin(2*x + y)", "time.max_steps": 6, **settings}
    case = rankine.case(PULSE)
    assert rankine.run(case, settings).same_bits(rankine.run(case, settings, ranks=ranks))


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("reconstruction", ["swenoz-ao", LINES[0], "ml-weno"])
def test_a_diverging_scalar_fails(rankine, reconstruction, ranks):
    result = rankine.run(rankine.case(WAVE), {
        "scheme.reconstruction": reconstruction, "time.integrator": "ssprk3", "time.dt": 0.3,
        "time.end": 5}, ranks=ranks, status=1)
    warning, message = (line for line in result.process.stderr.splitlines()
                        if line.startswith("rankine: "))
    assert "warning: ssprk3 is unstable" in warning
    assert "diverged" in message and " in cell " in message
    assert result.summary["status"] == "failed"


@pytest.mark.parametrize("settings, least", [
    ({"equation.velocity": ["0.5 - x", "0.5 - y"], "define.wave": 1, "time.end": 8}, 300),
    ({"initial.u": "1e-6*y", "boundary.all.u": "t*(y > 0.6)", "time.end": 2}, 1),
], ids=["compression", "inflow"])
def test_a_scalar_may_outgrow_its_initial_data(rankine, settings, least):
    result = rankine.run(rankine.case(WAVE), {**settings, "mesh.cells": 24})
    assert result.fields["u"].max() > least
