"""Friction and heat flux on the thin, bent and fast-growing cells of real grids."""
import numpy as np
import pytest

from array_meshes import Mesh, seeded, unit_box
from conftest import ROOT
from samples import table

TURNING = """
    equation = { name = "navier-stokes", viscosity = 1e-5 }
    initial = { temperature = 1.05, pressure = 1 }
    boundary.left = { type = "no-slip", temperature = 1 }
    boundary.right = { type = "no-slip", temperature = 1.05 }
    time = { steady = true, max_steps = 100 }
    output.surfaces = ["left"]
"""
CONDUCTIVITY = 1e-5 * 3.5 / 0.72


def faces(result, side):
    rows = table(sorted(result.folder.glob(f"surface_{side}_*.csv"))[-1])
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def random_layers(random):
    """The gap, and the radius as a formula. Wall cells are 300 to 30,000 times as long as thick."""
    gap, stretch = 10 ** random.uniform(-2.7, -1.7), random.uniform(1, 4)
    return gap, f"(1 + {gap}*(exp({stretch}*x) - 1)/(exp({stretch}) - 1))"


def evaluated(formula, points):
    names = dict(zip("xyz", points.T), exp=np.exp, sin=np.sin, cos=np.cos, sqrt=np.sqrt)
    return np.column_stack([eval(each, names) for each in formula])


def straight_edged(rankine, kind, counts, lower, upper, mapping, names):
    """Prisms stand on the wall. `names` are those of the sides along each axis."""
    order = [2, 0, 1] if kind == "prisms" else list(range(len(counts)))
    mesh = unit_box(kind, [counts[k] for k in np.argsort(order)], seeded(), shake=0)
    logical = mesh.points[:, order]
    points = evaluated(mapping, lower + logical * (np.array(upper) - lower))

    def side_of(corners):
        middle = logical[corners].mean(0)
        return next(names[k][int(x > 0.5)] for k, x in enumerate(middle) if min(x, 1 - x) < 1e-9)

    return Mesh(points, mesh.cells).write(rankine.folder / "mesh.su2", by_corners=side_of)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind, speed, finer", [
    ("curved-2d", 0.5, 1), ("quadrilaterals", 0.5, 1), ("curved-3d", 0.5, 1), ("hexahedra", 0.5, 1),
    ("prisms", 0.5, 2), ("prisms", 0.05, 1)])
