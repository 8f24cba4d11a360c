"""Mapped boxes whose thin cells bend: rings, waves and kinks."""
import re

import numpy as np
import pytest

from samples import only_message

SCHEMES = ["swenoz-ao", "wenoz-ao", "weno-ao"]
NOISE = """
    equation.name = "euler"
    define.noise = "1e-6*sin(37*x + 11*y^2)*cos(53*y)"
    mesh.upper = [1, 1]
    initial = { density = "1 + noise", pressure = "1 + 1.4*noise" }
    boundary.all = { on = "*", type = "wall" }
    time = { end = 1000, max_steps = 3000 }
"""
SWIRL = """
    equation.name = "euler"
    define = { r2 = "x^2 + y^2", heat = "1 - 0.05/r2" }
    mesh.upper = [1, 1]
    initial = { density = "heat^2.5", velocity = ["-y/2/r2", "x/2/r2"], pressure = "heat^3.5/1.4" }
    exact = { density = "heat^2.5", velocity = ["-y/2/r2", "x/2/r2"], pressure = "heat^3.5/1.4" }
    boundary.all = { on = "*", type = "wall" }
    time.end = 2
"""


def band(random, shape, width, cells):
    """Either axis runs along it, and it may be mirrored."""
    turn, mirror = (int(sign) for sign in random.choice([1, -1], 2))
    along, across = "xy"[::turn]
    height = f"{width}*{across}"
    x, y = {"ring": [f"(1 + {height})*{f}(2*pi*{along})" for f in ("cos", "sin")],
            "wave": [along, f"{height} + 0.08*sin(2*pi*{along})"],
            "kink": [along, f"{height} + 0.4*abs({along} - 0.5)"]}[shape]
    return {"mesh.map": [x, f"{mirror}*({y})"], "mesh.cells": cells[::turn],
            "mesh.periodic": [shape != "kink", False][::turn]}


def handed_over(result):
    found = re.search(r"(\d+) cells lie where the mesh bends", result.process.stdout)
    return int(found[1]) if found else 0


@pytest.mark.parametrize("seed", range(12))
def test_noise_in_a_gas_at_rest_dies_away(rankine, seed):
    random = np.random.default_rng(seed)
    shape = ["ring", "wave", "ring", "kink"][seed % 4]
    length = int(random.integers(12, 36)) * (2 if shape == "ring" else 1)
    mesh = band(random, shape, random.uniform(0.05, 0.3), [length, 16])
    result = rankine.run(rankine.case(NOISE), {**mesh, "scheme.reconstruction": SCHEMES[seed % 3]})
    assert abs(result.fields["velocity"]).max() < 3e-7


@pytest.mark.parametrize("seed", range(6))
def test_a_vortex_stays_steady_in_a_coarse_ring(rankine, seed):
    random = np.random.default_rng(seed)
    mesh = band(random, "ring", random.uniform(0.5, 1), random.integers(24, 40, 2).tolist())
    result = rankine.run(rankine.case(SWIRL), {**mesh, "scheme.reconstruction": SCHEMES[seed % 3]})
    assert result.error("linf") < 2e-3


@pytest.mark.parametrize("ranks", [3, 4, 5, 6])
def test_ranks_agree_on_which_cells_bend_too_sharply(rankine, ranks):
    mesh = band(np.random.default_rng(ranks), ["wave", "kink"][ranks % 2], 0.15, [20 + ranks, 30])
    one, many = (rankine.run(rankine.case(NOISE), {**mesh, "time.max_steps": 5}, ranks=count)
                 for count in (1, ranks))
    assert many.same_bits(one)
    assert 0 < handed_over(many) == handed_over(one) < 26 * (20 + ranks)


def test_graded_straight_lines_are_no_bend(rankine):
    s, n = "(exp(4*x) - 1)/50", "(exp(6*y) - 1)/400"
    assert handed_over(rankine.run(rankine.case(NOISE), {
        "mesh.map": [f"{s} - 0.2*{n}", f"0.2*{s} + {n}"], "mesh.cells": [24, 32],
        "time.max_steps": 1})) == 0


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_disc_with_cells_at_its_centre_is_refused(rankine, ranks):
    result = rankine.run(rankine.case(NOISE), {
        "mesh.map": ["x*cos(2*pi*y)", "x*sin(2*pi*y)"], "mesh.cells": [14, 24],
        "mesh.periodic": [False, True]}, ranks=ranks, status=2)
    assert "two corners coincide" in only_message(result.process)
