#!/usr/bin/python3
"""Measures the figures of docs/performance.md, and prints them as Markdown."""
import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import precision
import roofline
import scaling
from running import (DIFFERENCES, PURE, TRIANGLES, WEIGHTS, WENO_M, Summary, athena,
                     bytes_per_cell, fastest, l1_error, print_table, run, seconds)

VORTEX = f"isentropic-vortex {TRIANGLES} time.integrator=ssprk3"
VISCOUS = "equation.name=navier-stokes equation.viscosity=1e-4"
BURGERS = "burgers-distorted time.max_steps=15"
SWIRL = ('advection-2d mesh.cells=64 mesh.upper=[1,1] time.end=0.5 equation.velocity=['
         '"sin(pi*x)^2*sin(2*pi*y)*cos(pi*t/1.5)","-sin(pi*y)^2*sin(2*pi*x)*cos(pi*t/1.5)"]')

GROUPS: dict[str, dict[str, str]] = {
    "whole": {
        "double Mach": "double-mach",
        "double Mach 240x60, weno-m": f"double-mach mesh.cells=[240,60] {WENO_M}",
        "double Mach 120x30, triangles": "double-mach mesh.cells=[120,30] mesh.type=triangles",
        "density wave": "density-wave mesh.cells=128 time.end=0.25",
        "density wave, triangles": f"density-wave {TRIANGLES} mesh.cells=48 time.end=0.25",
        "density wave 3D": "density-wave-3d time.end=0.06",
        "explosion": "explosion-3d",
        "Rayleigh-Taylor": "rayleigh-taylor time.end=0.05",
        "swirl": SWIRL,
        "double Mach 1600x400, one step": "double-mach mesh.cells=[1600,400] time.max_steps=1",
    },
    "kernels": {
        "swenoz-ao": f"double-mach {PURE} time.max_steps=10",
        "swenoz-ao, 1600x400": f"double-mach {PURE} time.max_steps=2 mesh.cells=[1600,400]",
        "weno-ao": f"double-mach {PURE} time.max_steps=10 scheme.reconstruction=weno-ao",
        "swenoz-ao, perturbed": f"double-mach-perturbed {PURE} time.max_steps=6",
        "weno-m": f"double-mach {PURE} time.max_steps=6 {WENO_M}",
        "weno-o, differences": f"double-mach {PURE} time.max_steps=20 {DIFFERENCES}",
        "swenoz-ao, 3D": f"explosion-3d {PURE} time.max_steps=1",
        "weno-o, differences, 3D": f"explosion-3d {PURE} time.max_steps=4 {DIFFERENCES}",
    },
    "stencils": {
        "10,000 triangles": f"{VORTEX} {PURE} mesh.cells=71 time.max_steps=10",
        "100,000 triangles": f"{VORTEX} {PURE} mesh.cells=224 time.max_steps=2",
        "tetrahedra": f"blast-tetrahedra {PURE} time.max_steps=1",
        "Burgers, sigma-p": f"{BURGERS} {PURE}",
        "Burgers, sigma-js": f"{BURGERS} {PURE} scheme.indicator=sigma-js",
        "Burgers, sigma-js-base": f"{BURGERS} {PURE} scheme.indicator=sigma-js-base",
    },
    "shortcuts": {
        f"{name}{kind}": f"{case} {words}"
        for name, case in {"double Mach": "double-mach mesh.cells=[240,60]",
                           "density wave": "density-wave time.end=0.25"}.items()
        for kind, words in {"": "", ", weights": WEIGHTS, ", weights, no skip": PURE}.items()
    },
    "viscous": {
        f"{name}{kind}": f"{case} {words}"
        for name, case in {
            "central, 64^3": "density-wave-3d mesh.cells=64 scheme.smooth=central time.max_steps=5",
            "finite volumes, 48^3": "density-wave-3d mesh.cells=48 time.max_steps=3",
            "finite volumes, 256^2": "density-wave mesh.cells=256 time.max_steps=20",
            "triangles": f"density-wave {TRIANGLES} mesh.cells=64 time.max_steps=20"}.items()
        for kind, words in {"": "", ", viscous": VISCOUS}.items()
    },
    "ranks": {
        name: f"{prefix}double-mach time.end=0.08"
        for name, prefix in {"one rank": "", "two ranks": "2*", "two runs": "2x"}.items()
    },
    "implicit": {
        "Burgers, explicit": "burgers-distorted",
        "Burgers, implicit": "burgers-distorted-implicit",
        "thin band, explicit": "thin-band time.integrator=ssprk3 time.cfl=0.8",
        "thin band, implicit": "thin-band",
    },
}
PEERS = {"kernels": ("Athena++, PPM", "time/xorder=3c time/integrator=rk3 time/nlim=10", 3),
         "whole": ("Athena++, second order", "", 2)}


def row(name: str, summary: Summary, empty: Summary) -> list[str]:
    cells = [name, f"{summary['ns_per_cell_stage']:.0f}", f"{seconds(summary):.2f}"]
    if "cells" in summary:
        error = l1_error(summary)
        cells += [f"{summary['seconds']['setup']:.2f}", f"{bytes_per_cell(summary, empty):.0f}",
                  f"{summary['skipped_fraction']:.0%}", f"{summary.get('smooth_fraction', 0):.0%}",
                  str(summary["newton_iterations"] or ""), f"{error:.2e}" if error else ""]
    return cells


def report(group: str, rounds: int, athena_command: str | None, others: list[Path]) -> None:
    jobs: dict[str, Callable[[], Summary]] = {
        name: partial(run, words) for name, words in GROUPS[group].items()}
    jobs.update({f"{name}, by {other}": partial(run, words, program=other)
                 for other in others for name, words in GROUPS[group].items()})
    if athena_command and group in PEERS:
        name, options, stages = PEERS[group]
        jobs[name] = partial(athena, athena_command, options, stages)
    empty = run("double-mach mesh.cells=[8,4] time.max_steps=1")
    print_table([group, "ns per cell and stage", "stepping, s", "set-up, s", "bytes per cell",
                 "skipped", "smooth", "Newton iterations", "L1 error"],
                [row(name, summary, empty) for name, summary in fastest(jobs, rounds).items()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = [*GROUPS, "roofline", "precision", "scaling"]
    parser.add_argument("groups", nargs="*", help="any of: " + ", ".join(names))
    parser.add_argument("--rounds", type=int, default=3, help="each figure is the best of so many")
    parser.add_argument("--athena", metavar="COMMAND", help="as in: 'athena -i athinput.dmr'")
    parser.add_argument("--beside", type=Path, action="append", default=[], metavar="PROGRAM",
                        help="another build of Rankine to time, such as build-avx2/rankine")
    parser.add_argument("--plot", type=Path, default=Path("results/work-precision.png"))
    options = parser.parse_args()
    for group in set(options.groups) - set(names):
        parser.error(f"there is no group {group}")

    for group in options.groups or names:
        if group == "roofline":
            roofline.report(options.rounds)
        elif group == "precision":
            precision.report(options.rounds, options.plot)
        elif group == "scaling":
            scaling.report(options.rounds)
        else:
            report(group, options.rounds, options.athena, options.beside)


if __name__ == "__main__":
    main()