def test_couette_flow_in_a_thin_ring(rankine, kind, speed, finer, seed):
    """A sector of it, and in 3D a slab between mirrors. Fast flow along a polygon is not that of a
    circle, and prisms resolve some of the difference: see docs/meshes.md."""
    random = seeded(kind, seed)
    gap, radius = random_layers(random)
    dimension = 2 if kind in ("curved-2d", "quadrilaterals") else 3
    counts = [int(random.integers(10, 15)), finer * int(random.integers(8, 12)), 1][:dimension]
    upper, angle = [1, np.pi / 4, 0.1][:dimension], "(y + 0.02*sin(8*y))"
    mapping = [f"{radius}*cos{angle}", f"{radius}*sin{angle}", "z"][:dimension]
    if kind.startswith("curved"):
        mesh = {"mesh.upper": upper, "mesh.cells": counts, "mesh.map": mapping,
                "mesh.periodic": [False, True, False][:dimension]}
    else:
        mesh = {**straight_edged(rankine, kind, counts, 0, upper, mapping,
                                 [["left", "right"], ["bottom", "top"], ["back", "front"]]),
                "boundary.bottom.type": "periodic", "boundary.bottom.partner": "top"}
    outer = 1 + gap
    turning = [f"-{speed}*y/sqrt(x^2 + y^2)", f"{speed}*x/sqrt(x^2 + y^2)", 0][:dimension]
    result = rankine.run(rankine.case(TURNING), {
        **mesh, "boundary.right.velocity": turning,
        **({"boundary.ends.on": "*", "boundary.ends.type": "symmetry"} if dimension == 3 else {})})

    b = speed * outer / (outer**2 - 1)  # in u = b (r - 1/r)
    heating = 1e-5 * b**2 / CONDUCTIVITY  # in T = c + slope log(r) - heating / r^2
    slope = (0.05 - heating * (1 - outer**-2)) / np.log(outer)
    wall = faces(result, "left")
    assert np.hypot(wall["shear_x"], wall["shear_y"]) == pytest.approx(2e-5 * b, rel=0.01)
    assert wall["heat_flux"] == pytest.approx(CONDUCTIVITY * (slope + 2 * heating), rel=0.01)
    assert result.summary["residual"]["first_order_cells"] == 0


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", ["curved", "hexahedra", "prisms"])
def test_a_thin_spherical_shell(rankine, kind, seed):
    """A patch of it, whose outer wall creeps along. Its edges have the exact state."""
    random = seeded(kind, seed)
    gap, radius = random_layers(random)
    counts = [int(random.integers(8, 11)), 5, 5]
    lower, upper = np.array([0, 0, -0.2]), [1, np.pi / 6, 0.3]
    mapping = [f"{radius}*cos(y)*cos(z)", f"{radius}*sin(y)*cos(z)", f"{radius}*sin(z)"]
    if kind == "curved":
        mesh = {"mesh.lower": list(lower), "mesh.upper": upper, "mesh.cells": counts,
                "mesh.map": mapping, "mesh.periodic": [False, True, False]}
    else:
        mesh = {**straight_edged(rankine, kind, counts, lower, upper, mapping,
                                 [["left", "right"], ["bottom", "top"], ["back", "front"]]),
                "boundary.bottom.type": "periodic", "boundary.bottom.partner": "top"}
    spin, outer = 0.01, 1 + gap
    result = rankine.run(rankine.case(TURNING), {
        **mesh, "boundary.right.velocity": [f"-{spin}*y", f"{spin}*x", 0], "time.residual": 1e-6,
        "boundary.cones.on": "*", "boundary.cones.type": "wall"})

    wall = faces(result, "left")
    arm = np.hypot(wall["x"], wall["y"]) / np.sqrt(wall["x"]**2 + wall["y"]**2 + wall["z"]**2)
    shear = np.sqrt(wall["shear_x"]**2 + wall["shear_y"]**2 + wall["shear_z"]**2)
    assert shear == pytest.approx(3e-5 * spin * arm / (1 - outer**-3), rel=0.01)
    assert wall["heat_flux"] == pytest.approx(CONDUCTIVITY * 0.05 * outer / gap, rel=0.01)


def test_thin_triangles_on_a_curved_wall_get_a_warning(rankine):
    radius = "(1 + 0.01*x^2 + 0.001*x)"
    settings = {"mesh.type": "triangles", "mesh.upper": [1, "2*pi"], "mesh.cells": [8, 32],
                "mesh.periodic": [False, True],
                "mesh.map": [f"{radius}*cos(y)", f"{radius}*sin(y)"]}
    words = [f"--set={key}={value}".replace("False", "false").replace("True", "true")
             for key, value in settings.items()]
    checked = rankine("check", rankine.case(TURNING), *words)
    assert "at 64 faces the wall bends by more than the thickness" in checked.stderr
    assert "wall bends" not in rankine("check", rankine.case(TURNING), *words[1:]).stderr


def test_cells_may_grow_fast(rankine):
    result = rankine.run(rankine.case("""
        equation.name = "euler"
        initial = { density = 1.4, velocity = [0.5, 0], pressure = 1 }
        source.density = "0.01*exp(-20*(x^2 + y^2))"
        boundary.all = { on = "*", type = "far-field" }
        time = { steady = true, max_steps = 40 }
        [mesh]
        lower = [-1, -1]
        upper = [1, 1]
        cells = 48
        map = ["2*sinh(24*log(1.7)*x)/(24*log(1.7))", "2*sinh(24*log(1.7)*y)/(24*log(1.7))"]
    """))
    assert result.summary["residual"]["first_order_cells"] == 0


