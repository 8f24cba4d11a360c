"""Shipped flows whose answers are known from theory or from the literature."""
from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from .model import Check, Entry, Paper, Table, at_most, between, within
from .runner import Run, Runner, Settings

Measure = Callable[[Runner, Run], float]


def entry(row: str, known: float, check: Check, run: Run, measure: Measure) -> Entry:
    return Entry(row, "value", known, check, [run], lambda runner: measure(runner, run), False)


def table(name: str, title: str, note: str, entries: list[Entry]) -> Table:
    return Table(f"flows-{name}", title, note, entries, source="known")


def on_side(side: str, key: str) -> Measure:
    return lambda runner, run: runner.summary(run)["surfaces"][side][key]


def residual_fall(runner: Runner, run: Run) -> float:
    residual = runner.summary(run)["residual"]
    return residual["final"] / residual["initial"]


def crossing(place: np.ndarray, values: np.ndarray, level: float) -> float:
    """Where the values first pass the level."""
    i = int(np.argmax((values[1:] > level) != (values[0] > level)))
    return float(place[i] + (level - values[i]) / (values[i + 1] - values[i])
                 * (place[i + 1] - place[i]))


def nozzle_shock(runner: Runner, run: Run) -> float:
    centres, mach = runner.cells(run, "mach")
    fastest = int(np.argmax(mach))
    return crossing(centres[fastest:, 0], mach[fastest:], 1.3)


def mass_imbalance(runner: Runner, run: Run) -> float:
    sides = runner.summary(run)["surfaces"]
    return abs(sides["left"]["mass_flow"] / sides["right"]["mass_flow"] + 1)


def cone_pressure(runner: Runner, run: Run) -> float:
    wall = runner.columns(run, "surface_bottom_*.csv")
    return float(wall["pressure"][wall["x"] > 0.5].mean())


def stand_off(runner: Runner, run: Run) -> float:
    centres, pressure = runner.cells(run, "pressure")
    return -1 - crossing(centres[0, :, 0], pressure[0], pressure[0].max() / 2)


def out_of_round(runner: Runner, run: Run) -> float:
    """The spread of the shock's radius along the axis, across it, and on the diagonal."""
    centres, density = runner.cells(run, "density")
    radius = np.linalg.norm(centres, axis=-1)
    lines = [lambda a: a[0], lambda a: a[:, 0], np.diagonal]
    radii = [crossing(line(radius)[::-1], line(density)[::-1], 2) for line in lines]
    return float(np.ptp(radii) / np.mean(radii))


def inviscid() -> list[Table]:
    foil, bump = Run("naca0012", (), {}), Run("bump", (96, 32), {})
    blunt: Settings = {"mesh.axisymmetric": False, "define.room": 2}
    hard = {"aerofoil, Mach 0.5": Run("naca0012", (), {"define.mach": 0.5}),
            "aerofoil, Mach 1.2": Run("naca0012", (), {"define.mach": 1.2}),
            "cylinder, Mach 6": Run("sphere", (48, 48), blunt), "`bump`": bump,
            "`spheroid`": Run("spheroid", (), {})}
    return [
        table("aerofoil", "NACA 0012 at Mach 0.8 and 1.25°",
              "`naca0012`, against the middle of Vassberg and Jameson's (2010) range, which the "
              "checks widen by 2%.",
              [entry("lift", 0.352, between(0.341, 0.363), foil, on_side("airfoil", "lift")),
               entry("drag", 0.0226, between(0.02205, 0.02315), foil, on_side("airfoil", "drag"))]),
        table("steady", "Steady states", "The fall of the residual, from uniform flow.",
              [entry(name, math.nan, at_most(1e-6), run, residual_fall)
               for name, run in hard.items()]),
        table("theory", "Ducts and bodies", "Each case's comment has the source of its value.", [
            entry("`cylinder`: size of the drag", math.nan, at_most(2e-3),
                  Run("cylinder", (32, 64), {}),
                  lambda runner, run: abs(on_side("left", "drag")(runner, run))),
            entry("`nozzle`: place of the shock", 2.1, between(2.085, 2.115),
                  Run("nozzle", (200,), {}), nozzle_shock),
            entry("`bump`: mass lost, as a share", math.nan, at_most(1e-8), bump, mass_imbalance),
            entry("`cone`: wall pressure", 1.566, within(0.01), Run("cone", (54, 48), {}),
                  cone_pressure),
            entry("`sphere`: stand-off", 0.143 * math.exp(3.24 / 36), within(0.05),
                  Run("sphere", (48, 48), {}), stand_off),
            entry("`sedov-axisymmetric`: spread of the radius", math.nan, at_most(0.01),
                  Run("sedov-axisymmetric", (96, 96), {}), out_of_round)])]


def paper() -> Paper:
    return Paper("Known flows", inviscid(), [], {})
