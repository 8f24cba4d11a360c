"""Huang, Arbogast and Tian: SWENOZ-AO."""
from __future__ import annotations

from dataclasses import dataclass

from .model import NORMS, Entry, Figure, Paper, Table, error_entry, within
from .runner import PAPER_UNITS, Run, Settings

# For each reconstruction: the L1 errors on each mesh, then the L∞ errors.
Errors = dict[str, tuple[list[float], list[float]]]

TABLE_6: Errors = {
    "swenoz-ao": ([1.02e-6, 2.79e-8, 8.42e-10, 2.61e-11], [9.79e-7, 2.33e-8, 6.61e-10, 2.02e-11]),
    "weno-ao": ([1.48e-6, 4.63e-8, 1.44e-9, 4.52e-11], [1.30e-6, 3.91e-8, 1.20e-9, 3.73e-11]),
    "wenoz-ao": ([3.97e-7, 1.24e-8, 3.89e-10, 1.21e-11], [3.12e-7, 9.77e-9, 3.05e-10, 9.66e-12])}
TABLE_7: Errors = {
    "swenoz-ao": ([2.10e-5, 9.62e-7, 3.43e-8], [3.68e-4, 2.49e-5, 9.10e-7]),
    "weno-ao": ([2.40e-5, 1.13e-6, 4.03e-8], [4.36e-4, 3.04e-5, 1.12e-6]),
    "wenoz-ao": ([2.09e-5, 9.46e-7, 3.37e-8], [3.66e-4, 2.46e-5, 8.97e-7])}
TABLE_8: Errors = {
    "swenoz-ao": ([1.59e-7, 4.99e-9, 1.56e-10, 4.87e-12], [1.24e-7, 3.91e-9, 1.22e-10, 3.84e-12]),
    "weno-ao": ([2.94e-7, 9.20e-9, 2.87e-10, 8.99e-12], [2.07e-7, 6.47e-9, 2.02e-10, 6.36e-12]),
    "wenoz-ao": ([1.59e-7, 4.97e-9, 1.55e-10, 4.86e-12], [1.24e-7, 3.91e-9, 1.22e-10, 3.84e-12])}
TABLE_9: Errors = {
    "swenoz-ao": ([2.40e-4, 9.11e-6, 3.09e-7, 1.04e-8], [7.12e-4, 3.94e-5, 1.32e-6, 4.64e-8]),
    "weno-ao": ([1.31e-4, 4.27e-6, 1.37e-7, 4.66e-9], [1.12e-4, 3.84e-6, 1.32e-7, 5.50e-9]),
    "wenoz-ao": ([2.23e-5, 7.16e-7, 2.31e-8, 8.09e-10], [2.02e-5, 6.51e-7, 2.17e-8, 9.03e-10])}
TABLE_11_UNIFORM: Errors = {
    "swenoz-ao": ([1.22e-6, 4.19e-8, 1.34e-9, 4.21e-11], [7.05e-7, 2.48e-8, 8.02e-10, 2.56e-11]),
    "weno-ao": ([1.86e-6, 5.85e-8, 1.83e-9, 5.72e-11], [7.51e-7, 2.35e-8, 7.33e-10, 2.31e-11]),
    "wenoz-ao": ([5.37e-7, 1.68e-8, 5.26e-10, 1.65e-11], [2.27e-7, 7.13e-9, 2.23e-10, 7.00e-12])}
TABLE_11_NESTED: Errors = {
    "swenoz-ao": ([1.22e-6, 4.19e-8, 1.34e-9, 4.21e-11], [7.05e-7, 2.48e-8, 8.02e-10, 2.56e-11]),
    "weno-ao": ([1.88e-6, 6.09e-8, 1.97e-9, 6.30e-11], [8.34e-7, 3.23e-8, 1.31e-9, 4.98e-11]),
    "wenoz-ao": ([5.44e-7, 1.79e-8, 6.00e-10, 1.95e-11], [2.39e-7, 8.62e-9, 3.74e-10, 1.53e-11])}

SMOOTH: Settings = {**PAPER_UNITS, "time.integrator": "rk4"}
SMOOTH_1D: Settings = {**SMOOTH, "scheme.linear_weights": [0.7, 0.1, 0.1, 0.1]}
NESTED: Settings = {"mesh.perturb": 0.1, "mesh.perturbation": "nested"}
DORMAND_PRINCE = ("-ts_type", "rk", "-ts_rk_type", "5dp")


@dataclass(frozen=True)
class LongSteps:
    """For meshes of 320 cells a side and more, where the paper's steps would take hours."""

    cfl: float
    petsc_options: tuple[str, ...] = ()

    def applied(self, run: Run) -> Run:
        kept = {key: value for key, value in run.settings.items() if key != "time.dt"}
        return Run(run.case, run.cells, kept | {"time.cfl": self.cfl}, self.petsc_options)


def convergence(case: str, settings: Settings, errors: Errors, coarsest: tuple[int, ...],
                tolerance: float, quick: list[str], fine: LongSteps | None = None) -> list[Entry]:
    """`quick` names the reconstructions whose coarsest mesh the quick level runs."""
    entries = []
    for scheme, by_norm in errors.items():
        for norm, values in zip(NORMS, by_norm):
            for level, value in enumerate(values):
                cells = tuple(count << level for count in coarsest)
                run = Run(case, cells, {**settings, "scheme.reconstruction": scheme})
                if fine and cells[0] >= 320:
                    run = fine.applied(run)
                # Our random mesh is not theirs, which shows in the largest error and when fine.
                comparable = "mesh.perturb" not in settings or (norm == "L1" and cells[0] <= 320)
                entries.append(error_entry(f"`{scheme}`, {cells[0]}", norm, value,
                                           within(tolerance) if comparable else None, run,
                                           scheme in quick and level == 0))
    return entries


