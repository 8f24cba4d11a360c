"""Buckley and Leverett's flow in a given velocity."""
import math
import re
import subprocess
import sys

import numpy as np
import pytest

from conftest import ROOT
from samples import refusal, table
from schemes import DIFFERENCES, MESHES, ML_WENO

FLOOD = """
    equation = { name = "two-phase", velocity = [2] }
    mesh = { upper = [1], cells = 200 }
    initial.u = 0
    boundary.left = { type = "inflow", u = 1 }
    boundary.right.type = "outflow"
"""


@pytest.mark.parametrize("settings", [{}, DIFFERENCES, ML_WENO])
@pytest.mark.parametrize("ratio", [0.1, 1, 4])
def test_a_flood_follows_welges_tangent(rankine, ratio, settings):
    u = np.linspace(1, math.sqrt(ratio / (1 + ratio)), 2000)
    speed = 2 * 2 * ratio * u * (1 - u) / (u**2 + ratio * (1 - u)**2)**2
    end = 0.8 / speed[-1]
    result = rankine.run(rankine.case(FLOOD), {
        **settings, "equation.viscosity_ratio": ratio, "time.end": end})
    exact = np.interp(result.centres[:, 0], speed * end, u, right=0)
    assert abs(result.fields["u"] - exact).mean() < 0.008


@pytest.mark.parametrize("settings", MESHES.values(), ids=list(MESHES))
def test_a_swirl_keeps_the_water_and_its_bounds(rankine, settings):
    result = rankine.run(rankine.case("""
        equation = { name = "two-phase", viscosity_ratio = 0.3 }
        mesh = { upper = [1, 1], cells = 20, periodic = true }
        initial.u = "abs(x - 0.5) < 0.2"
        time.end = 0.3
    """), {**settings, "equation.velocity": ["sin(2*pi*y)", "0.5*cos(2*pi*x)"]})
    totals, u = result.summary["totals"], result.fields["u"]
    assert totals["final"]["u"] == pytest.approx(totals["initial"]["u"], rel=1e-12)
    assert -1e-3 < u.min() and u.max() < 1 + 1e-3
    assert abs(u - (abs(result.centres[:, 0] - 0.5) < 0.2).reshape(u.shape)).mean() > 0.1


def test_the_ratio_must_be_positive(rankine):
    message = refusal(rankine, rankine.case(FLOOD + "time.end = 1"),
                      "--set", "equation.viscosity_ratio=0")
    assert "equation.viscosity_ratio" in message


def test_the_manuals_five_spot(rankine):
    page = (ROOT / "docs/data.md").read_text()
    for text, name in re.findall(r"^```\w+\n(# (\S+)\n.*?)^```", page, re.MULTILINE | re.DOTALL):
        (rankine.folder / name).write_text(text)
    subprocess.run([sys.executable, "darcy.py"], cwd=rankine.folder, check=True)
    result = rankine.run("five-spot.toml")
    history = table(result.folder / "history.csv")
    assert max(abs(row["total_u"] - row["time"]) for row in history) < 1e-12
    assert all(0 <= row["min_u"] and row["max_u"] <= 1 + 1e-12 for row in history)
    u = result.fields["u"]
    assert u[0, 0] > 0.95 and abs(u - u.T).mean() > 0.02  # The rock has no symmetry.
