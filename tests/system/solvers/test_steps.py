"""The step is stable, resolves what depends on time, and is the step that the clock takes."""
import math
import random
import re

import numpy as np
import pytest

from samples import only_message, series, table
from schemes import DIFFERENCES, MESHES, ML_WENO

RISING = """
    equation = { name = "advection", velocity = ["sin(w*t)"] }
    define = { w = "pi", s = "(1 - cos(w*t))/w" }
    mesh = { upper = [1], cells = [100], periodic = true }
    initial.u = "exp(4*cos(2*pi*x) - 4)"
    exact.u = "exp(4*cos(2*pi*(x - s)) - 4)"
    time.end = 1
"""


@pytest.mark.parametrize("settings", [{}, DIFFERENCES, MESHES["triangles"]],
                         ids=["volumes", "differences", "triangles"])
def test_global_speed_sets_the_step(rankine, settings):
    case = rankine.case("""
        equation = { name = "advection", velocity = [1, 0] }
        mesh = { upper = [1, 0.2], cells = [32, 32], periodic = true }
        initial.u = "sin(2*pi*(x - t))*cos(10*pi*y)"
        exact.u = "sin(2*pi*(x - t))*cos(10*pi*y)"
        scheme.flux = "lax-friedrichs"
        time.end = 0.5
    """)
    assert rankine.run(case, settings).error() < 1e-3


@pytest.mark.parametrize("turns", [1, 2, 4, 37.5])
@pytest.mark.parametrize("settings", [{}, DIFFERENCES, ML_WENO, {"time.integrator": "dirk-l3"}],
                         ids=["volumes", "differences", "ml-weno", "implicit"])
def test_velocity_that_rises_from_rest(rankine, settings, turns):
    assert rankine.run(rankine.case(RISING), {**settings, "define.w": f"{turns}*pi"}).error() < 1e-3


@pytest.mark.parametrize("seed", range(6))
def test_a_source_pulse_at_any_time_is_seen(rankine, seed):
    random = np.random.default_rng(seed)
    start, width = random.uniform(0.1, 0.9), 10**random.uniform(-2.7, -1.7)
    result = rankine.run(rankine.case(RISING), {
        "equation.velocity": [0], "initial.u": 0,
        "source.u": f"(1 + x)*exp(-((t - {start})/{width})^2)"}, ranks=1 + seed % 2)
    assert result.summary["totals"]["final"]["u"] == pytest.approx(
        1.5 * width * math.sqrt(math.pi), rel=0.01)


def test_a_pulse_enters_a_fluid_at_rest(rankine):
    """Its flux, u^2 / 2, comes in whole."""
    result = rankine.run(rankine.case("""
        equation.name = "burgers"
        mesh = { upper = [1], cells = [400] }
        initial.u = 0
        boundary.left = { type = "inflow", u = "exp(-((t - 1.3)/0.05)^2)" }
        boundary.right.type = "outflow"
        time.end = 3
    """))
    assert result.summary["totals"]["final"]["u"] == pytest.approx(
        0.025 * math.sqrt(math.pi / 2), rel=0.02)


@pytest.mark.parametrize("settings", [
    {"time.integrator": "ssprk2", "scheme.smooth": "central"},
    {"time.integrator": "ssprk2"},
    {"time.integrator": "ssprk43", "time.cfl": 1.5, "scheme.smooth": "central"},
    {"time.dt": 0.1}], ids=str)
@pytest.mark.parametrize("ranks", [1, 2])
def test_an_unstable_integrator_gets_a_warning(rankine, settings, ranks):
    settings = {**settings, "mesh.cells": 32, "time.max_steps": 1}
    process = rankine.run("density-wave", settings, "--quiet", ranks=ranks).process
    safe = re.fullmatch(r"rankine: warning: ssprk\d+ is unstable .* under ([\d.]+), .*",
                        only_message(process)).group(1)
    if "time.dt" not in settings:
        quiet = rankine.run("density-wave", {**settings, "time.cfl": float(safe)})
        assert quiet.process.stderr == ""


@pytest.mark.parametrize("integrator", ["ssprk3", "ssprk43", "ssprk104", "rk4", "dirk-l3"])
@pytest.mark.parametrize("smooth", ["upwind", "central"])
def test_default_steps_get_no_warning(rankine, integrator, smooth):
    assert rankine.run(rankine.case("""
        equation.name = "euler"
        mesh = { upper = [1, 1], cells = 12, periodic = true }
        initial = { density = "1 + 0.1*sin(2*pi*x)", pressure = 1 }
        time.max_steps = 1
    """), {"time.integrator": integrator, "scheme.smooth": smooth}).process.stderr == ""


