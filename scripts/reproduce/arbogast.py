"""Arbogast, Huang, Tian and Gray: ML-WENO with the indicator sigma_P."""
from __future__ import annotations

import math

from .model import (NO_WORSE, NORMS, Check, Entry, Figure, Paper, Table, at_least, at_most,
                    error_entry)
from .runner import PAPER_UNITS, Run

CELLS = {"rotation": 100, "rotation-implicit": 100,
         "burgers-distorted": 100, "burgers-distorted-implicit": 100,
         "buckley-leverett": 200, "buckley-leverett-implicit": 120}
STEPPING = {"explicit": "", "implicit": "-implicit"}
LAST_DIGIT = Check("to 0.001, the last digit printed",
                   lambda ours, paper: abs(ours - paper) <= 0.001)


def run(case: str, indicator: str = "sigma-p") -> Run:
    return Run(case, (CELLS[case],) * 2, {**PAPER_UNITS, "scheme.indicator": indicator})


def difference(row: str, first: Run, second: Run, paper: tuple[float, float],
               check: Check | None = None, quick: bool = False) -> list[Entry]:
    """`paper` has the L1 and L∞ norms; the check is on the first."""
    def entry(norm: str, value: float) -> Entry:
        return Entry(row, norm, value, check if norm == "L1" else None, [first, second],
                     lambda runner: runner.difference(first, second, NORMS[norm]), quick)

    return [entry(norm, value) for norm, value in zip(NORMS, paper)]


def between_indicators(case: str, stepping: str, paper: tuple[float, float],
                       check: Check | None = None, quick: bool = False) -> list[Entry]:
    case += STEPPING[stepping]
    return difference(f"σ_JS − σ_P, {stepping}", run(case, "sigma-js"), run(case), paper, check,
                      quick)


def extreme(row: str, rotation: Run, which: str, check: Check) -> Entry:
    return Entry(f"{row}, {which}", "L∞", math.nan, check, [rotation],
                 lambda runner: runner.summary(rotation)["fields"]["u"][which], False)


def rotation_entries() -> list[Entry]:
    entries = []
    for stepping, suffix in STEPPING.items():
        classic, simple = run("rotation" + suffix, "sigma-js"), run("rotation" + suffix)
        entries += [error_entry(f"σ_JS, {stepping}", "L1", 1.97e-2, None, classic, False),
                    error_entry(f"σ_JS, {stepping}", "L∞", 0.645, None, classic, False),
                    error_entry(f"σ_P, {stepping}", "L1", 1.87e-2, NO_WORSE, simple, False),
                    error_entry(f"σ_P, {stepping}", "L∞", 0.642, None, simple, False),
                    *between_indicators("rotation", stepping, (2.15e-3, 0.134))]
    default = Run("rotation", (CELLS["rotation"],) * 2, {})
    return [*entries, extreme("u with σ_P", default, "min", at_least(-0.03)),
            extreme("u with σ_P", default, "max", at_most(1.03))]


def burgers_entries() -> list[Entry]:
    case = "burgers-distorted"
    return [*between_indicators(case, "explicit", (9.62e-5, 2.58e-2), at_most(3e-4), quick=True),
            *between_indicators(case, "implicit", (9.85e-5, 2.61e-2), at_most(3e-4)),
            *difference("explicit − implicit, σ_JS", run(case, "sigma-js"),
                        run(f"{case}-implicit", "sigma-js"), (2.88e-5, 1.02e-2), at_most(1e-4)),
            *difference("explicit − implicit, σ_P", run(case), run(f"{case}-implicit"),
                        (2.98e-5, 1.02e-2), at_most(1e-4))]


def paper() -> Paper:
    indicators = "The largest of |σ_P / σ_JS − 1| over all targets, by stencil and level."
    tables = [
        Table("arbogast-table-6.5", "Table 6.5: σ_P against σ_JS on squares", indicators,
              reconstruction_check=LAST_DIGIT),
        Table("arbogast-table-6.6", "Table 6.6: σ_P against σ_JS on triangles", indicators,
              reconstruction_check=LAST_DIGIT),
        Table("arbogast-table-7.2", "Table 7.2: solid-body rotation",
              "`rotation` and `rotation-implicit`, on our own 10,000 polygons. The bounds on "
              "u are our own check, with Rankine's default scales; with the paper's, u reaches "
              "1.036.",
              rotation_entries()),
        Table("arbogast-table-7.4", "Table 7.4: Burgers' equation",
              "Differences between runs of `burgers-distorted` and `burgers-distorted-implicit`.",
              burgers_entries()),
        Table("arbogast-table-7.6", "Table 7.6: Buckley–Leverett with gravity",
              "Differences between runs of `buckley-leverett` and `buckley-leverett-implicit`.",
              between_indicators("buckley-leverett", "explicit", (4.10e-3, 8.85e-2))
              + between_indicators("buckley-leverett", "implicit", (6.30e-3, 7.12e-2)))]
    problems = [("7.1", "rotation", "solid-body rotation"),
                ("7.2", "burgers-distorted", "Burgers' equation"),
                ("7.3", "buckley-leverett", "Buckley–Leverett with gravity")]
    quick_cells = {"burgers-distorted": 10000, "buckley-leverett-implicit": 900}
    figures = [Figure(f"arbogast-figure-{number}-{stepping}",
                      f"Figure {number}: {title}, {stepping}",
                      run(case + suffix), quick_cells.get(case + suffix, 0))
               for number, case, title in problems for stepping, suffix in STEPPING.items()]
    return Paper("Arbogast, Huang, Tian and Gray: σ_P and ML-WENO", tables, figures, {
        "Tables 6.1 to 6.4, Figures 6.3 to 6.7": "the polygonal stencils are not given.",
        "Table 6.6, the 5 × 5 stencil": "its degree of 8 is beyond the solver's fit.",
        "Table 6.6, the 3 × 5 stencil with a jump": "it depends on the quadrature over the cut "
                                                    "triangles, which is not given. Ours is exact.",
        "σ_JS − σ_P, Tables 7.2 to 7.6": "ours is far smaller, probably because a basis centred "
                                         "on the target leaves σ_P few cross terms to drop.",
        "Tables 6.7, 7.1, 7.3 and 7.5": "timings of the authors' code."})
