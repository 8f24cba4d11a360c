"""Error against time for each scheme, on the density wave of Huang's Table 11."""
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from running import DIFFERENCES, TRIANGLES, WENO_M, fastest, l1_error, print_table, run, seconds

TARGET = 1e-7
WAVE = "density-wave time.cfl=3"
NINTH = f"{DIFFERENCES} scheme.order=9 time.cfl=1 scheme.reconstruction="
FINE, COARSE = (28, 40, 56, 80, 113), (20, 28, 40)
SCHEMES = {
    "weno-nonuniform 9, differences": (NINTH + "weno-nonuniform", (12, 15, 19, 23)),
    "cweno 9, differences": (NINTH + "cweno", (15, 23, 31, 39)),
    "weno-o, differences": (DIFFERENCES, FINE),
    "swenoz-ao": ("", FINE),
    "wenoz-ao": ("scheme.reconstruction=wenoz-ao", FINE),
    "swenoz-ao, perturbed": ("mesh.perturb=0.1", FINE[:-1]),
    "weno-m": (WENO_M, FINE[:-1]),
    "ml-weno, triangles": (TRIANGLES, COARSE),
}


def report(rounds: int, picture: Path) -> None:
    results = fastest({(name, n): partial(run, f"{WAVE} {words} mesh.cells={n}")
                       for name, (words, sizes) in SCHEMES.items() for n in sizes}, rounds)
    figure = Figure(figsize=(9, 4.5), layout="constrained")
    axes = figure.subplots()
    rows = []
    for name, (_, sizes) in SCHEMES.items():
        times = np.array([seconds(results[name, n]) for n in sizes])
        errors = np.array([l1_error(results[name, n]) for n in sizes])
        axes.loglog(times, errors, "o-", markersize=4, label=name)
        if errors[-1] < TARGET:
            time = np.exp(np.interp(-np.log(TARGET), -np.log(errors), np.log(times)))
            rows.append([name, f"{time:.2f}"])
    axes.set(xlabel="seconds of stepping on one core", ylabel="L1 error of the density")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    picture.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(picture, dpi=100)
    print_table(["scheme", f"seconds to an error of {TARGET:g}"], rows)
    print(f"\nThe plot is {picture}")
