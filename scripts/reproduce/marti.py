"""Martí, Mulet, Yáñez and Zorío: WENO on nonuniform grids."""
from __future__ import annotations

import csv
import math

from .model import (NO_WORSE, Check, Entry, Figure, Paper, Table, at_least, at_most, error_entry,
                    within)
from .runner import Run, Runner, Settings

SCHEME: Settings = {"scheme.value_scale": 1}
SMOOTH: Settings = {**SCHEME, "time.integrator": "ssprk3", "time.dt": "h^(5/3)"}
FOUR_DIGITS = Check("to four digits", within(1e-4).holds)
MEAN = 0.5  # the paper's L1 norm is divided by the length of [-1, 1]

# Cells: the L1 and L∞ errors. Table 4 prints 9.32e-5 for 40 cells; its orders give 2.86e-6.
TABLE_4 = {20: (5.55e-5, 8.84e-5), 40: (1.79e-6, 2.86e-6), 80: (5.63e-8, 9.32e-8),
           160: (1.77e-9, 2.94e-9), 320: (5.57e-11, 9.31e-11)}
TABLE_5 = {40: (1.21e-5, 1.57e-4), 80: (4.18e-7, 5.73e-6), 160: (1.16e-8, 1.63e-7),
           320: (3.45e-10, 5.46e-9), 640: (1.09e-11, 2.06e-10)}
TABLE_6 = {199: 2.03, 399: 2.09, 799: 2.08, 1599: 1.84, 3199: 1.17, 6399: 0.347, 12799: 5.92e-2,
           25599: 2.02e-2, 51199: 3.17e-3, 102399: 7.12e-4}


def convergence(case: str, errors: dict[int, tuple[float, float]],
                check: Check | None) -> list[Entry]:
    entries = []
    for cells, (mean, largest) in errors.items():
        run = Run(case, (cells,), SMOOTH)
        entries += [error_entry(str(cells), "L1", mean, check, run, True, MEAN),
                    error_entry(str(cells), "L∞", largest, None, run, True)]
    return entries


def burgers_order() -> Entry:
    coarse, fine = (Run("marti-burgers", (cells,), SMOOTH) for cells in (40, 640))
    return Entry("order, 40 to 640", "L1", math.log2(TABLE_5[40][0] / TABLE_5[640][0]) / 4,
                 at_least(4.7), [coarse, fine], lambda runner: math.log2(
                     runner.error(coarse, "l1") / runner.error(fine, "l1")) / 4, True)


def uniform_delta(cells: int) -> Run:
    return Run("dirac-delta", (cells,),
               {**SCHEME, "mesh.map": [], "time.integrator": "ssprk2", "time.dt": "0.8*h"})


def graded_delta(cells: int, growth: float) -> Run:
    return Run("dirac-delta", (cells,), {**SCHEME, "define.stretch": f"{growth}^{cells // 2}"})


def uniform_delta_error(runner: Runner, run: Run) -> float:
    """Against the exact integrals: the peak is too narrow for the program's quadrature."""
    def mass_up_to(x: float) -> float:
        # The last edge may round past 2 pi, where the sine's sign would change the branch.
        return 2 * math.atan2(math.exp(-8) * abs(math.sin(x / 2)), math.cos(x / 2))

    width = 2 * math.pi / run.size
    with runner.snapshot(run).with_suffix(".csv").open() as file:
        masses = [width * float(row["u"]) for row in csv.DictReader(file)]
    return sum(abs(mass_up_to((i + 1) * width) - mass_up_to(i * width) - mass)
               for i, mass in enumerate(masses))


def uniform_delta_entry(cells: int, value: float) -> Entry:
    run = uniform_delta(cells)
    return Entry(str(cells), "L1", value, None, [run],
                 lambda runner: uniform_delta_error(runner, run), cells < 2000)


def graded_delta_entries(cells: int, growth: float, value: float) -> list[Entry]:
    row = f"{cells} cells, growth {growth}"
    graded, uniform = graded_delta(cells, growth), uniform_delta(50 * cells - 1)
    return [error_entry(row, "L1", value, NO_WORSE, graded, True),
            Entry(row, "over that of 50 times the cells, uniform", math.nan, at_most(1),
                  [graded, uniform],
                  lambda runner: runner.error(graded, "l1") / uniform_delta_error(runner, uniform),
                  False)]


def paper() -> Paper:
    digits = "One reconstruction in 100-digit arithmetic, with h = 0.2 / 2^n."
    tables = [
        Table("marti-table-2", "Table 2: smooth data", digits, reconstruction_check=FOUR_DIGITS),
        Table("marti-table-3", "Table 3: data with a jump", digits,
              reconstruction_check=FOUR_DIGITS),
        Table("marti-table-4", "Table 4: advection on a random grid", "`marti-sine`, by cells.",
              convergence("marti-sine", TABLE_4, within(0.1))),
        Table("marti-table-5", "Table 5: Burgers' equation on a random grid", "`marti-burgers`.",
              [*convergence("marti-burgers", TABLE_5, None), burgers_order()]),
        Table("marti-table-6", "Table 6: Dirac delta on uniform grids", "`dirac-delta`.",
              [uniform_delta_entry(cells, value) for cells, value in TABLE_6.items()]),
        Table("marti-graded", "Test 5: Dirac delta on graded grids", "`dirac-delta`.",
              graded_delta_entries(198, 1.1, 2.87e-2) + graded_delta_entries(398, 1.04, 2.67e-3))]
    figures = [
        Figure("marti-figure-2", "Figure 2: advected step", Run("marti-step", (100,), SCHEME), 100),
        Figure("marti-figure-3", "Figure 3: Burgers' equation from a step",
               Run("marti-burgers-step", (100,), SCHEME)),
        Figure("marti-figure-4", "Figure 4: Dirac delta on a graded grid", graded_delta(198, 1.1),
               198, "--window 3.138 3.145 0 3100"),
        Figure("marti-figure-5", "Figure 5: Shu and Osher's problem",
               Run("marti-shu-osher", (256,), SCHEME), 256),
        Figure("marti-figure-5-cweno", "Figure 5: the same with `cweno`",
               Run("marti-shu-osher", (256,), SCHEME | {"scheme.reconstruction": "cweno"}))]
    return Paper("Martí, Mulet, Yáñez and Zorío (2024): nonuniform WENO", tables, figures, {
        "Table 5": "only its order is checked. Its errors lie between ours with the local and the "
                   "global Lax–Friedrichs speed.",
        "Table 6 and the errors on graded grids": "ours are smaller on every grid."})
