"""Each interface of Lax and Liu's 19 configurations must hold one elementary wave."""

import math
import re
import tomllib
from pathlib import Path

import pytest

CASES = Path(__file__).resolve().parents[3] / "cases"
GAMMA = 1.4
TOLERANCE = 5e-4  # the data have four decimals, and three in configuration 3

# The quadrants on the low and high side of each interface, and the axis normal to it.
INTERFACES = [(2, 1, 0), (3, 2, 1), (3, 4, 0), (4, 1, 1)]

# Rarefaction, Shock or slip line (J) at each of those interfaces.
WAVES = {
    1: "RRRR", 2: "RRRR", 3: "SSSS", 4: "SSSS", 5: "JJJJ", 6: "JJJJ", 7: "RJJR", 8: "RJJR",
    9: "JRJR", 10: "JRJR", 11: "SJJS", 12: "SJJS", 13: "JSJS", 14: "JSJS", 15: "RJJS", 16: "RJJS",
    17: "JSJR", 18: "JSJR", 19: "JSJR", "f": "SJJS",
}


def quadrant_values(formula):
    if not isinstance(formula, str):
        return [formula] * 4
    match = re.fullmatch(r"ne \? (\S+) : nw \? (\S+) : sw \? (\S+) : (\S+)", formula)
    return [float(value) for value in match.groups()]


def read_quadrants(configuration):
    """(density, x velocity, y velocity, pressure), anticlockwise from the north-east."""
    case = tomllib.loads((CASES / f"riemann-{configuration}.toml").read_text())
    middle = f"{case['mesh']['upper'][0] / 2:g}"
    assert case["define"] == {"ne": f"x > {middle} && y > {middle}",
                              "nw": f"x <= {middle} && y > {middle}",
                              "sw": f"x <= {middle} && y <= {middle}"}
    initial = case["initial"]
    formulas = [initial["density"], *initial["velocity"], initial["pressure"]]
    return list(zip(*map(quadrant_values, formulas)))


def sound_speed(state):
    return math.sqrt(GAMMA * state[3] / state[0])


def is_wave(kind, low, high, axis):
    opening = high[1 + axis] - low[1 + axis]
    slip = high[2 - axis] - low[2 - axis]
    ratio = high[3] / low[3]
    if kind == "J":
        return opening == 0 and ratio == 1
    if kind == "R":
        compression = ratio ** (1 / GAMMA)
        expected_opening = 2 / (GAMMA - 1) * abs(sound_speed(high) - sound_speed(low))
    else:
        weight = (GAMMA - 1) / (GAMMA + 1)
        compression = (ratio + weight) / (1 + weight * ratio)
        expected_opening = -math.sqrt((high[3] - low[3]) * (1 / low[0] - 1 / high[0]))
    return (slip == 0 and ratio != 1
            and math.isclose(high[0] / low[0], compression, rel_tol=TOLERANCE)
            and math.isclose(opening, expected_opening, rel_tol=TOLERANCE))


@pytest.mark.parametrize("configuration", WAVES)
def test_each_interface_holds_its_wave(configuration):
    quadrants = read_quadrants(configuration)
    for kind, (low, high, axis) in zip(WAVES[configuration], INTERFACES):
        assert is_wave(kind, quadrants[low - 1], quadrants[high - 1], axis), (kind, low, high)


def test_a_slip_in_the_data_is_noticed():
    assert is_wave("S", (1, 0.7276, 0, 1), (0.5313, 0, 0, 0.4), 0)
    assert not is_wave("S", (1, -0.7276, 0, 1), (0.5313, 0, 0, 0.4), 0)
    assert not is_wave("S", (1, 0.7259, 0, 1), (0.5313, 0, 0, 0.4), 0)
    assert not is_wave("R", (0.5313, -0.7259, 0, 0.4), (1, 0, 0, 1), 0)
