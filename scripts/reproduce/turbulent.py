"""Shipped turbulent flows, modelled and resolved."""
from __future__ import annotations

import numpy as np

from .measures import Measure, entry, table
from .model import Table, at_most, within
from .runner import Run, Runner


def coefficient(side: str, key: str) -> Measure:
    return lambda runner, run: runner.summary(run)["surfaces"][side][key]


def plate_friction(runner: Runner, run: Run) -> float:
    wall = runner.columns(run, "surface_plate_*.csv")
    return float(np.interp(0.970084, wall["x"], wall["cf"]))


def friction_reynolds_number(runner: Runner, run: Run) -> float:
    profile = runner.columns(run, "profile_*.csv")
    return float(np.mean(profile["y_plus"] / (1 - abs(profile["y"]))))


def central_temperature(runner: Runner, run: Run) -> float:
    return float(runner.columns(run, "profile_*.csv")["mean_temperature"].max())


def flow_error(runner: Runner, run: Run) -> float:
    return float(abs(runner.columns(run, "history.csv")["flow"] - 1).max())


def tables() -> list[Table]:
    plate = Run("turbulent-plate", (48, 48), {})
    channel = Run("supersonic-channel", (32, 48, 32), {})

    def aerofoil(degrees: int) -> Run:
        return Run("naca0012-turbulent", (), {"define.degrees": degrees})

    return [
        table("turbulent", "Turbulent flows",
              "Spalart–Allmaras on the shipped grids, against the finest grids of NASA's "
              "Turbulence Modeling Resource.", [
                  entry("plate: friction at x = 0.97", 0.0027055, within(0.01), plate,
                        plate_friction),
                  entry("plate: drag", 0.002856, within(0.02), plate, coefficient("plate", "drag")),
                  entry("aerofoil at 0°: drag", 0.00819, within(0.05), aerofoil(0),
                        coefficient("airfoil", "drag")),
                  entry("at 10°: lift", 1.091, within(0.03), aerofoil(10),
                        coefficient("airfoil", "lift")),
                  entry("at 10°: drag", 0.01227, within(0.1), aerofoil(10),
                        coefficient("airfoil", "drag")),
                  entry("at 15°: lift", 1.546, within(0.03), aerofoil(15),
                        coefficient("airfoil", "lift"))]),
        table("channel", "Supersonic channel",
              "With no model, against Coleman, Kim and Moser (1995), whose box is larger.", [
                  entry("friction Reynolds number", 222, within(0.05), channel,
                        friction_reynolds_number),
                  entry("temperature on the centre line", 1.378, within(0.02), channel,
                        central_temperature),
                  entry("largest error in the mass flow", np.nan, at_most(1e-3), channel,
                        flow_error)])]