@pytest.mark.parametrize("growth, warns", [(1.5, False), (2, True)])
def test_cells_that_grow_too_fast_get_a_warning(rankine, growth, warns):
    case = rankine.case(f"""
        equation.name = "euler"
        initial = {{ density = 1.4, velocity = [0.5, 0], pressure = 1 }}
        boundary.all = {{ on = "*", type = "far-field" }}
        time.steady = true
        mesh = {{ upper = [1, 1], cells = 12, map = ["x", "{growth}^(12*y)"] }}
    """)
    said = [rankine("check", case, ranks=ranks).stderr for ranks in (1, 3)]
    assert said[0] == said[1]
    assert ("at 132 cells the mesh keeps growing" in said[0] and "by 2.00" in said[0]) == warns
    assert ("warning" in said[0]) == warns


def test_a_plate_has_the_friction_of_blasius(rankine):
    wall = faces(rankine.run("flat-plate"), "bottom")
    middle = (wall["x"] > 0.2) & (wall["x"] < 0.8)
    assert (wall["cf"] * np.sqrt(1e5 * np.abs(wall["x"])))[middle] == pytest.approx(0.664, rel=0.02)


def test_an_aerofoil_has_the_lift_of_joukowski(rankine):
    """At 4 degrees and Mach 0.05, on the image of a circle of radius 1.1 through its edge."""
    result = rankine.run(rankine.case("""
        equation.name = "euler"
        initial = { density = 1.4, velocity = ["0.05*cos(pi/45)", "0.05*sin(pi/45)"], pressure = 1 }
        boundary = { left.type = "wall", right.type = "far-field" }
        time = { steady = true, residual = 1e-6 }
        reference.area = 1
        output.surfaces = ["left"]
        [define]
        radius = "1.1*400^((exp(3*x) - 1)/(exp(3) - 1))"
        a = "radius*cos(y) - 0.1"
        b = "radius*sin(y)"
        [mesh]
        upper = [1, "2*pi"]
        cells = [48, 96]
        periodic = [false, true]
        map = ["a*(1 + 1/(a^2 + b^2))", "b*(1 - 1/(a^2 + b^2))"]
    """))
    assert result.summary["surfaces"]["left"]["lift"] == pytest.approx(
        8 * np.pi * 1.1 * np.sin(np.pi / 45), rel=0.03)


CYLINDER = {"mesh.axisymmetric": False, "define.room": 2}


def from_the_nose(result, column):
    wall = faces(result, "right")
    upper = wall["y"] > 0
    return wall[column][upper][np.argsort(np.arctan2(wall["y"], -wall["x"])[upper])]


def test_half_a_cold_cylinder_is_heated_as_the_whole(rankine):
    """Fay and Riddell give 281 kW/m^2."""
    half = from_the_nose(rankine.run("hemisphere", {**CYLINDER, "mesh.cells": [40, 24]}),
                         "heat_flux")
    whole = from_the_nose(rankine.run("hemisphere", {
        **CYLINDER, "mesh.lower": [0, -1], "mesh.cells": [40, 48],
        "boundary.bottom.type": "outflow"}), "heat_flux")
    assert half[:16] == pytest.approx(whole[:16], rel=0.02)
    assert half[0] == pytest.approx(2.8075e5, rel=0.06)


@pytest.mark.parametrize("cells", [24, 64])
def test_a_cold_hemisphere_is_heated_most_at_its_nose(rankine, cells):
    flux = from_the_nose(rankine.run("hemisphere", {"mesh.cells": [40, cells]}), "heat_flux")
    assert flux[0] == pytest.approx(3.758e5, rel=0.08)
    assert flux.max() <= 1.02 * flux[0]


