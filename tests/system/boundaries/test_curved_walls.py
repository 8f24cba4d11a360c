"""Boundaries that a map or Gmsh's higher-order elements curve."""
import math
import subprocess

import numpy as np
import pytest

from schemes import ML_WENO, TRIANGLES

VORTEX_STATE = """
    density = "rho"
    velocity = ["-M*y/r2", "M*x/r2"{z}]
    pressure = "rho^gamma/gamma"
"""


def vortex(dimension):
    """Supersonic flow between circular walls."""
    state = VORTEX_STATE.format(z=", 0" * (dimension - 2))
    return f"""
        equation.name = "euler"
        time.end = 1
        [define]
        M = 2.25
        r2 = "x^2 + y^2"
        rho = "(1 + (gamma - 1)/2*M^2*(1 - 1/r2))^(1/(gamma - 1))"
        [initial]{state}
        [exact]{state}
        [boundary]
        walls = {{ on = "*", type = "wall" }}
        bottom.type = "inflow"
        top.type = "outflow"
    """


SECTOR = {"mesh.lower": [1, 0], "mesh.upper": [1.384, "pi/2"], "mesh.map": ["x*cos(y)", "x*sin(y)"]}
UNIFORM = """
    equation.name = "euler"
    boundary.all = { on = "*", type = "far-field" }
    scheme.skip = 0
    time.max_steps = 5
"""


def mesh(rankine, geometry, dimension, order, name="mesh"):
    (rankine.folder / f"{name}.geo").write_text(geometry + "\n")
    subprocess.run(["gmsh", f"-{dimension}", "-order", str(order), "-v", "1", f"{name}.geo"],
                   cwd=rankine.folder, check=True)
    return {"mesh.file": f"{name}.msh"}


@pytest.mark.parametrize("settings", [{}, ML_WENO, TRIANGLES], ids=["box", "ml-weno", "triangles"])
def test_flow_between_circular_walls(rankine, settings):
    coarse, fine = (
        rankine.run(rankine.case(vortex(2)), {**SECTOR, **settings, "mesh.cells": [n, 4 * n]})
        for n in (8, 16))
    print(coarse.error(), fine.error(), fine.error("linf"))
    assert fine.error("linf") <= 3e-4
    assert math.log2(coarse.error() / fine.error()) >= 4


def test_circular_walls_in_3d(rankine):
    errors = [rankine.run(rankine.case(vortex(3)), {
        "mesh.lower": [1, 0, 0], "mesh.upper": [1.384, 0.5, 0.3], "mesh.cells": [n, n, 6],
        "mesh.map": ["x*cos(y)", "x*sin(y)", "z"], "time.end": 0.2}).error() for n in (6, 12)]
    print(errors)
    assert math.log2(errors[0] / errors[1]) >= 3


BALL = 'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.5;'
DISC = 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.3;'
QUADRILATERALS = DISC + "Recombine Surface{1};"
LAYERS = "Extrude{0, 0, 1}{Surface{1}; Layers{2}; Recombine;}"
SHAPES = {"triangles": (DISC, 2, math.pi), "quadrilaterals": (QUADRILATERALS, 2, math.pi),
          "tetrahedra": (BALL, 3, 4 * math.pi / 3), "prisms": (DISC + LAYERS, 3, math.pi),
          "hexahedra": (QUADRILATERALS + LAYERS, 3, math.pi),
          "pyramids": ('SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 1, 1};'
                       "Mesh.MeshSizeMax = 0.4; Recombine Surface{2};", 3, math.pi),
          "incomplete": (QUADRILATERALS + "Mesh.SecondOrderIncomplete = 1;", 2, math.pi)}


@pytest.mark.parametrize("order, scheme_order", [(2, 3), (3, 3), (5, 3)])
@pytest.mark.parametrize("shape", SHAPES)
def test_curved_elements_have_the_volume_and_keep_uniform_flow(rankine, shape, order, scheme_order):
    geometry, dimension, volume = SHAPES[shape]
    result = rankine.run(rankine.case(UNIFORM), {
        **mesh(rankine, geometry, dimension, order), "scheme.order": scheme_order,
        "initial.density": 1, "initial.pressure": 1,
        "initial.velocity": [0.5, 0.3, 0.2][:dimension]}, ranks=2)
    # Straight sides miss it by 1.5% to 9%.
    assert result.summary["totals"]["final"]["density"] == pytest.approx(volume, rel=1.5e-3)
    assert np.abs(result.fields["pressure"] - 1).max() < 1e-12


