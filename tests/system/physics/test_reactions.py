"""Sources that read the temperature and the tracers."""
import math

import numpy as np
import pytest

from schemes import DIFFERENCES, MESHES

REACTOR = """
    equation = { name = "euler", gamma = 1.2, tracers = ["fuel"] }
    define.burning = "1e5*density*fuel*exp(-10/temperature)"
    mesh = { upper = [100, 100], cells = 6, periodic = true }
    initial = { density = 1, temperature = 1, fuel = 1 }
    source = { fuel = "-burning", energy = "20*burning" }
"""


def time_to_burn(share):
    """In a closed vessel the temperature is 1 + 4 times that share."""
    burnt = (np.arange(100000) + 0.5) / 100000 * share
    return share * np.mean(1 / (1e5 * (1 - burnt) * np.exp(-10 / (1 + 4 * burnt))))


@pytest.mark.parametrize("settings", [*MESHES.values(), DIFFERENCES], ids=[*MESHES, "differences"])
def test_the_step_resolves_an_explosion(rankine, settings):
    """Sound alone would allow the whole run in one step."""
    result = rankine.run(rankine.case(REACTOR), {**settings, "time.end": 2 * time_to_burn(0.5)})
    history = np.genfromtxt(result.folder / "history.csv", delimiter=",", names=True)
    half = np.interp(-0.5, -history["max_fuel"], history["time"])
    assert half == pytest.approx(time_to_burn(0.5), rel=0.01)
    assert history["min_fuel"].min() > -1e-12
    assert result.fields["pressure"] == pytest.approx(5)


@pytest.mark.parametrize("rate", ["-1e4*density*(fuel - 0.25)",
                                  "-1e4*density*(fuel - 0.25)*(1 + sin(x)^2)"])
def test_a_fast_decay_settles(rankine, rate):
    settings = {"source.fuel": rate, "source.energy": 0, "time.end": 0.01}
    assert rankine.run(rankine.case(REACTOR), settings).fields["fuel"] == pytest.approx(0.25)


def test_an_implicit_step_resolves_it_too(rankine):
    fields = rankine.run(rankine.case(REACTOR), {
        "time.integrator": "dirk-ssp23", "time.end": 2 * time_to_burn(0.5)}).fields
    assert fields["pressure"] == pytest.approx(5, rel=1e-4)


@pytest.mark.parametrize("order", [0.5, 1.5])
def test_a_rate_of_fractional_order_runs_beside_no_fuel(rankine, order):
    fields = rankine.run(rankine.case(REACTOR), {
        "define.burning": f"0.01*density*fuel^{order}", "initial.fuel": "x < 50", "mesh.cells": 16,
        "initial.velocity": [1, 0], "time.end": 10}).fields
    left = (1 - 0.1 * (1 - order))**(1 / (1 - order))
    assert fields["fuel"].max() == pytest.approx(left, rel=2e-3)


def test_a_switch_is_not_taken_for_stiffness(rankine):
    settings = {"source.fuel": "temperature > 1 ? -1 : 0", "source.energy": 0, "time.end": 100}
    assert rankine.run(rankine.case(REACTOR), settings).summary["steps"] < 20


def test_a_fixed_step_that_is_too_long_gets_a_warning(rankine):
    settings = {"source.fuel": "-100*density*fuel", "time.dt": 0.1, "time.max_steps": 0}
    assert "too long for the source" in rankine.run(rankine.case(REACTOR), settings).process.stderr


def test_a_definition_of_temperature_wins(rankine):
    settings = {"define.temperature": 2, "source.fuel": "temperature", "source.energy": 0,
                "time.end": 1}
    assert rankine.run(rankine.case(REACTOR), settings).fields["fuel"] == pytest.approx(3)


def test_a_detonation_runs_at_chapman_and_jouguets_speed(rankine):
    speed = math.sqrt(0.44 * 25 + 1.2) + math.sqrt(0.44 * 25)
    settings = {"mesh.upper": [150], "mesh.cells": [1200]}
    early, late = (rankine.run("detonation", {**settings, "time.end": end}).fields["pressure"]
                   for end in (10, 20))
    assert ((late > 10).sum() - (early > 10).sum()) / 80 == pytest.approx(speed, rel=0.005)
    assert late.max() == pytest.approx(42.06268, rel=0.05)
