"""Settings that several test files share."""
import math

PERTURBED = {"mesh.perturb": 0.1}
TRIANGLES = {"mesh.type": "triangles", "mesh.perturb": 0.15}
POLYGONS = {"mesh.type": "polygons"}
ML_WENO = {"scheme.reconstruction": "ml-weno"}
DIFFERENCES = {"scheme.method": "finite-difference"}
MESHES = {"uniform": {}, "perturbed": PERTURBED, "triangles": TRIANGLES, "polygons": POLYGONS}

LINES = ["weno-js", "weno-m", "weno-z", "weno-ao-balsara", "weno-aon", "weno-o",
         "weno-nonuniform", "cweno"]
BOX_SCHEMES = {
    name: {"scheme.reconstruction": name}
    for name in ["swenoz-ao", "wenoz-ao", "weno-ao", *LINES, "constant"]
}
BOX_SCHEMES.update(
    {f"differences-{name}": {**DIFFERENCES, "scheme.reconstruction": name} for name in LINES}
)


def order(rankine, case, settings, cells, dimension=2):
    """The order of the L1 error between two meshes."""
    coarse, fine = (
        rankine.run(case, {**settings, "mesh.cells": [n] * dimension}).error() for n in cells
    )
    found = math.log(coarse / fine) / math.log(cells[1] / cells[0])
    print(f"L1 errors {coarse:.3e}, {fine:.3e}: order {found:.2f}")
    return found


def drift(result):
    """The largest relative change of a total that walls conserve."""
    totals = result.summary["totals"]
    return max(
        abs(totals["final"][name] / total - 1)
        for name, total in totals["initial"].items()
        if not name.startswith("momentum")
    )


def blast(dimension, cells):
    """An off-centre explosion between walls."""
    distance = " + ".join(
        f"({axis} - {0.3 + 0.1 * k})^2" for k, axis in enumerate("xyz"[:dimension])
    )
    return f"""
        equation.name = "euler"
        mesh = {{ upper = {[1] * dimension}, cells = {cells} }}
        initial = {{ density = "1 + 0.2*x", pressure = "{distance} < 0.04 ? 100 : 0.1" }}
        boundary.walls = {{ on = "*", type = "wall" }}
        time.end = 0.05
    """


def wave(dimension):
    """Smooth advection across a periodic box."""
    phase = " + ".join(
        f"{axis} - {speed}*t" for axis, speed in zip("xyz"[:dimension], (1, 0.5, 0.25))
    )
    return f"""
        equation = {{ name = "advection", velocity = {[1, 0.5, 0.25][:dimension]} }}
        define.wave = "sin(pi*({phase}))"
        mesh = {{ upper = {[2] * dimension}, cells = 20, periodic = true }}
        initial.u = "wave"
        exact.u = "wave"
        time = {{ end = 0.4, integrator = "ssprk104", cfl = 1.5 }}
    """
