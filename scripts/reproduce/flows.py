"""Shipped flows whose answers are known from theory or from the literature."""
from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from . import fluids, turbulent
from .measures import Measure, crossing, entry, table
from .model import Entry, Paper, Table, at_least, at_most, between, within
from .runner import Run, Runner, Settings

# bow_shock.stand_off(6). Billig's fit to experiments is 5.2% more.
SPHERE_STAND_OFF = 0.14872
# By x, from Zhou, Xu and Liu (2018), Table 1.
WALL_DENSITY = {
    0.3030: 39.84, 0.4490: 37.07, 0.5230: 52.65, 0.5730: 42.44, 0.5930: 40.55, 0.6123: 47.34,
    0.6370: 39.32, 0.6577: 36.96, 0.6830: 49.65, 0.7070: 77.98, 0.7317: 108.39, 0.7543: 92.58,
    0.7790: 64.53, 0.7957: 59.44, 0.8183: 95.36, 0.8617: 117.65, 0.9437: 96.43, 0.9670: 98.27,
    0.9883: 81.85, 0.9943: 82.71}
# By time, from van Rees et al. (2011).
SPECTRAL_ENERGY = {
    1: 0.12452, 2: 0.12392, 3: 0.12302, 4: 0.12151, 5: 0.11844, 6: 0.11358, 7: 0.10702, 8: 0.09829,
    9: 0.08640, 10: 0.07448}


def on_side(side: str, key: str) -> Measure:
    return lambda runner, run: runner.summary(run)["surfaces"][side][key]


def residual_fall(runner: Runner, run: Run) -> float:
    residual = runner.summary(run)["residual"]
    return residual["final"] / residual["initial"]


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


def at_the_nose(column: str) -> Measure:
    def measure(runner: Runner, run: Run) -> float:
        wall = runner.columns(run, "surface_right_*.csv")
        return float(wall[column][np.argmin(wall["y"])])
    return measure


def least_axial_velocity(runner: Runner, run: Run) -> float:
    return float(runner.columns(run, "history.csv")["min_velocity_x"][-1])


def out_of_round(runner: Runner, run: Run) -> float:
    """The spread of the shock's radius along the axis, across it, and on the diagonal."""
    centres, density = runner.cells(run, "density")
    radius = np.linalg.norm(centres, axis=-1)
    inward = np.arange(len(density))[::-1]
    radii = [crossing(radius[j * inward, i * inward], density[j * inward, i * inward], 2)
             for j, i in [(0, 1), (1, 0), (1, 1)]]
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
            entry("`sphere`: stand-off", SPHERE_STAND_OFF, within(0.02),
                  Run("sphere", (48, 48), {}), stand_off),
            entry("`sphere`: pressure at the nose", 46.815, within(0.01),
                  Run("sphere", (48, 48), {}), at_the_nose("pressure")),
            entry("`sphere`: least axial velocity", math.nan, at_least(0),
                  Run("sphere", (48, 48), {}), least_axial_velocity),
            entry("`sedov-axisymmetric`: spread of the radius", math.nan, at_most(0.01),
                  Run("sedov-axisymmetric", (128, 128), {}), out_of_round)])]


def order(case: str, coarse: tuple[int, int], settings: Settings) -> Entry:
    runs = [Run(case, (k * coarse[0], k * coarse[1]), settings) for k in (1, 2)]

    def measure(runner: Runner) -> float:
        first, second = (runner.summary(run)["errors"]["velocity"]["l1"] for run in runs)
        return math.log2(first / second)

    name = ", ".join([f"`{case}`", *(str(value) for value in settings.values())])
    return Entry(name, "value", math.nan, at_least(3.5), runs, measure, False)


def shedding(runner: Runner, run: Run) -> tuple[float, float]:
    """The frequency and the mean drag over the last three periods."""
    forces = runner.columns(run, "forces.csv")
    lift, time = forces["left_lift"], forces["time"]
    rises = np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0))[[-4, -1]]
    first, last = (np.interp(0, lift[i:i + 2], time[i:i + 2]) for i in rises)
    drag = np.interp(np.linspace(first, last, 1000), time, forces["left_drag"])
    return float(3 / (last - first)), drag.mean()


def friction_drag(runner: Runner, run: Run) -> float:
    side = runner.summary(run)["surfaces"]["airfoil"]
    return side["drag"] * side["viscous_force"][0] / side["force"][0]


def plate_friction(runner: Runner, run: Run) -> float:
    wall = runner.columns(run, "surface_bottom_*.csv")
    wall = wall[(wall["x"] > 0.2) & (wall["x"] < 0.8)]
    return float(np.mean(wall["cf"] * np.sqrt(1e5 * wall["x"])))


def plate_recovery(runner: Runner, run: Run) -> float:
    centres, temperature = runner.cells(run, "temperature")
    return (float(np.interp(0.5, centres[0, :, 0], temperature[0])) - 1) / 0.05


