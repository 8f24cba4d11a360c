"""Teng, Yuan and Tang: skipping constant regions."""
from __future__ import annotations

from .model import Entry, Figure, Paper, Table, error_entry, within
from .runner import PAPER_UNITS, Run, Settings

SCHEME: Settings = {**PAPER_UNITS, "scheme.reconstruction": "weno-m"}
SMOOTH: Settings = {**PAPER_UNITS, "scheme.power": 3, "scheme.epsilon": 1e-30,
                    "time.integrator": "ssprk3", "time.dt": "0.4*h^(5/3)"}


def convergence(case: str, scheme: str, skip: float, errors: dict[int, float]) -> list[Entry]:
    """The paper's errors are the same with and without skipping."""
    return [error_entry(f"`{scheme}`, {cells}", f"K = {k:g}, L∞", value, within(0.04),
                        Run(case, (cells,),
                            {**SMOOTH, "scheme.reconstruction": scheme, "scheme.skip": k}),
                        k > 0 or cells == 400)
            for k in (0, skip) for cells, value in errors.items()]


def figures() -> list[Figure]:
    def run(case: str, cells: tuple[int, ...], flux: str, skip: float, cfl: float,
            end: float) -> Run:
        return Run(case, cells, {**SCHEME, "scheme.flux": flux, "scheme.skip": skip,
                                 "time.cfl": cfl, "time.end": end})

    explosion = run("explosion-3d", (50, 50, 50), "rusanov", 0.5, 0.45, 0.25)
    contours = "--contours 30"
    return [
        Figure("teng-figure-4", "Figure 4: Burgers' bump at t = 2",
               run("teng-burgers-shock", (400,), "rusanov", 1, 0.6, 2), 400),
        Figure("teng-figure-5", "Figure 5: Sod's tube", run("sod", (100,), "rusanov", 1, 0.8, 0.2)),
        Figure("teng-figure-6", "Figure 6: Riemann problem 4",
               run("riemann-4", (200, 200), "hllc", 10, 0.6, 0.25), 0, contours),
        Figure("teng-figure-7", "Figure 7: Riemann problem 8",
               run("riemann-8", (200, 200), "hllc", 10, 0.6, 0.25), 0, contours),
        Figure("teng-figure-8", "Figure 8: Riemann problem 16",
               run("riemann-16", (200, 200), "hllc", 10, 0.6, 0.2), 0, contours),
        Figure("teng-figure-9", "Figure 9: double Mach reflection",
               run("double-mach", (480, 120), "rusanov", 0.5, 0.6, 0.2), 0, contours),
        Figure("teng-figure-10", "Figure 10: shock and vortex",
               run("shock-vortex", (200, 100), "hllc", 10, 0.6, 0.4), 5000, contours),
        Figure("teng-figure-11", "Figure 11: explosion, density", explosion, 0, contours),
        Figure("teng-figure-12", "Figure 12: explosion, pressure", explosion, 0,
               f"{contours} --field pressure")]


def paper() -> Paper:
    tables = [
        Table("teng-table-1", "Table 1: wave packet",
              "`teng-wave`, by reconstruction and cells, without and with skipping.",
              convergence("teng-wave", "weno-js", 0.5,
                          {200: 1.3754e-3, 400: 9.2553e-5, 800: 6.9870e-6})
              + convergence("teng-wave", "weno-m", 0.5,
                            {200: 1.5206e-4, 400: 3.7115e-6, 800: 1.0395e-7})),
        Table("teng-table-4", "Table 4: Burgers' bump", "`teng-burgers`.",
              convergence("teng-burgers", "weno-m", 1,
                          {200: 2.485e-5, 400: 3.013e-6, 600: 3.376e-7, 800: 6.174e-8}))]
    return Paper("Teng, Yuan and Tang (2011): skipping constant regions", tables, figures(), {
        "Tables 2, 5, 6 and 8, Figure 3": "timings of the authors' code."})
