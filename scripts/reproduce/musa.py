"""Musa, Huang and Wang: WENO-O."""
from __future__ import annotations

from collections.abc import Callable
from functools import partial

from .model import Check, Entry, Figure, Paper, Table, error_entry, within
from .runner import Run, Settings

SCHEME: Settings = {"scheme.method": "finite-difference", "scheme.reconstruction": "weno-o",
                    "scheme.flux": "lax-friedrichs", "scheme.value_scale": 1}

# For each reconstruction, the errors on each mesh.
Errors = dict[str, list[float]]

TABLE_3_L1: Errors = {
    "weno-js": [4.63e-4, 1.45e-5, 4.51e-7, 1.41e-8, 4.37e-10],
    "weno-z": [7.99e-5, 2.50e-6, 7.80e-8, 2.44e-9, 7.62e-11],
    "weno-ao-balsara": [7.9644e-5, 2.4949e-6, 7.8014e-8, 2.4383e-9, 7.6215e-11],
    "weno-aon": [7.9644e-5, 2.4949e-6, 7.8014e-8, 2.4383e-9, 7.6214e-11],
    "weno-o": [7.9645e-5, 2.4949e-6, 7.8014e-8, 2.4383e-9, 7.6215e-11]}
TABLE_3_LINF: Errors = {
    "weno-js": [3.9447e-4, 1.3153e-5, 4.1205e-7, 1.2966e-8, 3.7797e-10],
    "weno-z": [6.3800e-5, 1.9714e-6, 6.1381e-8, 1.9160e-9, 5.9857e-11],
    "weno-ao-balsara": [6.2539e-5, 1.9595e-6, 6.1272e-8, 1.9151e-9, 5.9855e-11],
    "weno-aon": [6.2540e-5, 1.9595e-6, 6.1272e-8, 1.9150e-9, 5.9843e-11],
    "weno-o": [6.2573e-5, 1.9595e-6, 6.1272e-8, 1.9151e-9, 5.9863e-11]}
TABLE_5: Errors = {
    "weno-js": [0.14582, 0.06281, 0.02802, 0.01402, 0.00740],
    "weno-z": [0.10354, 0.04491, 0.02094, 0.01056, 0.00552],
    "weno-ao-balsara": [0.09732, 0.04350, 0.02000, 0.01013, 0.00534],
    "weno-aon": [0.09416, 0.04297, 0.01985, 0.01010, 0.00532],
    "weno-o": [0.10093, 0.04406, 0.02028, 0.01020, 0.00533]}
TABLE_6: Errors = {
    "weno-js": [0.22053, 0.12080, 0.05817, 0.03270],
    "weno-z": [0.17743, 0.09673, 0.04495, 0.02564],
    "weno-ao-balsara": [0.18416, 0.09948, 0.04560, 0.02620],
    "weno-aon": [0.17110, 0.09289, 0.04309, 0.02475],
    "weno-o": [0.17887, 0.09699, 0.04473, 0.02558]}
TABLE_7: Errors = {
    "weno-js": [0.10217, 0.05262, 0.02725, 0.01425],
    "weno-z": [0.08767, 0.04448, 0.02281, 0.01193],
    "weno-ao-balsara": [0.08894, 0.04488, 0.02287, 0.01191],
    "weno-aon": [0.08313, 0.04226, 0.02172, 0.01142],
    "weno-o": [0.08699, 0.04423, 0.02269, 0.01187]}


def sine(points: int, settings: Settings) -> Run:
    return Run("musa-sine", (points,),
               {**settings, "time.integrator": "ssprk3", "time.dt": "h^(5/3)"})


def shapes(points: int, settings: Settings) -> Run:
    return Run("four-shapes", (points,), settings)


def tube(case: str, half_length: float, intervals: int, settings: Settings) -> Run:
    """With points on both ends of the tube and on the jump."""
    end = half_length * (1 + 1 / intervals)
    return Run(case, (intervals + 1,), {**settings, "mesh.lower": [-end], "mesh.upper": [end]})


def convergence(run: Callable[[int, Settings], Run], errors: Errors, coarsest: int,
                check: Check | None, norm: str = "L1") -> list[Entry]:
    """The quick level runs the second mesh."""
    return [error_entry(f"`{scheme}`, {coarsest << level}", norm, value, check,
                        run(coarsest << level, {**SCHEME, "scheme.reconstruction": scheme}),
                        level == 1)
            for scheme, values in errors.items() for level, value in enumerate(values)]


def paper() -> Paper:
    tables = [
        Table("musa-table-3", "Table 3: sine wave", "`musa-sine`, by reconstruction and points.",
              convergence(sine, TABLE_3_L1, 40, within(0.01))
              + convergence(sine, TABLE_3_LINF, 40, within(0.01), "L∞")),
        Table("musa-table-5", "Table 5: four shapes", "`four-shapes`.",
              convergence(shapes, TABLE_5, 100, within(0.05))),
        Table("musa-table-6", "Table 6: Lax's tube", "`musa-lax`.",
              convergence(partial(tube, "musa-lax", 4), TABLE_6, 100, None)),
        Table("musa-table-7", "Table 7: Sod's tube", "`musa-sod`.",
              convergence(partial(tube, "musa-sod", 5), TABLE_7, 80, within(0.05)))]
    double_mach = Run("double-mach", (1600, 400), SCHEME | {"time.cfl": 0.475})
    figures = [
        Figure("musa-figure-5", "Figure 5: Burgers' steps", Run("musa-burgers", (200,), SCHEME),
               200),
        Figure("musa-figure-8", "Figure 8: four shapes",
               Run("four-shapes", (1600,), SCHEME | {"time.end": 10})),
        Figure("musa-figure-12", "Figure 12: Lax's tube", Run("musa-lax", (200,), SCHEME)),
        Figure("musa-figure-15", "Figure 15: Sod's tube", Run("musa-sod", (320,), SCHEME)),
        Figure("musa-figure-18", "Figure 18: Shu and Osher's problem",
               Run("shu-osher", (320,), SCHEME | {"time.cfl": 0.1}), 320),
        Figure("musa-figure-19", "Figure 19: double Mach reflection", double_mach, 0,
               "--contours 30 --window 0 3 0 1"),
        Figure("musa-figure-20", "Figure 20: its Mach stem", double_mach, 0,
               "--contours 30 --window 2 3 0 0.5"),
        Figure("musa-figure-21", "Figure 21: Riemann problem 5",
               Run("riemann-5", (800, 800), SCHEME | {"time.cfl": 0.6}), 10000, "--contours 30")]
    return Paper("Musa, Huang and Wang (2021): WENO-O", tables, figures, {
        "Table 4": "its errors do not come out; its problem is drawn as Figure 5.",
        "Table 6": "our errors are about a tenth smaller, and are not checked.",
        "Figures 6 and 10": "the program does not write out its smoothness indicators.",
        "CPU times": "timings of the authors' code."})
