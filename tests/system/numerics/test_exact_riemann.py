"""The exact Riemann solver judges other tests, so it is checked on its own."""

import numpy as np
import pytest

from exact_riemann import RiemannProblem, State

TUBES = {
    "sod": (State(1, 0, 1), State(0.125, 0, 0.1)),
    "two shocks": (State(1, 3, 1), State(2, -2, 0.5)),
    "near vacuum": (State(1, -3.7, 0.4), State(1, 3.7, 0.4)),
    "vacuum": (State(1, -4, 0.4), State(1, 5, 0.4)),
    "ratio 1e9": (State(1e-3, 0, 1e-9), State(1, 0, 1)),
}


def test_sods_star_state():
    tube = RiemannProblem(*TUBES["sod"])
    assert tube.star_pressure == pytest.approx(0.30313, abs=1e-5)
    assert tube.star_velocity == pytest.approx(0.92745, abs=1e-5)


@pytest.mark.parametrize("name", TUBES)
def test_averages_match_the_midpoint_rule(name):
    """They agree only if every wave obeys the conservation laws."""
    tube = RiemannProblem(*TUBES[name])
    cells, points = 20, 1000
    x = -8 + 16 * (np.arange(cells * points) + 0.5) / (cells * points)
    density, velocity, pressure = tube.point_values(x, time=1)
    conserved = np.array([density, density * velocity, pressure / 0.4 + density * velocity**2 / 2])
    expected = conserved.reshape(3, cells, points).mean(axis=2)
    averages = tube.conserved_averages(np.linspace(-8, 8, cells + 1), time=1)
    assert np.abs(averages - expected).max() < np.abs(expected).max() / points