def wall_density_error(runner: Runner, run: Run) -> float:
    centres, density = runner.cells(run, "density")
    on_wall = np.interp(list(WALL_DENSITY), centres[0, :, 0], 1.5 * density[0] - 0.5 * density[1])
    return float(np.sqrt(np.mean((on_wall - list(WALL_DENSITY.values()))**2)))


def of_history(value: Callable[[np.ndarray], float]) -> Measure:
    return lambda runner, run: float(value(runner.columns(run, "history.csv")))


def energy_gap(history: np.ndarray) -> float:
    ours = np.interp(list(SPECTRAL_ENERGY), history["time"], history["energy"])
    return np.abs(ours - list(SPECTRAL_ENERGY.values())).max() / 0.125


def peak_dissipation(history: np.ndarray) -> float:
    """Over intervals of 0.2, which is longer than the sound takes to ring."""
    energy = np.interp(np.linspace(0, 10, 101), history["time"], history["energy"])
    return (energy[:-2] - energy[2:]).max() / 0.2


def viscous() -> list[Table]:
    cylinder, foil = Run("viscous-cylinder", (64, 72), {}), Run("naca0012-laminar", (), {})
    plates = {"": Run("flat-plate", (48, 40), {}), ", thin": Run("flat-plate", (48, 40), {
        "mesh.map": ["sinh(4*x)/sinh(4)", "0.5*sinh(10*y)/sinh(10)"]})}
    vortex = Run("taylor-green", (64, 64, 64), {})
    kinds: list[Settings] = [{}, {"scheme.method": "finite-difference"}, {"mesh.type": "triangles"}]
    return [
        table("orders", "Viscous flows with exact solutions", "The order of the velocity in L1.",
              [*(order("couette", (16, 16), settings) for settings in kinds),
               order("rotating-cylinders", (12, 96), {})]),
        table("laminar", "Laminar flows",
              "The plate's cells are up to 500 times longer than thick; the thin ones, 11,000. "
              "The aerofoil's pressure drag has the error of its mesh: with 0.09 for the growth of "
              "0.13 in `naca0012.geo`, its ratio is 1.016.", [
                  entry("`viscous-cylinder`: Strouhal number", 0.1645, within(0.02), cylinder,
                        lambda runner, run: shedding(runner, run)[0]),
                  entry("`viscous-cylinder`: mean drag", 1.34, within(0.04), cylinder,
                        lambda runner, run: shedding(runner, run)[1]),
                  entry("`naca0012-laminar`: friction drag", 0.0328, within(0.03), foil,
                        friction_drag),
                  entry("`naca0012-laminar`: pressure drag", 0.0228, within(0.03), foil,
                        lambda runner, run: on_side("airfoil", "drag")(runner, run)
                        - friction_drag(runner, run)),
                  entry("`hemisphere`: heat flux at the nose", 3.758e5, within(0.08),
                        Run("hemisphere", (40, 64), {}), at_the_nose("heat_flux")),
                  *(entry(f"`flat-plate`{name}: {what}", known, within(0.02), run, measure)
                    for name, run in plates.items() for what, known, measure in [
                        ("Cf √(Re x)", 0.664, plate_friction),
                        ("recovery factor", 0.848, plate_recovery)])]),
        table("tube", "Viscous shock tube",
              "The density at 20 points of the wall, against Zhou, Xu and Liu (2018), Table 1. "
              "No error is published for this mesh, so the check only guards against a loss: its "
              "bound is our own first result, rounded up.",
              [entry("RMS error on 500 × 250", math.nan, at_most(2.2),
                     Run("viscous-shock-tube", (500, 250), {}), wall_density_error)]),
        table("vortex", "Taylor–Green vortex",
              "Central flux, on an eighth of the cube. The sizes are the whole cube's. The last "
              "row's known value is of 2048³ cells. On 64³, FLEXI in Chapelier et al. (2024) "
              "reaches 0.0062, and the check asks for a value between the two.", [
                  entry("inviscid, 32³: energy kept at t = 5", 1, at_least(0.98),
                        Run("taylor-green-inviscid", (16, 16, 16), {}),
                        of_history(lambda history: history["energy"][-1] / history["energy"][0])),
                  entry("Re 1600, 128³: largest gap in energy", math.nan, at_most(0.02), vortex,
                        of_history(energy_gap)),
                  entry("Re 1600, 128³: peak dissipation", 0.01286, within(0.08), vortex,
                        of_history(peak_dissipation)),
                  entry("Mach 1.25, 64³: peak solenoidal dissipation", 0.01058,
                        between(0.0062, 0.01058), Run("taylor-green-supersonic", (32, 32, 32), {}),
                        of_history(lambda history: history["solenoidal"].max()))])]


def paper() -> Paper:
    tables = inviscid() + viscous() + turbulent.tables() + fluids.tables()
    return Paper("Known flows", tables, [], {})
