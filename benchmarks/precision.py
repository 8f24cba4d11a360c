"""Error against time for each scheme: on the density wave of Huang's Table 11, and on a shock."""
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from running import DIFFERENCES, TRIANGLES, WENO_M, fastest, l1_error, print_table, run, seconds


@dataclass
class Flow:
    title: str
    case: str
    target: float
    schemes: dict[str, tuple[str, tuple[int, ...]]]  # the settings, and the cells along a side


NINTH = f"{DIFFERENCES} scheme.order=9 time.cfl=1 scheme.reconstruction="
FINE, COARSE = (28, 40, 56, 80, 113), (20, 28, 40)
FLOWS = [
    Flow("density wave", "density-wave time.cfl=3", 1e-7, {
        "weno-nonuniform 9, differences": (NINTH + "weno-nonuniform", (12, 15, 19, 23)),
        "cweno 9, differences": (NINTH + "cweno", (15, 23, 31, 39)),
        "weno-o, differences": (DIFFERENCES, FINE),
        "swenoz-ao": ("", FINE),
        "swenoz-ao, perturbed": ("mesh.perturb=0.1", FINE[:-1]),
        "weno-m": (WENO_M, FINE[:-1]),
        "ml-weno, triangles": (TRIANGLES, COARSE)}),
    Flow("Noh's implosion", "noh", 0.4, {
        "swenoz-ao": ("", (28, 40, 56, 80)),
        "weno-o, differences": (DIFFERENCES, (28, 40, 56, 80)),
        "first order": ("scheme.reconstruction=constant", (56, 80, 113, 160)),
        "ml-weno, triangles": (TRIANGLES, (20, 28, 40, 56)),
        "order 2, triangles": (f"{TRIANGLES} scheme.order=2", (20, 28, 40, 56))}),
]


def measure(flow: Flow, rounds: int, axes: Axes) -> None:
    results = fastest({(name, n): partial(run, f"{flow.case} {words} mesh.cells={n}")
                       for name, (words, sizes) in flow.schemes.items() for n in sizes}, rounds)
    rows = []
    for name, (_, sizes) in flow.schemes.items():
        times = np.array([seconds(results[name, n]) for n in sizes])
        errors = np.array([l1_error(results[name, n]) for n in sizes])
        axes.loglog(times, errors, "o-", markersize=4, label=name)
        if errors[-1] < flow.target < errors[0]:
            time = np.exp(np.interp(-np.log(flow.target), -np.log(errors), np.log(times)))
            rows.append([name, f"{time:.2f}"])
    axes.set(title=flow.title, xlabel="seconds of stepping on one core",
             ylabel="L1 error of the density")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2, frameon=False)
    print_table([flow.title, f"seconds to an error of {flow.target:g}"], rows)


def report(rounds: int, picture: Path) -> None:
    figure = Figure(figsize=(11, 5.5), layout="constrained")
    for flow, axes in zip(FLOWS, figure.subplots(1, len(FLOWS))):
        measure(flow, rounds, axes)
    picture.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(picture, dpi=90)
    print(f"\nThe plot is {picture}")