def test_no_gas_flows_back_at_the_nose_of_a_sphere(rankine):
    result = rankine.run("sphere", {"mesh.cells": [24, 48], "time.residual": 1e-6})
    assert result.fields["velocity"][:, 0].min() > -0.01
    assert from_the_nose(result, "pressure")[0] == pytest.approx(46.815, rel=0.01)


def test_a_sphere_has_the_stand_off_that_shock_fitting_gives(rankine, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    from reproduce import bow_shock, flows
    assert bow_shock.stand_off(6, terms=7) == pytest.approx(flows.SPHERE_STAND_OFF, rel=1e-4)
    result = rankine.run("sphere", {"mesh.cells": [48, 24], "time.residual": 1e-5})
    gap, pressure = -1 - result.centres[:48, 0], result.fields["pressure"][:48]
    behind = np.argmax(pressure > 46.815 / 2)
    shock = np.interp(46.815 / 2, pressure[behind - 1:behind + 1], gap[behind - 1:behind + 1])
    assert shock == pytest.approx(flows.SPHERE_STAND_OFF, rel=0.02)


def test_a_cooled_nozzle_gives_heat_to_all_of_its_wall(rankine):
    """From rest. The flux rises to a peak just ahead of the throat (Back et al. 1964)."""
    result = rankine.run(rankine.case("""
        equation = { name = "navier-stokes", gas_constant = 287, viscosity = 4e-5 }
        initial = { pressure = 1000, temperature = 300 }
        boundary.left = { type = "total-inflow", total_pressure = 1e5, total_temperature = 900 }
        boundary.right = { type = "pressure-outflow", pressure = 2800 }
        boundary.top = { type = "no-slip", temperature = 300 }
        boundary.bottom.type = "axis"
        time = { steady = true, residual = 1e-6, max_steps = 150 }
        output.surfaces = ["top"]
        define.wall = "1 + (x < 0 ? 1.2*(1 - exp(-x^2/4.8)) : (sqrt(1 + x^2/0.36) - 1)*0.18)"
        [mesh]
        lower = [-5, 0]
        upper = [4, 1]
        cells = [48, 24]
        map = ["0.02*x", "0.02*wall*(1 - sinh(6*(1 - y))/sinh(6))"]
        axisymmetric = true
    """))
    wall = faces(result, "top")
    x, flux = np.sort(wall["x"]) / 0.02, wall["heat_flux"][np.argsort(wall["x"])]
    assert result.summary["residual"]["first_order_cells"] == 0 and flux.min() > 0
    peak = np.argmax(np.where(x > -3, flux, 0))
    assert -1 < x[peak] < 0.2
    assert (np.diff(flux[np.argmax(x > -3):peak + 1]) > 0).all()
    assert (np.diff(flux[peak:]) < 0).all()


@pytest.mark.parametrize("is_sphere, theory, error", [(False, 8.512e5, 0.08), (True, 1.139e6, 0.1)])
def test_a_cold_start_at_mach_8(rankine, is_sphere, theory, error):
    """Its wall cells are hundreds of times longer than thick. The theory is Fay and Riddell's, with
    Newton's velocity gradient, which is too low on a sphere."""
    result = rankine.run("hemisphere", {
        "mesh.axisymmetric": is_sphere, "define.radius": 0.04, "mesh.cells": [64, 24],
        "define.gap": f"{0.7 if is_sphere else 1.6}*sinh(7*(1 - x))/sinh(7)",
        "initial.pressure": 850, "time.max_steps": 150,
        "initial.velocity": ["8*sqrt(gamma*gas_constant*200)", 0]})
    flux = from_the_nose(result, "heat_flux")
    assert flux[0] == pytest.approx(theory, rel=error)
    assert np.diff(flux).max() < 0.005 * flux[0]
    assert result.summary["residual"]["first_order_cells"] == 0
