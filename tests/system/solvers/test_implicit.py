"""DIRK steps with Newton's method."""
import math
import re

import numpy as np
import pytest

from schemes import DIFFERENCES, MESHES, ML_WENO, TRIANGLES, blast, drift, wave


@pytest.mark.parametrize(
    "case, settings",
    [
        ("burgers-distorted-implicit", {"mesh.cells": [24, 24], "time.dt": 0.03}),
        (
            "density-wave",
            {
                **TRIANGLES,
                "mesh.cells": [16, 16],
                "time.dt": 0.1,
                "initial.pressure": "1 + 0.2*sin(pi*x)",  # or the first iteration leaves too little
                "time.jacobian": "analytic",
                "scheme.variables": "conserved",
                "scheme.flux": "lax-friedrichs",
                "time.integrator": "dirk-l3",
            },
        ),
    ],
    ids=["burgers", "euler"],
)
def test_newton_converges_quadratically(rankine, case, settings):
    result = rankine.run(
        case,
        {**settings, "time.max_steps": 1, "time.reuse_jacobian": False, "time.tolerance": 1e-12},
        "--",
        "-snes_monitor",
    )
    rows = re.findall(r"(\d+) SNES Function norm (\S+)", result.process.stdout)
    first_stage = [float(norm) for _, norm in rows[: [n for n, _ in rows].index("0", 1)]]
    print(first_stage)
    a, b, c = [norm for norm in first_stage if norm > 1e-13 * first_stage[0]][-3:]  # no rounding
    assert math.log(c / b) / math.log(b / a) > 1.7


@pytest.mark.parametrize("integrator", ["dirk-ssp23", "dirk-l3"])
def test_order_in_time_on_a_wave(rankine, integrator):
    # The limiter trims the crests of so coarse a wave, and its kinks would set the order.
    settings = {**TRIANGLES, "mesh.cells": [12, 12], "time.tolerance": 1e-9,
                "scheme.weights": "linear"}
    reference = rankine.run(rankine.case(wave(2)), {**settings, "time.dt": 0.002}).fields["u"]
    coarse, fine = (
        np.abs(
            reference
            - rankine.run(
                rankine.case(wave(2)), {**settings, "time.integrator": integrator, "time.dt": dt}
            ).fields["u"]
        ).mean()
        for dt in (0.025, 0.0125)
    )
    print(math.log2(coarse / fine))
    assert math.log2(coarse / fine) >= 2.8


@pytest.mark.parametrize(
    "settings",
    [
        *MESHES.values(),
        DIFFERENCES,
        {**TRIANGLES, "time.jacobian": "analytic"},
        {"scheme.reconstruction": "weno-z"},
    ],
    ids=[*MESHES, "differences", "analytic", "weno-z"],
)
def test_totals_and_ranks_agree_to_the_tolerance(rankine, settings):
    settings = {
        **settings,
        "initial.pressure": "1 + exp(-20*((x - 0.4)^2 + (y - 0.5)^2))",
        "time.integrator": "dirk-l3",
        # At CFL 3 on polygons, whether Newton's method needs a step cut depends on the ranks.
        "time.cfl": 2 if settings == MESHES["polygons"] else 3,
        "time.end": 0.15,
        "time.tolerance": 1e-8,
    }
    case = rankine.case(blast(2, [16, 14]))
    serial, parallel = rankine.run(case, settings), rankine.run(case, settings, ranks=3)
    assert serial.summary["newton_iterations"] > 0 and serial.summary["linear_iterations"] > 0
    difference = np.abs(serial.fields["density"] - parallel.fields["density"]).max()
    print(drift(parallel), difference)
    assert drift(parallel) < 1e-8
    assert difference < 1e-7


@pytest.mark.parametrize(
    "case, steps", [("burgers-distorted-implicit", 40), ("buckley-leverett-implicit", 50)]
)
def test_runs_at_the_papers_steps(rankine, case, steps):
    summary = rankine.run(case).summary
    print(summary["steps"], summary["rejected_steps"], summary["newton_iterations"])
    assert summary["rejected_steps"] <= 0.05 * steps
    assert steps <= summary["steps"] <= 1.15 * steps


@pytest.mark.parametrize("settings", [{}, ML_WENO], ids=["swenoz-ao", "ml-weno"])
@pytest.mark.parametrize("integrator", ["dirk-ssp23", "dirk-l3"])
def test_sod_at_cfl_3(rankine, integrator, settings):
    result = rankine.run("sod", {**settings, "time.integrator": integrator, "time.cfl": 3})
    history = np.genfromtxt(result.folder / "history.csv", delimiter=",", names=True)
    print(result.summary["steps"], result.summary["rejected_steps"], result.error())
    assert history["min_density"].min() > 0 and history["min_pressure"].min() > 0
    if integrator == "dirk-l3":  # The other is not A-stable, and rings at such steps.
        assert result.error() < 0.01
    assert result.summary["steps"] < 45  # 29 with no cuts


def test_low_mach_vortex_at_acoustic_cfl_20(rankine):
    settings = {"mesh.cells": [32, 32]}
    implicit = rankine.run("low-mach-vortex", settings).summary
    explicit = rankine.run(
        "low-mach-vortex", {**settings, "time.integrator": "ssprk3", "time.cfl": 0.8}
    ).summary
    assert implicit["rejected_steps"] == 0
    assert implicit["errors"]["velocity"]["l1"] < 2 * explicit["errors"]["velocity"]["l1"]


def test_step_is_cut_and_grows_back(rankine):
    result = rankine.run(
        "sod", {"time.integrator": "dirk-l3", "time.cfl": 3}, "--", "-snes_max_it", "4"
    )
    steps = np.genfromtxt(result.folder / "history.csv", delimiter=",", names=True)["dt"][1:]
    assert result.summary["rejected_steps"] > 0
    assert np.any(steps[1:] > 1.2 * steps[:-1])


def test_failure_keeps_the_last_good_state(rankine):
    result = rankine.run("sod", {"time.integrator": "dirk-l3"}, "--", "-snes_max_it", "0", status=1)
    assert "Newton" in result.process.stderr
    assert result.summary["status"] == "failed"
    assert result.fields["pressure"].min() > 0
