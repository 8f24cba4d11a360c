#!/usr/bin/python3
"""Measures the figures of docs/performance.md, and prints them as Markdown."""
import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import fluids
import precision
import roofline
import scaling
from running import (DIFFERENCES, PURE, TRIANGLES, WEIGHTS, WENO_M, Summary, athena,
                     bytes_per_cell, fastest, l1_error, meshed, print_table, run, seconds,
                     timed)

VORTEX = f"isentropic-vortex {TRIANGLES} time.integrator=ssprk3"
VISCOUS = "equation.name=navier-stokes equation.viscosity=1e-4"
SECOND = "scheme.order=2"
BURGERS = "burgers-distorted time.max_steps=15"
# Ripples of a few cells leave no cell smooth or constant, under the default settings.
ROUGH = "time.integrator=ssprk43 initial.density=1+0.1*sin(1e4*(x+1.3*y+1.7*z)^2)"
RIPPLES, RIPPLES_3D = f"density-wave {ROUGH}", f"density-wave-3d {ROUGH}"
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
        "explosion, tetrahedra": "blast-tetrahedra",
        "explosion, tetrahedra, order 2": f"blast-tetrahedra {SECOND}",
        "Rayleigh-Taylor": "rayleigh-taylor time.end=0.05",
        "swirl": SWIRL,
        "double Mach 1600x400, one step": "double-mach mesh.cells=[1600,400] time.max_steps=1",
    },
    "kernels": {
        "swenoz-ao": f"{RIPPLES} mesh.cells=240 time.max_steps=10",
        "swenoz-ao, ten times the cells": f"{RIPPLES} mesh.cells=760 time.max_steps=2",
        "swenoz-ao, whole block": f"double-mach {PURE} time.max_steps=10",
        "weno-ao": f"double-mach {PURE} time.max_steps=10 scheme.reconstruction=weno-ao",
        "swenoz-ao, perturbed": f"double-mach-perturbed {PURE} time.max_steps=6",
        "weno-m": f"double-mach {PURE} time.max_steps=6 {WENO_M}",
        "weno-o, differences": f"double-mach {PURE} time.max_steps=20 {DIFFERENCES}",
        "swenoz-ao, 3D": f"{RIPPLES_3D} mesh.cells=50 time.max_steps=2",
        "swenoz-ao, 3D, ten times the cells": f"{RIPPLES_3D} mesh.cells=108 time.max_steps=1",
        "swenoz-ao, 3D, whole block": f"explosion-3d {PURE} time.max_steps=1",
        "weno-o, differences, 3D": f"explosion-3d {PURE} time.max_steps=4 {DIFFERENCES}",
    },
    "stencils": {
        "10,000 triangles": f"{VORTEX} {PURE} mesh.cells=71 time.max_steps=10",
        "100,000 triangles": f"{VORTEX} {PURE} mesh.cells=224 time.max_steps=2",
        "100,000 triangles, order 2": f"{VORTEX} {PURE} mesh.cells=224 time.max_steps=4 {SECOND}",
        "tetrahedra": f"blast-tetrahedra {PURE} time.max_steps=2",
        "tetrahedra, ten times the cells":
            f"blast-tetrahedra {PURE} time.max_steps=1 mesh.file={{fine_tetrahedra}}",
        "tetrahedra, order 2": f"blast-tetrahedra {PURE} time.max_steps=4 {SECOND}",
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
        "cylinder to t = 2, explicit":
            "viscous-cylinder time.end=2 time.integrator=ssprk43 time.dt=0.0025",
        "cylinder to t = 2, implicit": "viscous-cylinder time.end=2",
    },
    "steady": {
        "aerofoil": "naca0012",
        "aerofoil, order 2": f"naca0012 {SECOND}",
        "spheroid": "spheroid",
    },
}
DOUBLE_MACH = "mesh/nx1=480 mesh/nx2=120 meshblock/nx1=480 meshblock/nx2=120 mesh/x1max=4"
PPM = "time/xorder=3c time/integrator=rk3 time/nlim=10"
Jobs = dict[str, Callable[[], Summary]]


