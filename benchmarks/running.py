"""Starts the runs that the benchmarks time."""
import json
import os
import pathlib
import re
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from typing import Any

ROOT = pathlib.Path(__file__).resolve().parents[1]
PROGRAM = pathlib.Path(os.environ.get("RANKINE", ROOT / "build" / "rankine"))
Summary = dict[str, Any]

NO_SKIP, WEIGHTS = "scheme.skip=0", "scheme.smooth=weno"
PURE = f"{NO_SKIP} {WEIGHTS}"  # every cell takes the nonlinear weights
DIFFERENCES = "scheme.method=finite-difference"
WENO_M = "scheme.reconstruction=weno-m"
TRIANGLES = "mesh.type=triangles mesh.perturb=0.15"


def run(words: str, *petsc_options: str, program: pathlib.Path = PROGRAM) -> Summary:
    """`words` are a case and its assignments. "N*" in front asks for N ranks, and "2x" for two
    one-rank runs side by side, of which the slower counts."""
    if words.startswith("2x"):
        with ThreadPoolExecutor() as pool:
            return max(pool.map(partial(run, program=program), [words[2:]] * 2), key=seconds)
    ranks, rest = words.split("*", 1) if re.match(r"\d+\*", words) else ("", words)
    case, *assignments = rest.split()
    launcher = shlex.split(os.environ.get("RANKINE_LAUNCHER") or "mpirun")
    with tempfile.TemporaryDirectory() as folder:
        output = subprocess.check_output(
            [*([*launcher, "-n", ranks] if ranks else []),
             str(program), "run", case,
             *(word for each in assignments for word in ("--set", each)),
             "--set", "output.snapshots=0", "--quiet", "--output", folder, "--", *petsc_options],
            text=True, env={**os.environ, "OMPI_MCA_rmaps_base_oversubscribe": "1",
                            "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"})
        return {**json.loads(pathlib.Path(folder, "summary.json").read_text()), "output": output}


def together(runs: list[str]) -> list[float]:
    """Runs all at once on one core, whose drift they then share. Returns each one's processor time,
    with its set-up, in ns per cell and stage."""
    with ProcessPoolExecutor(len(runs)) as pool:
        return list(pool.map(pinned_cost, runs))


def pinned_cost(words: str) -> float:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    start = os.times().children_user
    summary = run(words)
    return 1e9 * (os.times().children_user - start) / summary["cells"] / summary["residuals"]


def athena(command: str, options: str, stages: int) -> Summary:
    """`command` starts Athena++ on an input, which `options` change."""
    quiet = "output1/dt=-1 output2/dt=-1 time/ncycle_out=0"
    output = subprocess.check_output([*shlex.split(command), *quiet.split(), *options.split()],
                                     text=True)
    cycles, stepping, _ = (float(number) for number in re.findall(r"= (\S+)", output)[-3:])
    return {"ns_per_cell_stage": 1e9 * stepping / cycles / stages,
            "seconds": {"stepping": stepping}}


def timed(command: str) -> Summary:
    """The processor time of any other program, from its start to its end."""
    start = os.times().children_user
    subprocess.run(shlex.split(command), check=True, stdout=subprocess.DEVNULL)
    return {"seconds": {"stepping": os.times().children_user - start}}


def meshed(geometry: str, size: float, folder: str) -> pathlib.Path:
    """A shipped geometry in 3D, with cells of that size."""
    mesh = pathlib.Path(folder, f"{geometry}-{size}.msh")
    subprocess.run(["gmsh", "-3", "-v", "1", "-setnumber", "h", str(size), "-o", mesh,
                    ROOT / "cases" / f"{geometry}.geo"], check=True)
    return mesh


def seconds(summary: Summary) -> float:
    return summary["seconds"]["stepping"]


def l1_error(summary: Summary) -> float | None:
    return next((norms["l1"] for norms in summary.get("errors", {}).values()), None)


def fastest(jobs: dict[Any, Callable[[], Summary]], rounds: int) -> dict[Any, Summary]:
    """Shared machines drift by tens of percent, so the jobs take turns."""
    results = [{name: job() for name, job in jobs.items()} for _ in range(rounds)]
    return {name: min((each[name] for each in results), key=seconds) for name in jobs}


def bytes_per_cell(summary: Summary, empty: Summary) -> float:
    """Beyond what a run with next to no mesh holds."""
    memory = summary["peak_memory_bytes"] - summary["ranks"] * empty["peak_memory_bytes"]
    return memory / summary["cells"]


def print_table(header: list[str], rows: list[list[str]]) -> None:
    print()
    for row in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(row)} |", flush=True)
