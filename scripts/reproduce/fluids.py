"""Shipped flows of several fluids, and detonations."""
from __future__ import annotations

import math

import numpy as np

from .measures import Measure, crossing, entry, table
from .model import Table, at_least, at_most, between, within
from .runner import Run, Runner, Settings

MICROSECOND = 1e-6


def along(runner: Runner, run: Run, line: int) -> tuple[np.ndarray, list[np.ndarray]]:
    """The times of the snapshots, and each one's table along a line."""
    tables = [np.genfromtxt(file, delimiter=",", names=True)
              for file in sorted(runner.folder(run).glob(f"line_{line}_*.csv"))]
    return np.linspace(0, runner.summary(run)["time"], len(tables)), tables


def slope(times: np.ndarray, places: np.ndarray, start: float, end: float) -> float:
    chosen = (times >= start) & (times <= end)
    return float(np.polyfit(times[chosen], places[chosen], 1)[0])


def fronts(tables: list[np.ndarray], field: str, level: float, from_right: bool) -> np.ndarray:
    """Where the field first passes the level in each table, seen from one end."""
    way = -1 if from_right else 1
    return np.array([crossing(each["x"][::way], each[field][::way], level) for each in tables])


def bubble_speed(wave: str) -> Measure:
    """Over the intervals of Quirk and Karni. Shocks are placed at about half their height."""
    def measure(runner: Runner, run: Run) -> float:
        times, axis = along(runner, run, 0)
        times = times - 0.005 / 415.2  # since the impact
        if wave == "incident shock":
            wall = fronts(along(runner, run, 1)[1], "pressure", 1.3e5, True)
            return slope(times, wall, 0, 60 * MICROSECOND)
        shock = fronts(axis, "pressure", 1.1e5, True)
        leaves = float(np.interp(0.025, shock, times))
        near, far = (fronts(axis, "fraction_helium", 0.5, way) for way in (False, True))
        late = (leaves + 10 * MICROSECOND, 250 * MICROSECOND)
        return {"refracted shock": slope(times, shock, 0, leaves),
                "transmitted shock": slope(times, shock, *late),
                "upstream face": slope(times, near, 0, 100 * MICROSECOND),
                "downstream face": slope(times, far, *late),
                "jet": slope(times, near, 100 * MICROSECOND, 250 * MICROSECOND)}[wave]
    return measure


def ripple(runner: Runner, run: Run) -> tuple[np.ndarray, np.ndarray]:
    """The times since the impact, and the layer's amplitudes."""
    (times, crest), (_, trough) = along(runner, run, 0), along(runner, run, 1)
    places = [fronts(side, "fraction_SF6", 0.5, False) for side in (crest, trough)]
    return times - 0.015 / 363.6, (places[0] - places[1]) / 2


def scaled_growth(scaled_time: float) -> Measure:
    """k (a - a0) at a value of k v0 t, with the experiment's a0 and v0."""
    def measure(runner: Runner, run: Run) -> float:
        number = 2 * math.pi / 0.05933
        amplitude = np.interp(scaled_time / (number * 6.28), *ripple(runner, run))
        return number * (float(amplitude) - 0.00157)
    return measure


def front_speed(runner: Runner, run: Run) -> float:
    times, tables = along(runner, run, 0)
    return slope(times, fronts(tables, "pressure", 20, True), times[-1] / 2, times[-1])


def extreme(field: str, which: str) -> Measure:
    """Over all steps."""
    def measure(runner: Runner, run: Run) -> float:
        values = runner.columns(run, "history.csv")[f"{which}_{field}"]
        return float(values.min() if which == "min" else values.max())
    return measure


def with_lines(case: str, cells: tuple[int, ...], snapshots: int, *lines: object) -> Run:
    settings: Settings = {"output.snapshots": snapshots, "output.lines": lines}
    return Run(case, cells, settings)


def tables() -> list[Table]:
    bubble = with_lines("helium-bubble", (440, 89), 110, [[-0.06, 1e-6], [0.16, 1e-6]],
                        [[-0.06, 0.0444], [0.16, 0.0444]])
    layer = with_lines("richtmyer-meshkov", (384, 48), 60, [[-0.1, 1e-6], [0.1, 1e-6]],
                       [[-0.1, 0.02966], [0.1, 0.02966]])
    wave = with_lines("detonation", (3000,), 20, [[0], [300]])
    liquids = [Run("water-cylinder", (320, 120), {}), Run("air-bubble", (320, 160), {})]
    return [
        table("helium", "Shock and helium cylinder",
              "`helium-bubble`: speeds in m/s, against Quirk and Karni (1996). Haas and Sturtevant "
              "(1987) measured 410, 900, 393, 170, 145 and 230, each to 10%.",
              [entry(name, known, within(0.03 if "shock" in name else 0.1), bubble,
                     bubble_speed(name))
               for name, known in [("incident shock", 422), ("refracted shock", 943),
                                   ("transmitted shock", 377), ("upstream face", 178),
                                   ("downstream face", 146), ("jet", 227)]]),
        table("layer", "Richtmyer–Meshkov instability",
              "`richtmyer-meshkov`, against Collins and Jacobs (2002). The growth is fitted from "
              "0.2 to 1.2 ms. The later values are means of two or three firings in their figure "
              "14, and their checks are the error of the growth.",
              [entry("growth, m/s", 6.28, between(5.68, 6.88), layer,
                     lambda runner, run: slope(*ripple(runner, run), 2e-4, 1.2e-3)),
               *(entry(f"k (a − a₀) at k v₀ t = {time}", known, within(0.1), layer,
                       scaled_growth(time)) for time, known in [(1.67, 1.446), (2.66, 2.106)])]),
        table("detonation", "Detonation",
              "`detonation`, on ten cells for the length in which half of the fuel burns. The "
              "speed is fitted over the second half of the run.",
              [entry("speed", 6.8094746, within(0.005), wave, front_speed),
               entry("spike at the end", 42.06268, within(0.05), wave,
                     lambda runner, run: runner.summary(run)["fields"]["pressure"]["max"])]),
        table("liquids", "Shocks in water and air",
              "The least and greatest values over all steps.",
              [each for run in liquids for each in (
                  entry(f"`{run.case}`: least density", math.nan, at_least(0.1), run,
                        extreme("density", "min")),
                  entry(f"`{run.case}`: fraction of water beyond [0, 1]", math.nan, at_most(1e-12),
                        run, lambda runner, run: max(
                            -extreme("fraction_water", "min")(runner, run),
                            extreme("fraction_water", "max")(runner, run) - 1)))])]