def peers(group: str, options: argparse.Namespace) -> Jobs:
    """Those that the command line names."""
    jobs: Jobs = {}
    for name, command, grid in (("double Mach", options.athena, DOUBLE_MACH),
                                ("explosion", options.athena_3d, "")):
        if command and group == "whole":
            jobs[f"{name}, Athena++ at second order"] = partial(athena, command, grid, 2)
        if command and group == "kernels":
            jobs[f"{name}, Athena++ by PPM"] = partial(athena, command, f"{grid} {PPM}", 3)
    if options.su2 and group == "steady":
        command, mesh = options.su2
        case = f"naca0012 mesh.file={Path(mesh).resolve()}"
        jobs |= {"SU2's aerofoil": partial(run, case),
                 "SU2's aerofoil, order 2": partial(run, f"{case} {SECOND}"),
                 "SU2's aerofoil, by SU2": partial(timed, command)}
    return jobs


def row(name: str, summary: Summary, empty: Summary) -> list[str]:
    cost = summary.get("ns_per_cell_stage")
    cells = [name, f"{cost:.0f}" if cost else "", f"{seconds(summary):.2f}"]
    if "cells" in summary:
        error = l1_error(summary)
        cells += [f"{summary['seconds']['setup']:.2f}", f"{bytes_per_cell(summary, empty):.0f}",
                  f"{summary['skipped_fraction']:.0%}", f"{summary.get('smooth_fraction', 0):.0%}",
                  str(summary["newton_iterations"] or ""), f"{error:.2e}" if error else ""]
    return cells


def report(group: str, options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        cases = GROUPS[group]
        if group == "stencils":
            mesh = meshed("blast", 0.0285, folder)
            cases = {name: words.format(fine_tetrahedra=mesh) for name, words in cases.items()}
        jobs: Jobs = {name: partial(run, words) for name, words in cases.items()}
        jobs |= {f"{name}, by {other}": partial(run, words, program=other)
                 for other in options.beside for name, words in cases.items()}
        results = fastest(jobs | peers(group, options), options.rounds)
    empty = run("double-mach mesh.cells=[8,4] time.max_steps=1")
    print_table([group, "ns per cell and stage", "stepping, s", "set-up, s", "bytes per cell",
                 "skipped", "smooth", "Newton iterations", "L1 error"],
                [row(name, summary, empty) for name, summary in results.items()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = [*GROUPS, "fluids", "roofline", "precision", "scaling"]
    parser.add_argument("groups", nargs="*", help="any of: " + ", ".join(names))
    parser.add_argument("--rounds", type=int, default=3, help="each figure is the best of so many")
    parser.add_argument("--athena", metavar="COMMAND", help="as in: 'athena -i athinput.dmr'")
    parser.add_argument("--athena-3d", metavar="COMMAND", help="the same for explosion-3d")
    parser.add_argument("--su2", nargs=2, metavar=("COMMAND", "MESH"),
                        help="SU2 on the flow of naca0012, and the mesh that it reads")
    parser.add_argument("--beside", type=Path, action="append", default=[], metavar="PROGRAM",
                        help="another build of Rankine to time, such as build-avx2/rankine")
    parser.add_argument("--plot", type=Path, default=Path("results/work-precision.png"))
    options = parser.parse_args()
    for group in set(options.groups) - set(names):
        parser.error(f"there is no group {group}")

    for group in options.groups or names:
        if group == "fluids":
            fluids.report(options.rounds)
        elif group == "roofline":
            roofline.report(options.rounds)
        elif group == "precision":
            precision.report(options.rounds, options.plot)
        elif group == "scaling":
            scaling.report(options.rounds)
        else:
            report(group, options)


if __name__ == "__main__":
    main()