def test_petscs_adaptive_step_moves_the_clock(rankine):
    adaptive = rankine.run("sod", {}, "--", "-ts_type", "rk", "-ts_rk_type", "5dp",
                           "-ts_adapt_type", "basic", "-ts_rtol", "1e-6", "-ts_atol", "1e-6")
    plain = rankine.run("sod")
    assert adaptive.summary["steps"] > plain.summary["steps"]
    assert adaptive.error() < 1.3 * plain.error()


@pytest.mark.parametrize("ranks", [1, 2])
def test_wall_time_ends_a_long_implicit_step(rankine, ranks):
    """The linear solver makes no headway, so the first step would take hours."""
    result = rankine.run(
        "density-wave", {"time.integrator": "dirk-l3", "time.cfl": 20}, "--wall-time", "8", "--",
        "-ksp_type", "richardson", "-ksp_richardson_scale", "0", "-ksp_pc_side", "left",
        "-ksp_max_it", "100000000", ranks=ranks, status=75)
    assert result.summary["steps"] == result.summary["rejected_steps"] == 0
    assert "linear iterations so far" in result.process.stdout
    assert result.same_bits(rankine.run("density-wave", {"time.max_steps": 0}))


def test_a_stopped_run_leaves_a_snapshot(rankine):
    stopped = rankine.run("sod", {}, "--wall-time", "0", status=75)
    time = table(stopped.folder / "history.csv")[-1]["time"]
    assert time > 0 and series(stopped.folder)[-1] == (stopped.snapshot.name, time)
    resumed = rankine.run("sod", {}, "--restart", output=stopped.folder)
    assert series(resumed.folder) == series(rankine.run("sod").folder)


def test_a_switched_source_delivers_its_energy(rankine):
    totals = rankine.run(rankine.case("""
        equation.name = "euler"
        mesh = { upper = [1], cells = [100] }
        initial = { density = 1, pressure = 1 }
        source.energy = "t > 0.5 && t < 0.503 ? 100*exp(-((x - 0.37)/0.1)^2) : 0"
        boundary.all = { on = "*", type = "wall" }
        time.end = 1
    """)).summary["totals"]
    added = totals["final"]["energy"] - totals["initial"]["energy"]
    assert added == pytest.approx(0.003 * 100 * 0.1 * np.sqrt(np.pi), rel=0.03)


def test_a_front_along_a_boundary_leaves_the_papers_steps_alone(rankine):
    """Release 94bee37 took as many."""
    result = rankine.run("double-mach", {"mesh.cells": [48, 12], "scheme.value_scale": 1,
                                         "scheme.length_scale": 1})
    assert result.summary["steps"] == 54


def test_a_front_along_a_boundary_leaves_the_default_steps_alone(rankine):
    """Each step at a jump would be 1/256 of the run."""
    assert rankine.run("double-mach", {"mesh.cells": [48, 12]}).summary["steps"] < 54


@pytest.mark.parametrize("seed", range(6))
def test_the_default_step_of_a_gas_on_a_uniform_box(rankine, seed):
    """It keeps two CFL numbers: along all axes together, and along any one direction."""
    draw = random.Random(seed)
    widths = np.array([draw.uniform(0.05, 0.2) for _ in range(2 + seed % 2)])
    velocity = np.array([draw.uniform(-1, 1) * [0, 0.5, 10][seed % 3] for _ in widths])
    sound = draw.uniform(0.5, 2)
    case = rankine.case('equation.name = "euler"')
    settings = {"mesh.upper": list(8 * widths), "mesh.cells": [8] * len(widths),
                "mesh.periodic": True, "initial.density": 1.4, "initial.pressure": sound**2,
                "initial.velocity": list(velocity), "time.max_steps": 1}
    drift = np.sum(np.abs(velocity) / widths)
    summed, directed = (drift + sound * np.linalg.norm(1 / widths, p) for p in (1, 2))
    default = rankine.run(case, settings)
    step = min([1.5, 1.6][seed % 2] / summed, 1.3 / directed)
    assert default.summary["time"] == pytest.approx(step, rel=1e-12)
    assert rankine.run(default.folder / "case.toml").summary["time"] == default.summary["time"]
    for chosen, step in [({"time.cfl": 1.4}, 1.4 / summed),
                         ({"time.wave_cfl": 0.5}, 0.5 / directed)]:
        assert rankine.run(case, {**settings, **chosen}).summary["time"] == pytest.approx(step)