def tables() -> list[Table]:
    short_steps = {"time.dt": "0.1*h"}
    global_speed = {"scheme.flux": "lax-friedrichs"}
    gas_2d = {**SMOOTH, "scheme.flux": "rusanov", "time.cfl": 0.6}
    every = list(TABLE_6)
    return [
        Table("huang-table-1", "Table 1: one reconstruction beside a jump",
              "The mean error over the target cell, for the exponents (η1, η2) and a jump at x.",
              reconstruction_check=within(0.05)),
        Table("huang-table-6", "Table 6: linear advection",
              "`sine-wave`, by reconstruction and cells.",
              convergence("sine-wave", SMOOTH_1D | short_steps, TABLE_6, (80,), 0.05, every)),
        Table("huang-table-7", "Table 7: Burgers' equation", "`burgers-1d`.",
              convergence("burgers-1d", SMOOTH_1D | short_steps | global_speed, TABLE_7, (160,),
                          0.05, every)),
        Table("huang-table-8", "Table 8: Euler's equations", "`density-wave-1d`.",
              convergence("density-wave-1d",
                          SMOOTH_1D | global_speed | {"scheme.speed": 2, "time.cfl": 0.4},
                          TABLE_8, (80,), 0.05, every)),
        Table("huang-table-9", "Table 9: advection on nested random meshes",
              "`advection-2d`, by cells along a side.",
              convergence("advection-2d", SMOOTH | NESTED | {"time.dt": "0.1*h"}, TABLE_9,
                          (80, 80), 0.3, ["swenoz-ao"], LongSteps(1.7, DORMAND_PRINCE))),
        Table("huang-table-11-uniform", "Table 11: Euler's equations on uniform meshes",
              "`density-wave`.",
              convergence("density-wave", gas_2d, TABLE_11_UNIFORM, (80, 80), 0.1, ["swenoz-ao"],
                          LongSteps(1.2))),
        Table("huang-table-11-nested", "Table 11: Euler's equations on nested random meshes",
              "`density-wave`.",
              convergence("density-wave", gas_2d | NESTED, TABLE_11_NESTED, (80, 80), 0.3, [],
                          LongSteps(1.6)))]


def figures() -> list[Figure]:
    def run(case: str, cells: tuple[int, ...], settings: Settings) -> Run:
        return Run(case, cells, PAPER_UNITS | settings)

    scalar = {"scheme.flux": "lax-friedrichs", "time.dt": "0.1*h"}
    tube = {"scheme.flux": "roe", "time.cfl": 0.3, "time.end": 0.16}
    gas_2d = {"scheme.flux": "rusanov", "mesh.perturb": 0.1}
    double_mach = run("double-mach-perturbed", (1600, 400), gas_2d)
    return [
        Figure("huang-figure-2", "Figure 2: Burgers' equation after the shock",
               run("burgers-shock", (80,), scalar)),
        Figure("huang-figure-3", "Figure 3: Buckley–Leverett pulses",
               run("buckley-leverett-1d", (100,), scalar), 100),
        Figure("huang-figure-5-sod", "Figure 5: Sod's tube", run("sod", (100,), tube)),
        Figure("huang-figure-5-lax", "Figure 5: Lax's tube", run("lax", (100,), tube), 100),
        Figure("huang-figure-6", "Figure 6: Shu and Osher's problem",
               run("shu-osher", (400,),
                   {"scheme.flux": "roe", "time.cfl": 0.4, "scheme.length_scale": 10})),
        Figure("huang-figure-7", "Figure 7: blast waves",
               run("blast-wave", (1600,), {"scheme.flux": "roe", "time.cfl": 0.2}), 400),
        Figure("huang-figure-9", "Figure 9: Burgers' equation in 2D",
               run("burgers-2d", (160, 160), scalar)),
        Figure("huang-figure-10", "Figure 10: Burgers' Riemann problem",
               run("burgers-riemann", (160, 160), scalar | {"time.dt": "0.2*h"}), 1600,
               "--contours 21"),
        Figure("huang-figure-13", "Figure 13: Riemann problem F",
               run("riemann-f", (600, 600), gas_2d), 0, "--contours 30"),
        Figure("huang-figure-15", "Figure 15: Mach 3 step",
               run("forward-step", (960, 320), gas_2d | {"scheme.corner": [0.6, 0.2]}), 0,
               "--contours 30"),
        Figure("huang-figure-16", "Figure 16: double Mach reflection", double_mach, 2500,
               "--contours 30 --window 0 3 0 1"),
        Figure("huang-figure-17", "Figure 17: its Mach stem", double_mach, 0,
               "--contours 30 --window 2 3 0 0.5")]


def paper() -> Paper:
    return Paper("Huang, Arbogast and Tian (2023): SWENOZ-AO", tables(), figures(), {
        "Tables 2 to 5": "the stencil's coordinates are not given. The unit tests check the orders "
                         "of Tables 2 and 4 on square cells.",
        "Table 6, last column": "the simple indicator with classic weights is of third order, and "
                                "is not offered.",
        "Tables 10 and 12, Figures 4, 11 and 12": "timings of the authors' code."})