@pytest.mark.parametrize("settings", [
    {}, {"scheme.reconstruction": "constant"}, ML_WENO, TRIANGLES, {"mesh.type": "polygons"},
    {"mesh.perturb": 0.2}, {"mesh.map": ["x*sin(y)", "x*cos(y)"]},
    {"mesh.map": ["(1 + 1e-3*(x - 1))*cos(y)", "(1 + 1e-3*(x - 1))*sin(y)"]},
], ids=["box", "constant", "ml-weno", "triangles", "polygons", "perturbed", "left-handed", "thin"])
def test_a_map_keeps_uniform_flow(rankine, settings):
    if settings is TRIANGLES:
        settings = {**settings, "output.probes": [[1.2, 0], [1.384 * 0.6, 1.384 * 0.8]]}
    result = rankine.run(rankine.case(UNIFORM), {
        **SECTOR, "mesh.cells": [8, 12], **settings, "initial.density": 1, "initial.pressure": 1,
        "initial.velocity": [0.5, 0.3]})
    outer = 1 + 0.384e-3 if "1e-3" in str(settings) else 1.384
    assert result.summary["totals"]["final"]["density"] == pytest.approx(
        math.pi / 4 * (outer**2 - 1), rel=1e-6)
    assert np.abs(result.fields["pressure"] - 1).max() < 1e-11


BUMP = """
    equation.name = "euler"
    initial = { density = 1.4, velocity = [0.5, 0], pressure = 1 }
    boundary.ends = { on = ["left", "right"], type = "far-field" }
    boundary.walls = { on = "*", type = "wall" }
    time = { end = 12, integrator = "ssprk104", cfl = 3 }
"""


def entropy_error(result):
    fields = result.fields
    return math.sqrt(np.mean((fields["pressure"] / (fields["density"] / 1.4)**1.4 - 1)**2))


def bump_mesh(rankine, cells, order):
    points = "".join(f"Point({i + 1}) = {{{x}, {0.0625 * math.exp(-25 * x * x)}, 0}};"
                     for i, x in enumerate(np.linspace(-1, 1, 801)))
    return mesh(rankine, points + f"""
        Point(802) = {{1, 0.5, 0}}; Point(803) = {{-1, 0.5, 0}}; Spline(1) = {{1:801}};
        Line(2) = {{801, 802}}; Line(3) = {{802, 803}}; Line(4) = {{803, 1}};
        Curve Loop(1) = {{1:4}}; Plane Surface(1) = {{1}}; Mesh.MeshSizeMax = 2/{cells};
        Physical Curve("left") = {{4}}; Physical Curve("right") = {{2}};
        Physical Curve("walls") = {{1, 3}}; Physical Surface("gas") = {{1}};
    """, 2, order, f"bump{cells}")


@pytest.mark.parametrize("kind", ["map", "gmsh"])
def test_entropy_over_a_bump(rankine, kind):
    def settings(cells):
        if kind == "gmsh":
            return bump_mesh(rankine, cells, 3)
        return {"mesh.lower": [-1, 0], "mesh.upper": [1, 0.5], "mesh.cells": [cells, cells // 4],
                "mesh.map": ["x", "y + (1 - 2*y)*0.0625*exp(-25*x^2)"]}

    errors = [entropy_error(rankine.run(rankine.case(BUMP), settings(cells), ranks=2))
              for cells in (40, 80)]
    print(errors)
    assert math.log2(errors[0] / errors[1]) >= 3.5


def test_flow_past_a_cylinder_has_no_wake(rankine):
    result = rankine.run(rankine.case(BUMP), {
        "mesh.upper": [1, "pi"], "mesh.cells": [32, 40], "initial.velocity": [0.25, 0],
        "mesh.map": ["12^x*cos(y)", "12^x*sin(y)"], "boundary.ends.on": "right", "time.end": 60})
    speed = np.linalg.norm(result.fields["velocity"], axis=-1).reshape(40, 32)
    print(np.abs(speed - speed[::-1]).max(), speed.max(), entropy_error(result))
    assert speed.max() == pytest.approx(0.5, rel=0.1)  # twice the stream's, in potential flow
    assert np.abs(speed - speed[::-1]).max() < 0.02  # behind as in front
