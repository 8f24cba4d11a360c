"""Orders of convergence against exact solutions."""
import itertools
import math
import random
import subprocess

import pytest

from schemes import DIFFERENCES, MESHES, ML_WENO, PERTURBED, POLYGONS, TRIANGLES, order, wave

# A vortex in a box just large enough for its tails, with nothing but the defaults.
VORTEX = """
    equation.name = "euler"
    mesh = { lower = [-7, -7], upper = [7, 7], cells = 10, periodic = true }
    time.end = 0.25
    [define]
    swirl = "5/(2*pi)*exp((1 - (x - t)^2 - y^2)/2)"
    temperature = "1 - (gamma - 1)/(2*gamma)*swirl^2"
    [initial]
    density = "temperature^(1/(gamma - 1))"
    velocity = ["1 - swirl*y", "swirl*(x - t)"]
    pressure = "temperature^(gamma/(gamma - 1))"
    [exact]
    density = "temperature^(1/(gamma - 1))"
    velocity = ["1 - swirl*y", "swirl*(x - t)"]
    pressure = "temperature^(gamma/(gamma - 1))"
"""
FOURTH_ORDER_STEPS = {"time.integrator": "ssprk104", "time.cfl": 1.5, "time.end": 0.1}


def test_nonlinear_flow_with_the_defaults(rankine):
    """The default steps are of third order, and make half of the finer mesh's error."""
    case = rankine.case(VORTEX)
    assert order(rankine, case, {"time.cfl": 0.3}, (80, 160)) >= 4.7
    assert rankine.run(case, {"mesh.cells": 80}).error() < 3e-4
    assert rankine.run(case, {"mesh.cells": 160}).error() < 1.5e-5


def test_density_wave_in_3d(rankine):
    assert order(rankine, "density-wave-3d", {"time.end": 0.02}, (32, 48), dimension=3) >= 4.7


@pytest.mark.parametrize(
    "settings", [{"scheme.reconstruction": "weno-z"}, DIFFERENCES], ids=["volumes", "differences"]
)
def test_line_schemes_on_the_vortex(rankine, settings):
    assert (
        order(rankine, rankine.case(VORTEX), {**settings, **FOURTH_ORDER_STEPS}, (160, 240)) >= 4.7
    )


@pytest.mark.parametrize(
    "settings, cells",
    [(TRIANGLES, (64, 96)), (POLYGONS, (96, 144)), ({**PERTURBED, **ML_WENO}, (96, 144))],
    ids=["triangles", "polygons", "quadrilaterals"],
)
def test_ml_weno(rankine, settings, cells):
    assert order(rankine, rankine.case(wave(2)), settings, (32, 64)) >= 4.5
    assert order(rankine, rankine.case(VORTEX), {**settings, **FOURTH_ORDER_STEPS}, cells) >= 4.5


@pytest.mark.parametrize("design", [2, 3, 4, 5])
@pytest.mark.parametrize("reconstruction", ["ml-weno", "swenoz-ao"])
def test_each_order_on_stencils(rankine, reconstruction, design):
    settings = {**TRIANGLES, "scheme.reconstruction": reconstruction, "scheme.order": design}
    assert order(rankine, rankine.case(wave(2)), settings, (40, 80)) >= design - 0.5


@pytest.mark.parametrize("dimension, settings", [(2, TRIANGLES), (2, POLYGONS), (3, PERTURBED)])
@pytest.mark.parametrize("seed", range(2))
def test_coefficients_in_floats_put_no_floor_under_the_error(rankine, dimension, settings, seed):
    """A quadratic that drifts is exact in space and in time, to the rounding of doubles."""
    draw = random.Random(seed)
    velocity = [draw.uniform(-1, 1) for _ in range(dimension)]
    factors = ["1", *(f"({axis} - {speed}*t)" for axis, speed in zip("xyz", velocity))]
    quadratic = " + ".join(f"{draw.uniform(-1, 1)}*{a}*{b}"
                           for a, b in itertools.combinations_with_replacement(factors, 2))
    result = rankine.run(rankine.case('equation.name = "advection"'), {
        **settings, "equation.velocity": velocity, "mesh.upper": [1] * dimension,
        "mesh.cells": [8] * dimension, "initial.u": quadratic, "exact.u": quadratic,
        "boundary.all.on": "*", "boundary.all.type": "inflow", "scheme.weights": "linear",
        "time.integrator": "ssprk104", "time.dt": 1e-4, "time.end": 1e-3})
    assert result.error("linf") < 1e-13


