"""A model of scaling on a 2D box, from the time, halo and reductions of a step as measured."""
import math
import re
from functools import partial

from running import NO_SKIP, fastest, print_table, run

LATENCY, BANDWIDTH = 2e-6, 2e9  # assumed: seconds per message, and bytes per second and rank
SIDE, STAGES, CELL_BYTES = 240, 3, 32
WAVE = f"density-wave {NO_SKIP} time.integrator=ssprk3 mesh.cells={SIDE}"


def traffic_per_step() -> tuple[float, float]:
    """Bytes that one of two ranks receives, and reductions, by PETSc's log."""
    def count(steps: int) -> list[float]:
        log = run(f"2*{WAVE} time.max_steps={steps}", "-log_view")["output"]
        return [float(re.findall(rf"MPI {name}[^:]*:\s+(\S+)", log)[0])
                for name in (r"M\w+ Len", "Reductions")]

    received, reductions = ((more - fewer) / 10 for fewer, more in zip(count(10), count(20)))
    return received, reductions


def report(rounds: int) -> None:
    received, reductions = traffic_per_step()
    # Two sides of SIDE cells, with their corners.
    cells = received / STAGES / CELL_BYTES
    depth = (math.sqrt(SIDE**2 + 4 * cells) - SIDE) / 4
    cost = 1e-9 * fastest({0: partial(run, f"{WAVE} time.max_steps=20")},
                          rounds)[0]["ns_per_cell_stage"]
    print(f"\nMeasured: {1e9 * cost:.0f} ns per cell and stage, a halo {depth:.1f} cells deep, "
          f"{reductions:.1f} reductions per step.")

    def efficiency(ranks: int, side: float) -> str:
        """A rank reconstructs one more layer, and its messages are not hidden."""
        halo = (side + 2 * depth)**2 - side**2
        stage = cost * side * (side + 2) + 8 * LATENCY + halo * CELL_BYTES / BANDWIDTH
        step = STAGES * stage + reductions * 2 * LATENCY * math.log2(ranks)
        return f"{STAGES * cost * side**2 / step:.0%}"

    print_table(["ranks", "1600 × 400", "6400 × 1600", "100 × 100 per rank"],
                [[f"{ranks:,}", efficiency(ranks, 800 / math.sqrt(ranks)),
                  efficiency(ranks, 3200 / math.sqrt(ranks)), efficiency(ranks, 100)]
                 for ranks in (10, 100, 1000, 10000)])
