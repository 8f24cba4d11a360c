#!/usr/bin/python3
"""Measures the figures of docs/performance.md, and prints them as Markdown.

Shared machines drift by tens of percent, so the runs that are compared take turns, and each figure
is the best of several rounds.
"""
import argparse
import json
import os
import pathlib
import re
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from typing import Any

ROOT = pathlib.Path(__file__).resolve().parents[1]
PROGRAM = os.environ.get("RANKINE", str(ROOT / "build" / "rankine"))
Summary = dict[str, Any]

NO_SKIP = "scheme.skip=0"
DIFFERENCES = "scheme.method=finite-difference"
WENO_M = "scheme.reconstruction=weno-m"
TRIANGLES = "isentropic-vortex mesh.type=triangles mesh.perturb=0.15 time.integrator=ssprk3"
BURGERS = "burgers-distorted time.max_steps=30"

# Each is a case and its assignments. "2*" in front asks for two ranks.
GROUPS: dict[str, dict[str, str]] = {
    "kernels": {
        "swenoz-ao": f"double-mach {NO_SKIP} time.max_steps=40",
        "swenoz-ao, 2 ranks": f"2*double-mach {NO_SKIP} time.max_steps=60",
        "swenoz-ao, 1600x400": f"double-mach {NO_SKIP} time.max_steps=5 mesh.cells=[1600,400]",
        "weno-ao": f"double-mach {NO_SKIP} time.max_steps=25 scheme.reconstruction=weno-ao",
        "swenoz-ao, perturbed": f"double-mach-perturbed {NO_SKIP} time.max_steps=20",
        "weno-ao, perturbed":
            f"double-mach-perturbed {NO_SKIP} time.max_steps=8 scheme.reconstruction=weno-ao",
        "weno-m": f"double-mach {NO_SKIP} time.max_steps=15 {WENO_M}",
        "weno-o, differences": f"double-mach {NO_SKIP} time.max_steps=80 {DIFFERENCES}",
    },
    "3d": {
        "swenoz-ao": f"explosion-3d {NO_SKIP} mesh.cells=64 time.max_steps=1",
        "weno-o, differences":
            f"explosion-3d {NO_SKIP} mesh.cells=64 time.max_steps=6 {DIFFERENCES}",
        "ml-weno, tetrahedra": f"blast-tetrahedra {NO_SKIP} time.max_steps=2",
    },
    "stencils": {
        "10,000 triangles": f"{TRIANGLES} {NO_SKIP} mesh.cells=71 time.max_steps=15",
        "100,000 triangles": f"{TRIANGLES} {NO_SKIP} mesh.cells=224 time.max_steps=3",
        "Burgers, sigma-p": f"{BURGERS} {NO_SKIP}",
        "Burgers, sigma-js": f"{BURGERS} {NO_SKIP} scheme.indicator=sigma-js",
        "Burgers, sigma-js-base": f"{BURGERS} {NO_SKIP} scheme.indicator=sigma-js-base",
    },
    "skipping": {
        "double Mach": "double-mach",
        "double Mach, 2 ranks": "2*double-mach",
        "double Mach, no skip": f"double-mach {NO_SKIP}",
        "double Mach 240x60, weno-m": f"double-mach mesh.cells=[240,60] {WENO_M}",
        "double Mach 240x60, weno-m, no skip":
            f"double-mach mesh.cells=[240,60] {WENO_M} {NO_SKIP}",
        "explosion": "explosion-3d",
        "explosion, no skip": f"explosion-3d {NO_SKIP}",
        "explosion, weno-m": f"explosion-3d {WENO_M}",
        "explosion, weno-m, no skip": f"explosion-3d {WENO_M} {NO_SKIP}",
    },
    "overhead": {
        "density wave": "density-wave mesh.cells=160 time.max_steps=10",
        "density wave, no skip": f"density-wave mesh.cells=160 time.max_steps=10 {NO_SKIP}",
    },
    "implicit": {
        "Burgers, explicit": "burgers-distorted",
        "Burgers, implicit": "burgers-distorted-implicit",
        "thin band, explicit": "thin-band time.integrator=ssprk3 time.cfl=0.8",
        "thin band, implicit": "thin-band",
    },
}


def run(words: str) -> Summary:
    ranks, _, rest = words.rpartition("*")
    case, *assignments = rest.split()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*(["mpirun", "-n", ranks] if ranks else []), PROGRAM, "run", case,
                        *(word for each in assignments for word in ("--set", each)),
                        "--set", "output.snapshots=0", "--quiet", "--output", folder], check=True)
        summary: Summary = json.loads(pathlib.Path(folder, "summary.json").read_text())
    return summary


def athena(command: str, options: str, stages: int) -> Summary:
    """`command` starts Athena++ on its double Mach input, built with --prob=dmr --nghost=3."""
    grid = ("mesh/nx1=480 mesh/nx2=120 meshblock/nx1=480 meshblock/nx2=120 mesh/x1max=4 "
            "output1/dt=-1 output2/dt=-1 time/ncycle_out=0")
    output = subprocess.run([*shlex.split(command), *grid.split(), *options.split()],
                            capture_output=True, text=True, check=True).stdout
    cycles, seconds, _ = (float(number) for number in re.findall(r"= (\S+)", output)[-3:])
    return {"ns_per_cell_stage": 1e9 * seconds / cycles / stages, "seconds": {"stepping": seconds}}


def row(name: str, summary: Summary, base_bytes: float) -> str:
    cells = [name, f"{summary['ns_per_cell_stage']:.0f}", f"{summary['seconds']['stepping']:.2f}"]
    if "cells" in summary:
        error = next((norms["l1"] for norms in summary.get("errors", {}).values()), None)
        memory = summary["peak_memory_bytes"] - summary["ranks"] * base_bytes
        cells += [f"{summary['seconds']['setup']:.2f}", f"{memory / summary['cells']:.0f}",
                  f"{summary['skipped_fraction']:.0%}", str(summary["newton_iterations"] or ""),
                  f"{error:.2e}" if error else ""]
    return "| " + " | ".join(cells) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help="any of: " + ", ".join(GROUPS))
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--athena", metavar="COMMAND", help="as in: 'athena -i athinput.dmr'")
    arguments = parser.parse_args()
    peers = {"kernels": ("Athena++, PPM", "time/xorder=3c time/integrator=rk3 time/nlim=15", 3),
             "skipping": ("Athena++, second order", "", 2)}
    base_bytes = run("double-mach mesh.cells=[8,4] time.max_steps=1")["peak_memory_bytes"]

    for group in arguments.groups or GROUPS:
        jobs: dict[str, tuple[Callable[..., Summary], tuple[Any, ...]]] = {
            name: (run, (words,)) for name, words in GROUPS[group].items()}
        if arguments.athena and group in peers:
            name, *options = peers[group]
            jobs[str(name)] = (athena, (arguments.athena, *options))
        rounds = [{name: job(*given) for name, (job, given) in jobs.items()}
                  for _ in range(arguments.rounds)]
        print(f"\n| {group} | ns per cell and stage | stepping, s | set-up, s | bytes per cell "
              "| skipped | Newton iterations | L1 error |\n" + "|---" * 8 + "|")
        for name in jobs:
            best = min((each[name] for each in rounds), key=lambda s: s["seconds"]["stepping"])
            print(row(name, best, base_bytes), flush=True)


if __name__ == "__main__":
    main()