def test_tetrahedra(rankine, tmp_path):
    """A periodic bar of four cells across resolves a wave with few cells. It lies along
    (2, 2, 1) / 3, so that every monomial counts."""
    cells = (24, 72)
    for count in cells:
        (tmp_path / f"bar{count}.geo").write_text(
            f"""
            SetFactory("OpenCASCADE"); h = 2/{count}; w = 4*h; Box(1) = {{0, 0, 0, 2, w, w}};
            Rotate{{{{0, -1, 2}}, {{0, 0, 0}}, Acos(2/3)}}{{Volume{{1}};}}
            Mesh.MeshSizeMax = h;
            Periodic Surface{{2}} = {{1}} Translate{{4/3, 4/3, 2/3}};
            Periodic Surface{{4}} = {{3}} Translate{{-2*w/3, 11*w/15, -2*w/15}};
            Periodic Surface{{6}} = {{5}} Translate{{-w/3, -2*w/15, 14*w/15}};
        """
        )
        subprocess.run(["gmsh", "-3", "-v", "1", f"bar{count}.geo"], cwd=tmp_path, check=True)

    def found_order(design):
        errors = []
        for count in cells:
            result = rankine.run(rankine.case(wave(3)), {
                "mesh.file": f"bar{count}.msh", "scheme.order": design, "time.end": 0.05,
                "define.wave": "sin(pi*(2*x + 2*y + z - 3.25*t)/3)"})
            errors.append(result.error() * count**2)  # per volume
        print(errors)
        return math.log(errors[0] / errors[1]) / math.log(cells[1] / cells[0])

    fifth, fourth = found_order(5), found_order(4)
    print(f"orders {fifth:.2f} and {fourth:.2f}")
    assert fifth >= 4.6
    assert fourth < 4.4  # the control


def test_perturbed_box_in_3d(rankine):
    assert order(rankine, rankine.case(wave(3)), {**PERTURBED, "time.end": 0.05}, (16, 24), 3) >= 4


