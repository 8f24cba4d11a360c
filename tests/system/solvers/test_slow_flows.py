"""Steady flows at low Mach numbers, with no setting from the user."""
import pytest

from gmsh_meshes import make_mesh

CAVITY = """
    equation = { name = "navier-stokes", gas_constant = 287, viscosity = 1.8e-5, prandtl = 0.71 }
    initial = { pressure = 1e5, temperature = 300 }
    boundary.rest = { on = "*", type = "no-slip" }
    time = { steady = true, max_steps = 120 }
    [mesh]
    lower = [-1, -1]
    upper = [1, 1]
    cells = 25
    map = ["side/2*tanh(1.3*x)/tanh(1.3)", "side/2*tanh(1.3*y)/tanh(1.3)"]
"""
DENSITY = 1e5 / 287 / 300


@pytest.mark.parametrize("speed, ranks", [(30, 1), (1, 2), (0.1, 1), (0.035, 1)])
def test_a_driven_cavity(rankine, speed, ranks):
    """At Re 100, Ghia et al. (1982) have a least velocity on the centre line of -0.211."""
    result = rankine.run(rankine.case(CAVITY), {
        "define.side": 100 * 1.8e-5 / DENSITY / speed, "boundary.top.type": "no-slip",
        "boundary.top.velocity": [speed, 0], "boundary.top.temperature": 300}, ranks=ranks)
    centre_line = result.fields["velocity"][:, 0].reshape(25, 25)[:, 12]
    assert centre_line.min() / speed == pytest.approx(-0.211, rel=0.03)


def test_a_heated_cavity(rankine):
    """At Ra 1e5, de Vahl Davis (1983) has a Nusselt number of 4.519."""
    side = (1e5 * 1.8e-5**2 * 300 / (0.71 * 9.81 * 20 * DENSITY**2)) ** (1 / 3)
    result = rankine.run(rankine.case(CAVITY), {
        "define.side": side, "equation.gravity": [0, -9.81], "output.surfaces": ["right"],
        "boundary.left.type": "no-slip", "boundary.left.temperature": 310,
        "boundary.right.type": "no-slip", "boundary.right.temperature": 290})
    nusselt = result.summary["surfaces"]["right"]["heat_flow"] / (1.8e-5 * 3.5 * 287 / 0.71 * 20)
    assert nusselt == pytest.approx(4.519, rel=0.02)


@pytest.mark.parametrize("cells", [[24, 48], [32, 64]], ids=str)
def test_an_inviscid_cylinder_has_no_lift(rankine, cells):
    result = rankine.run("cylinder", {"initial.velocity": [0.01, 0], "mesh.cells": cells})
    assert abs(result.summary["surfaces"]["left"]["lift"]) < 2e-3
    assert result.summary["residual"]["first_order_cells"] == 0


@pytest.mark.parametrize("mach", [0.1, 0.003])
def test_a_cylinder_at_re_40(rankine, mach):
    """Dennis and Chang (1970) have a drag of 1.52."""
    result = rankine.run("cylinder", {
        "equation.name": "navier-stokes", "equation.viscosity": mach / 40,
        "initial.velocity": [mach, 0], "boundary.left.type": "no-slip",
        "mesh.map": ["0.5*200^x*cos(2*pi*y)", "0.5*200^x*sin(2*pi*y)"], "mesh.cells": [40, 48]})
    assert result.summary["surfaces"]["left"]["drag"] == pytest.approx(1.52, rel=0.03)
    assert result.summary["residual"]["first_order_cells"] == 0


def test_half_of_it_on_triangles(rankine):
    make_mesh(rankine.folder, """
        SetFactory("OpenCASCADE"); Rectangle(1) = {-40, 0, 0, 80, 40}; Disk(2) = {0, 0, 0, 0.5};
        BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
        Field[1] = MathEval; Field[1].F = "0.16*sqrt(x^2 + y^2) - 0.02"; Background Field = 1;
        Physical Curve("body") = Curve In BoundingBox{-1, -1, -1, 1, 1, 1};
        Physical Curve("plane") = Curve In BoundingBox{-41, -0.1, -1, 41, 0.1, 1};
        Physical Surface("gas") = {3};""", "-2", "-order", "3")
    result = rankine.run(rankine.case("""
        equation = { name = "navier-stokes", gas_constant = "1/gamma", viscosity = "0.003/40" }
        mesh.file = "mesh.msh"
        initial = { density = 1, temperature = 1, velocity = [0.003, 0] }
        boundary.body.type = "no-slip"
        boundary.plane.type = "symmetry"
        boundary.far = { on = "*", type = "far-field" }
        time = { steady = true, max_steps = 40 }
        reference.area = 0.5
        output.surfaces = ["body"]
    """))
    assert result.summary["surfaces"]["body"]["drag"] == pytest.approx(1.52, rel=0.03)
    assert result.summary["residual"]["first_order_cells"] == 0


@pytest.mark.parametrize("mach, fall, error", [(0.05, 1e-8, 0.02), (0.005, 1e-8, 0.02),
                                               (0.005, 1e-4, 0.03)])
def test_a_sphere_at_re_100(rankine, mach, fall, error):
    """Johnson and Patel (1999) have a drag of 1.09. A loose residual must not end it early."""
    result = rankine.run(rankine.case("""
        equation = { name = "navier-stokes", gas_constant = "1/gamma", viscosity = "mach/100" }
        initial = { density = 1, temperature = 1, velocity = ["mach", 0] }
        boundary.left.type = "no-slip"
        boundary.right.type = "far-field"
        boundary.axis = { on = "*", type = "axis" }
        time = { steady = true, max_steps = 40 }
        reference.area = "pi/4"
        output.surfaces = ["left"]
        [mesh]
        upper = [1, "pi"]
        cells = [40, 32]
        map = ["-0.5*60^x*cos(y)", "0.5*60^x*sin(y)"]
        axisymmetric = true
    """), {"define.mach": mach, "time.residual": fall})
    assert result.summary["surfaces"]["left"]["drag"] == pytest.approx(1.09, rel=error)
