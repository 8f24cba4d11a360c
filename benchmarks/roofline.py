"""Each kernel's share of the core's peak arithmetic, or of its memory bandwidth."""
import json
import re
import subprocess
from functools import partial

from running import PROGRAM, PURE, TRIANGLES, bytes_per_cell, fastest, print_table, run

# These read nearly all their memory, which is stored coefficients, once in each stage.
STREAMING = {
    "swenoz-ao, perturbed box": f"double-mach-perturbed {PURE} time.max_steps=6",
    "ml-weno, triangles": f"isentropic-vortex {TRIANGLES} {PURE} mesh.cells=100 "
                          "time.integrator=ssprk3 time.max_steps=8",
}


def report(rounds: int) -> None:
    output = subprocess.check_output(
        [PROGRAM.parent / "benchmarks" / "kernels", "--benchmark_format=json",
         "--benchmark_min_time=0.003", f"--benchmark_repetitions={10 * rounds}",
         "--benchmark_enable_random_interleaving"], stderr=subprocess.DEVNULL)
    rates: dict[str, float] = {}  # per ns
    for result in json.loads(output)["benchmarks"]:
        if result["run_type"] == "iteration":
            name = re.sub("/.*", "", result["name"])
            rate = result.get("flops", result.get("bytes")) / result["real_time"]
            rates[name] = max(rate, rates.get(name, 0))
    arithmetic, reading = rates.pop("peak_arithmetic"), rates.pop("peak_reading")

    rows = [[name, f"{rate:.0f} GFLOP/s", f"{arithmetic:.0f} GFLOP/s", f"{rate / arithmetic:.0%}"]
            for name, rate in sorted(rates.items())]
    empty = run("double-mach mesh.cells=[8,4] time.max_steps=1")
    jobs = {name: partial(run, words) for name, words in STREAMING.items()}
    for name, summary in fastest(dict(jobs), rounds).items():
        rate = bytes_per_cell(summary, empty) / summary["ns_per_cell_stage"]
        rows.append([name, f"{rate:.0f} GB/s", f"{reading:.0f} GB/s", f"{rate / reading:.0%}"])
    print_table(["kernel", "rate", "roof", "share"], rows)