def rotation(degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return {
        "mesh.map": [f"{cos}*x - {sin}*y", f"{sin}*x + {cos}*y"],
        **PERTURBED,
        "define.wave": f"sin(pi*({cos + -sin}*(x - t) + {sin + cos}*(y - 0.5*t)))",
    }


@pytest.mark.parametrize(
    "settings",
    [
        *map(rotation, (15.28, 31.72, 35.06, 135)),
        {
            **PERTURBED,
            "mesh.upper": [2, 0.02],
            "equation.velocity": [1, 0.005],
            "define.wave": "sin(pi*(x + 100*y - 1.5*t))",
        },
        {"mesh.map": ["x + 0.1*sin(pi*x)*sin(pi*y)", "y + 0.15*sin(pi*x)"]},
    ],
    ids=["15.28", "31.72", "35.06", "135", "aspect-100", "curved"],
)
def test_mapped_boxes(rankine, settings):
    assert order(rankine, rankine.case(wave(2)), {**settings, "time.cfl": 0.7}, (80, 160)) >= 4.7


def test_annulus_that_closes_on_itself(rankine):
    case = rankine.case(
        """
        equation = { name = "advection", velocity = ["-y", "x"] }
        define.wave = "sin(x*cos(t) + y*sin(t))"
        mesh = { lower = [0, 1], upper = ["2*pi", 2], cells = 10, periodic = [true, false], map = ["y*cos(x)", "y*sin(x)"] }
        initial.u = "wave"
        exact.u = "wave"
        boundary.rims = { on = "*", type = "inflow" }
        time = { end = 0.3, integrator = "ssprk104", cfl = 0.4 }
    """  # noqa: E501
    )
    assert order(rankine, case, {}, (64, 128)) >= 4.7


@pytest.mark.parametrize(
    "grid", [{"mesh.perturb": 0.2}, DIFFERENCES], ids=["random", "differences"]
)
@pytest.mark.parametrize("reconstruction", ["weno-nonuniform", "cweno"])
@pytest.mark.parametrize(
    "design, cells", [(3, (160, 320)), (5, (80, 160)), (7, (40, 80)), (9, (24, 48))]
)
def test_each_order(rankine, grid, reconstruction, design, cells):
    settings = {
        **grid,
        "scheme.reconstruction": reconstruction,
        "scheme.order": design,
        "time.cfl": 0.5 if design < 7 else 0.05,
    }
    if design == 3:  # The theorem for order 3 leaves out extrema.
        settings.update(
            {
                "mesh.periodic": False,
                "boundary.ends.on": "*",
                "boundary.ends.type": "inflow",
                "define.wave": "exp(x - t)",
            }
        )
    assert order(rankine, rankine.case(wave(1)), settings, cells, dimension=1) >= design - 0.4


def test_ninth_order_differences_for_a_gas(rankine):
    settings = {**DIFFERENCES, "scheme.reconstruction": "weno-nonuniform", "scheme.order": 9,
                "time.cfl": 0.2, "time.end": 0.5}
    assert order(rankine, "density-wave", settings, (16, 24)) >= 8.5


@pytest.mark.parametrize("method", [{}, DIFFERENCES], ids=["volumes", "differences"])
@pytest.mark.parametrize("design", [7, 9])
def test_high_orders_are_stable_at_their_default_step(rankine, method, design):
    """The exact pressure is constant, and a step that is too long amplifies its rounding errors."""
    settings = {**method, "scheme.reconstruction": "weno-nonuniform", "scheme.order": design,
                "time.integrator": "ssprk3", "time.end": 8, "mesh.cells": [40]}
    assert rankine.run("density-wave-1d", settings).summary["errors"]["pressure"]["l1"] < 1e-10


@pytest.mark.parametrize("dimension, cells", [(2, (32, 64)), (3, (14, 21))])
def test_random_cartesian_grids(rankine, dimension, cells):
    settings = {"mesh.perturb": 0.2, "scheme.reconstruction": "weno-nonuniform", "time.end": 0.1}
    assert order(rankine, rankine.case(wave(dimension)), settings, cells, dimension) >= 4.5


@pytest.mark.parametrize("settings", [*MESHES.values(), DIFFERENCES], ids=[*MESHES, "differences"])
def test_nonlinear_source(rankine, settings):
    """Along the flow du/dt = -u^2, so 1/u grows by t."""
    settings = {
        **settings,
        "source.u": "-u^2",
        "initial.u": "2 + wave",
        "time.end": 0.1,
        "time.cfl": 0.8,
        "exact.u": "1/(1/(2 + wave) + t)",
    }
    assert order(rankine, rankine.case(wave(2)), settings, (48, 96)) >= 4.4


@pytest.mark.parametrize(
    "integrator, design",
    [("ssprk2", 2), ("ssprk3", 3), ("ssprk104", 4), ("rk4", 4), ("dirk-ssp23", 3), ("dirk-l3", 3)],
)
def test_order_in_time(rankine, integrator, design):
    """A uniform state has no error in space, and du/dt = -u^2 cos(t) has none of its own."""
    case = rankine.case(
        """
        equation.name = "burgers"
        mesh = { upper = [100], cells = [8], periodic = true }
        initial.u = 1
        source.u = "-u^2*cos(t)"
        exact.u = "1/(1 + sin(t))"
        time.end = 1
    """
    )
    settings = {"time.integrator": integrator, "time.tolerance": 1e-10}
    coarse, fine = (rankine.run(case, {**settings, "time.dt": dt}).error() for dt in (0.05, 0.025))
    assert math.log2(coarse / fine) >= design - 0.2


@pytest.mark.parametrize(
    "case, settings",
    [
        ("density-wave", {"mesh.cells": [40, 40]}),
        ("isentropic-vortex", {"mesh.cells": [80, 80]}),
        ("isentropic-vortex", {"mesh.cells": [80, 80], **DIFFERENCES}),
        ("isentropic-vortex", {"mesh.cells": [50, 50], **TRIANGLES}),
        ("teng-wave", {}),
    ],
)
def test_skipping_keeps_the_error(rankine, case, settings):
    errors = [rankine.run(case, {**settings, "scheme.skip": skip}).error() for skip in (0, 1)]
    assert errors[1] == pytest.approx(errors[0], rel=1e-3)
