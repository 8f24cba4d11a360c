"""A model of scaling in 2D, from the time, messages, bytes and imbalance of measured runs."""
import math
import re
from dataclasses import dataclass

from running import TRIANGLES, print_table, run

LATENCY, BANDWIDTH = 2e-6, 2e9  # assumed: seconds per message, and bytes per second and rank
RANKS = 16  # The counts and processor times do not need so many cores.
MESHES = {"box": "double-mach", "triangles": f"double-mach {TRIANGLES} mesh.cells=[320,80]"}


@dataclass
class Stage:
    """One Runge-Kutta stage on the busiest rank."""

    seconds_per_cell: float
    cells: float
    messages: float
    bytes: float
    reductions: float
    imbalance: float

    def efficiency(self, ranks: int, cells: float) -> float:
        """With so many cells on each rank, which also reconstructs one layer around them."""
        work = self.imbalance * self.seconds_per_cell * (cells + 4 * math.sqrt(cells))
        waiting = (self.messages + 2 * math.log2(ranks) * self.reductions) * LATENCY
        sending = self.bytes * math.sqrt(cells / self.cells) / BANDWIDTH
        return self.seconds_per_cell * cells / (work + waiting + sending)


def reductions_per_stage(case: str) -> float:
    """By PETSc's log, as the difference of two runs."""
    fewer, more = (run(f"2*{case} time.balance=never time.max_steps={steps}", "-log_view")
                   for steps in (10, 20))
    counts = [float(re.findall(r"MPI Reductions:\s+(\S+)", each["output"])[0])
              for each in (fewer, more)]
    return (counts[1] - counts[0]) / (more["residuals"] - fewer["residuals"])


def measure(case: str, rounds: int) -> Stage:
    many = run(f"{RANKS}*{case}")
    return Stage(1e-9 * min(run(case)["ns_per_cell_stage"] for _ in range(rounds)),
                 many["cells"] / RANKS, many["halo"]["messages"], many["halo"]["bytes"],
                 reductions_per_stage(case), many["imbalance"])


def report(rounds: int) -> None:
    stages = {name: measure(case, rounds) for name, case in MESHES.items()}
    print_table(["measured", "ns per cell", "cells per rank", "messages", "kB", "reductions",
                 "imbalance"],
                [[name, f"{1e9 * each.seconds_per_cell:.0f}", f"{each.cells:,.0f}",
                  f"{each.messages:.1f}", f"{each.bytes / 1e3:.0f}", f"{each.reductions:.1f}",
                  f"{each.imbalance:.2f}"] for name, each in stages.items()])
    sizes = {"10⁶": 1e6, "10⁸": 1e8}
    print_table(["ranks", *(f"{name}, {size} cells" for name in stages for size in sizes)],
                [[f"{ranks:,}", *(f"{each.efficiency(ranks, cells / ranks):.0%}"
                                  for each in stages.values() for cells in sizes.values())]
                 for ranks in (10, 100, 1000, 10000)])
