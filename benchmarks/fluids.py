"""The price of a tracer, and of a second fluid."""
from statistics import median

from running import ROOT, TRIANGLES, print_table, together

MESHES = {"160^2": "", "32^3": "mesh.upper=[1,1,1] mesh.cells=32",
          "triangles": f"{TRIANGLES} mesh.cells=48"}
GAS = "initial.density=1-0.8*bubble"
FILLINGS = {
    "one gas": GAS,
    "a tracer": f'{GAS} equation.tracers=["dye"] initial.dye=bubble',
    "two fluids": "fluid.air.gamma=1.4 fluid.light.gamma=1.45 initial.fraction_light=bubble "
                  "initial.density_air=1 initial.density_light=0.2"}


def report(rounds: int) -> None:
    rows = []
    for name, mesh in MESHES.items():
        runs = [f"{ROOT}/benchmarks/bubble.toml {mesh} {words}" for words in FILLINGS.values()]
        costs = [together(runs) for _ in range(rounds)]
        rows.append([name, f"{median(each[0] for each in costs):.0f}",
                     *(f"{median(each[k] / each[0] for each in costs):.2f}" for k in (1, 2))])
    print_table(["fluids", "one gas, ns per cell and stage", *list(FILLINGS)[1:]], rows)
