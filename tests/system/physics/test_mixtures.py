"""Several fluids, and one liquid."""
import math
import random

import numpy as np
import pytest

from programs import check
from samples import refusal
from schemes import DIFFERENCES, MESHES, ML_WENO, TRIANGLES

AIR = "fluid.air = { gamma = 1.4, gas_constant = 287 }"
HELIUM = 'fluid.helium = { gamma = "5/3", gas_constant = 2077 }'
WATER = "fluid.water = { gamma = 4.4, stiffness = 6e8, gas_constant = 2000 }"
KINDS = {**MESHES, "line": {"mesh.upper": [1]}, "cube": {"mesh.upper": [1] * 3, "mesh.cells": 10},
         "stencils in 3D": {"mesh.upper": [1] * 3, "mesh.cells": 7, "mesh.perturb": 0.1},
         "stretched": {"mesh.map": ["x + 0.1*sin(2*pi*x)", "y"]}}
BUBBLE = f"""
    equation.name = "euler"
    {AIR}
    {HELIUM}
    mesh = {{ upper = [1, 1], cells = 20 }}
    initial.fraction_helium = "(x - 0.5)^2 + (y - 0.3)^2 < 0.06"
    initial.temperature = 300
    initial.pressure = "x < 0.2 ? 5e5 : 1e5"
    boundary.walls = {{ on = "*", type = "wall" }}
    time.end = 1e-3
"""


def beyond_bounds(result):
    """Of any fraction, in any step."""
    history = np.genfromtxt(result.folder / "history.csv", delimiter=",", names=True)
    return max(-history[name].min() for name in history.dtype.names if "min_fraction" in name)


def masses_drift(result):
    first, last = (result.summary["totals"][when] for when in ("initial", "final"))
    return max(abs(last[name] - first[name]) / max(abs(first[name]), 1e-3 * first["density"])
               for name in first if name.startswith(("mass_", "energy")))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_random_interfaces_drift(rankine, kind, seed):
    """Each fluid lies over the earlier ones, so that up to four meet."""
    draw = random.Random(f"{kind} {seed}")
    settings = {"mesh.upper": [1, 1], "mesh.cells": 16, **KINDS[kind]}
    axes = "xyz"[:len(settings["mesh.upper"])]
    velocity = [draw.uniform(-300, 300) for _ in axes]
    pressure, free, count = 10**draw.uniform(4, 7), "1", 2 + seed
    for k, name in enumerate(draw.sample("abcd", count)):
        is_liquid = draw.random() < 0.4
        settings[f"fluid.{name}.gamma"] = draw.uniform(1.1, 6 if is_liquid else 1.7)
        settings[f"fluid.{name}.stiffness"] = 10**draw.uniform(7, 9) * is_liquid
        settings[f"fluid.{name}.gas_constant"] = draw.uniform(50, 4000)
        if k + 1 < count:
            phase = " + ".join(f"{draw.choice([-1, 1, 2])}*{axis}" for axis in axes)
            settings[f"define.in{k}"] = f"sin(2*pi*({phase}) + {6 * draw.random()}) > 0.3"
            settings[f"initial.fraction_{name}"] = f"{free}*in{k}"
            free += f"*(1 - in{k})"
    case = rankine.case(f"""
        equation.name = "euler"
        mesh.periodic = true
        initial = {{ velocity = {velocity}, pressure = {pressure}, temperature = 300 }}
        scheme.flux = "{draw.choice(["hllc-hll", "hllc", "hll", "rusanov", "lax-friedrichs"])}"
        time.max_steps = 25
        output.fields = ["temperature"]
    """)
    result = rankine.run(case, settings)
    fields = result.fields
    assert fields["pressure"] == pytest.approx(pressure, rel=1e-8)
    assert abs(fields["velocity"][..., :len(axes)] - velocity).max() < 1e-7
    assert count > 2 or fields["temperature"] == pytest.approx(300, rel=1e-3)
    assert beyond_bounds(result) < 1e-12 and masses_drift(result) < 1e-12
    assert result.summary["rejected_steps"] == 0


@pytest.mark.parametrize("settings", [{}, {"mesh.map": ["x + 0.03*sin(2*pi*x)"]}])
def test_water_air_tube_has_the_exact_star_state(rankine, settings):
    result = rankine.run("water-air-tube", settings)
    x, fields = result.centres[:, 0], result.fields
    star = (x > 0.6) & (x < 0.75)
    assert fields["pressure"][star].mean() == pytest.approx(1.419048e7, rel=0.02)
    assert fields["velocity"][star, 0].mean() == pytest.approx(482.610, rel=0.005)
    shock = x[fields["velocity"][:, 0] > 241].max()
    assert shock == pytest.approx(0.7 + 583.928 * 2.4e-4, abs=0.007)


def pool(water, **initial):
    """Water and air in a closed tube or box."""
    keys = "\n".join(f"initial.{key} = {value!r}" for key, value in initial.items())
    return f"""
        equation.name = "euler"
        {AIR}
        {WATER}
        mesh = {{ upper = [1], cells = 24 }}
        boundary.ends = {{ on = "*", type = "wall" }}
        initial.fraction_water = "{water}"
        initial.temperature = 300
        {keys}
    """


@pytest.mark.parametrize("settings", [{}, ML_WENO, {"scheme.reconstruction": "weno-z"},
                                      {"mesh.upper": [1, 1], "mesh.cells": 12, "time.end": 0.05}])
def test_sound_does_not_grow_at_a_resting_interface(rankine, settings):
    case = rankine.case(pool("x + 0.3*y < 0.5", pressure="1e5 + 100*exp(-100*(x - 0.2)^2)"))
    fields = rankine.run(case, {"time.end": 0.2, **settings}).fields
    assert abs(fields["pressure"] - 1e5).max() < 100


@pytest.mark.parametrize("settings", [{}, ML_WENO])
@pytest.mark.parametrize("speed", [100, 400, 700])
def test_water_draws_back_from_air_as_a_piston(rankine, speed, settings):
    case = rankine.case(pool("x < 0.5", pressure=1e5, velocity=[f"x < 0.5 ? -{speed} : 0"]))
    result = rankine.run(case, {"mesh.cells": 200, "boundary.ends.type": "outflow",
                                "time.end": 4e-4, **settings})
    velocity, sound = result.fields["velocity"][:, 0], math.sqrt(1.4 * 287 * 300)
    assert velocity.min() == pytest.approx(-speed, rel=0.02)
    fan = np.clip(((result.centres[:, 0] - 0.5) / 4e-4 - sound) / 1.2, -speed, 0)
    assert abs(velocity - fan).mean() < 0.03 * speed


def test_water_rebounds_from_a_wall(rankine):
    case = rankine.case(pool("abs(x - 0.7) < 0.2", pressure=1e5, velocity=[100]))
    result = rankine.run(case, {"mesh.cells": 100, "time.end": 5e-3})
    assert masses_drift(result) < 1e-12 and beyond_bounds(result) < 1e-12


SQUEEZED = f"""
    equation.name = "euler"
    {AIR}
    {HELIUM}
    mesh = {{ upper = [1, 1], periodic = true }}
    time = {{ end = 0.1, integrator = "rk4", cfl = 0.8 }}
    [initial]
    fraction_helium = "0.5 + 0.3*sin(2*pi*(x + y))"
    density_air = 1
    density_helium = 0.3
    pressure = 1
    velocity = ["0.2*cos(2*pi*(x + y))", "0.1*sin(2*pi*(x + y))"]
"""


@pytest.mark.parametrize("settings", [{}, ML_WENO], ids=["box", "stencils"])
def test_order_under_compression(rankine, settings):
    """Without the covariance of the fraction and the divergence it is 2."""
    case, sizes = rankine.case(SQUEEZED), (24, 48, 96)
    found = [rankine.run(case, {**settings, "mesh.cells": n}).fields["fraction_helium"]
             .reshape(n, n)
             for n in sizes]
    gaps = [abs(a - b.reshape(n, 2, n, 2).mean((1, 3))).mean()
            for a, b, n in zip(found, found[1:], sizes)]
    assert math.log2(gaps[0] / gaps[1]) > 3.8


def test_order_under_compression_about_an_axis(rankine):
    settings = {"mesh.periodic": [True, False], "mesh.axisymmetric": True, "time.end": 0.05,
                "boundary.bottom.type": "axis", "boundary.top.type": "wall",
                "initial.fraction_helium": "0.5 + 0.3*cos(pi*y)",
                "initial.velocity": [0, "0.3*sin(pi*y)"]}
    case, sizes = rankine.case(SQUEEZED), (16, 32, 64)
    volumes = [rankine.run(case, {**settings, "mesh.cells": [4, n]}).summary["totals"]["final"]
               ["fraction_helium"] for n in sizes]
    assert math.log2(abs(volumes[0] - volumes[1]) / abs(volumes[1] - volumes[2])) > 3.3


@pytest.mark.parametrize("settings", [{}, TRIANGLES], ids=["box", "triangles"])
def test_two_identical_gases_flow_as_one(rankine, settings):
    shared = """
        mesh = { upper = [1, 1], cells = 24 }
        initial.pressure = "(x - 0.4)^2 + (y - 0.5)^2 < 0.05 ? 10 : 1"
        boundary.walls = { on = "*", type = "wall" }
        time.end = 0.1
        equation.name = "euler"
    """
    one, fine = (rankine.run(rankine.case(shared + "initial.density = 1"),
                             {**settings, "mesh.cells": n}) for n in (24, 48))
    two = rankine.run(rankine.case(shared + """
        fluid = { a.gamma = 1.4, b.gamma = 1.4 }
        initial.fraction_a = "x + 0.3*y < 0.7"
        initial.temperature = "(x - 0.4)^2 + (y - 0.5)^2 < 0.05 ? 10 : 1"
    """), settings)
    coarsened = rankine.run(rankine.case(shared + "initial.density = 1"),
                            {**settings, "initial.file": str(fine.snapshot), "time.end": 0})
    for name in ("density", "pressure"):
        error = abs(one.fields[name] - coarsened.fields[name]).mean()
        assert abs(two.fields[name] - one.fields[name]).mean() < 0.3 * error


EVERYTHING = {"equation.name": "navier-stokes", "fluid.air.viscosity": 0.1,
              "equation.tracers": ["dye"],
              "fluid.helium.viscosity": "0.1*sqrt(temperature/300)", "initial.dye": "y < 0.5",
              "equation.gravity": [-1e4, 0], "boundary.walls.type": "no-slip",
              "output.average_from": 1e-4}


@pytest.mark.parametrize("settings", [
    *MESHES.values(), {"mesh.solid": "x > 0.8 && y > 0.6"},
    {"mesh.axisymmetric": True, "boundary.bottom.type": "axis"}], ids=[*MESHES, "solid", "ring"])
@pytest.mark.parametrize("physics", [{}, EVERYTHING], ids=["inviscid", "everything"])
def test_conservation_and_same_bits(rankine, physics, settings):
    case, settings = rankine.case(BUBBLE), {**physics, **settings}
    whole = rankine.run(case, settings)
    first, last = (whole.summary["totals"][when] for when in ("initial", "final"))
    for name in ["mass_air", "mass_helium"] + ([] if physics else ["energy"]):
        assert last[name] == pytest.approx(first[name], rel=1e-12)
    assert beyond_bounds(whole) < 1e-12
    rankine.run(case, {**settings, "time.max_steps": 7}, ranks=2, output="parts")
    assert rankine.run(case, settings, "--restart", ranks=3, output="parts").same_bits(whole)


def test_momentum_is_conserved(rankine):
    text = BUBBLE.replace("cells = 20", "cells = 20, periodic = true").replace("boundary", "#")
    totals = rankine.run(rankine.case(text), {"initial.velocity": [50, 20]}).summary["totals"]
    for name in ("momentum_x", "momentum_y"):
        assert totals["final"][name] == pytest.approx(totals["initial"][name], rel=1e-11)


@pytest.mark.parametrize("mesh", [{}, TRIANGLES], ids=["box", "triangles"])
@pytest.mark.parametrize("name, cells", [("water-cylinder", [80, 30]), ("air-bubble", [64, 32])])
def test_shocks_cross_water_and_air(rankine, name, cells, mesh):
    result = rankine.run(name, {**mesh, "mesh.cells": cells})
    assert beyond_bounds(result) < 1e-12
    assert result.summary["rejected_steps"] <= 0.02 * result.summary["steps"]


def test_couette_flow_of_two_layers(rankine):
    """The stress is the same in both, so the slopes are as one over the viscosities."""
    case = rankine.case("""
        equation.name = "navier-stokes"
        fluid.thin = { gamma = 1.4, viscosity = 0.1 }
        fluid.thick = { gamma = 1.6, viscosity = 0.4 }
        mesh = { upper = [0.1, 1], cells = [4, 32], periodic = [true, false] }
        initial = { fraction_thick = "y < 0.5", temperature = 1, pressure = 1 }
        boundary.bottom = { type = "no-slip", temperature = 1 }
        boundary.top = { type = "no-slip", temperature = 1, velocity = [0.01, 0] }
        output.surfaces = ["bottom"]
        time.end = 4
    """)
    force = rankine.run(case).summary["surfaces"]["bottom"]["viscous_force"][0]
    assert force == pytest.approx(0.1 * 0.01 / (0.5 / 0.1 + 0.5 / 0.4), rel=0.03)


@pytest.mark.parametrize("ratio", [10, 55, 100])
def test_shear_crosses_a_jump_in_viscosity(rankine, ratio):
    """From the exact steady state. A cubic through the jump would dip to no viscosity at all."""
    case = rankine.case(f"""
        equation.name = "navier-stokes"
        fluid.thin = {{ gamma = 1.4, viscosity = 0.05 }}
        fluid.thick = {{ gamma = 1.6, viscosity = {0.05 * ratio} }}
        mesh = {{ upper = [4, 1], cells = [4, 8], periodic = [true, false] }}
        define.stress = {0.01 / (1 + 1 / ratio)}
        initial.fraction_thick = "y < 0.5"
        initial.velocity = ["y < 0.5 ? 20*stress*y/{ratio} : 0.1 - 20*stress*(1 - y)", 0]
        initial.temperature = 1
        initial.pressure = 1
        boundary.bottom = {{ type = "no-slip", temperature = 1 }}
        boundary.top = {{ type = "no-slip", temperature = 1, velocity = [0.1, 0] }}
        output.surfaces = ["bottom"]
        time.end = 1
    """)
    force = rankine.run(case).summary["surfaces"]["bottom"]["viscous_force"][0]
    assert 0.5 < force / (4 * 0.01 / (1 + 1 / ratio)) < 2


@pytest.mark.parametrize("inlet", [
    {"type": "inflow", "velocity": [100]}, {"type": "far-field", "velocity": [100]},
    {"type": "velocity-inflow", "velocity": [100], "temperature": 300},
    {"type": "mass-inflow", "mass_flow": 100 * 1e5 / (2077 * 300), "total_temperature": 300.963},
    {"type": "total-inflow", "total_pressure": 100804.4, "total_temperature": 300.963}],
    ids=lambda inlet: inlet["type"])
def test_helium_drives_air_from_a_pipe(rankine, inlet):
    case = rankine.case(f"""
        equation.name = "euler"
        {AIR}
        {HELIUM}
        mesh = {{ upper = [1], cells = 20 }}
        initial = {{ fraction_air = 1, velocity = [100], temperature = 300, pressure = 1e5 }}
        boundary.left.fraction_helium = 1
        boundary.right = {{ type = "pressure-outflow", pressure = 1e5 }}
        time.end = 0.04
    """)
    keys = {f"boundary.left.{key}": value for key, value in inlet.items()}
    fields = rankine.run(case, keys).fields
    assert fields["fraction_helium"] == pytest.approx(1, abs=1e-6)
    assert fields["density"] == pytest.approx(1e5 / (2077 * 300), rel=0.01)
    assert fields["velocity"][:, 0] == pytest.approx(100, rel=0.03)


@pytest.mark.parametrize("settings", [
    {}, DIFFERENCES, {"scheme.flux": "roe"}, {"scheme.smooth": "central"},
    {"time.integrator": "dirk-l3", "time.cfl": 2}])
def test_one_liquid_bears_tension(rankine, settings):
    """Two halves move apart, and Joukowsky's pressure is left between them."""
    case = rankine.case(f"""
        equation.name = "euler"
        {WATER}
        mesh = {{ upper = [1], cells = 100 }}
        initial = {{ temperature = 300, velocity = ["x < 0.5 ? -1 : 1"], pressure = 1e5 }}
        boundary.ends = {{ on = "*", type = "outflow" }}
        time.end = 2e-4
    """)
    impedance = (6e8 + 1e5) / (2000 * 300) * math.sqrt(4.4 * 2000 * 300)
    pressure = rankine.run(case, settings).fields["pressure"]
    assert pressure[40:60].mean() == pytest.approx(1e5 - impedance, rel=0.005)


def test_water_runs_through_a_steady_duct_by_bernoullis_law(rankine):
    case = rankine.case(f"""
        equation.name = "euler"
        {WATER}
        mesh = {{ upper = [1, 0.2], cells = [12, 4] }}
        initial = {{ temperature = 300, velocity = [5, 0], pressure = 1e5 }}
        boundary.left = {{ type = "total-inflow", total_pressure = 3e5, total_temperature = 300 }}
        boundary.right = {{ type = "pressure-outflow", pressure = 1e5 }}
        boundary.walls = {{ on = "*", type = "wall" }}
        time.steady = true
    """)
    assert rankine.run(case).fields["velocity"][..., 0] == pytest.approx(20, rel=1e-3)


def test_files_know_the_fluids(rankine):
    case = rankine.case(BUBBLE)
    first = rankine.run(case, {"output.compact": True, "integrals.room": "fraction_air",
                               "source.mass_air": "10*fraction_air", "output.average_from": 0})
    fields, summary = first.fields, first.summary
    assert fields["mass_air"] + fields["mass_helium"] == pytest.approx(fields["density"], rel=1e-6)
    assert fields["mean_fraction_air"] + fields["mean_fraction_helium"] == pytest.approx(1)
    assert summary["integrals"]["room"] == pytest.approx(summary["totals"]["final"]["fraction_air"])
    gain = summary["totals"]["final"]["mass_air"] - summary["totals"]["initial"]["mass_air"]
    assert gain == pytest.approx(1e-2 * summary["integrals"]["room"], rel=0.15)
    for start in (first.snapshot, first.folder / "checkpoint.h5"):
        moved = rankine.run(case, {"initial.file": str(start), "time.max_steps": 3, **TRIANGLES})
        assert moved.summary["totals"]["initial"]["mass_helium"] == pytest.approx(
            summary["totals"]["final"]["mass_helium"], rel=1e-3)
    ones = np.ones((20, 20))
    for amounts in ({"temperature": 300 * ones}, {"density_air": 1e5 / (287 * 300) * ones,
                                                  "density_helium": 1e5 / (2077 * 300) * ones}):
        np.savez(rankine.folder / "start.npz", pressure=1e5 * ones, fraction_air=0.25 * ones,
                 velocity=np.zeros((20, 20, 2)), **amounts)
        start = rankine.run(case, {"initial.file": "start.npz", "time.end": 0})
        assert start.fields["mass_helium"] == pytest.approx(0.75e5 / (2077 * 300))
    process = rankine("run", case, "--output", first.folder, "--restart", "--set",
                      "fluid.neon.gamma=1.6", "--set", "initial.fraction_neon=0")
    assert process.returncode == 2 and "fluid.neon" in process.stderr


@pytest.mark.parametrize("keys, words", [
    (["initial.fraction_air=0.5"], "the fractions sum to"),
    (["initial.fraction_helium=1.5"], "fraction_air is -0.5"),
    (["initial.density_air=1"], "one too many"), (["initial.density=1"], "density_"),
    (["initial.pressure=-1"], "initial."),
    (["fluid.neon.gamma=1.6"], "all but one"), (["fluid.Air.gamma=1.3"], "capitals"),
    (["fluid.a-b.gamma=1.3"], "letters"), (["fluid.neon.stiffness=1"], "gamma is missing"),
    ([f"fluid.{name}.gamma=2" for name in "abc"], "may have 4"),
    (["equation.gamma=1.3"], "in each of those"), (["equation.name=burgers"], "euler"),
    (["equation.name=navier-stokes"], "fluid.air.viscosity is missing"),
    (['equation.tracers=["mass_air"]'], "already has"), (["define.mass_air=1"], "already have"),
    (["scheme.method=finite-difference"], "finite-volume"), (["scheme.flux=roe"], "hllc"),
    (["scheme.variables=conserved"], "characteristic"), (["time.steady=true"], "explicit"),
    (["time.integrator=dirk-l3"], "ssprk43"),
    (["mesh.perturb=0.1", "scheme.reconstruction=cweno"], "ml-weno"),
    (["boundary.left.type=velocity-inflow", "boundary.left.velocity=[1, 0]",
      "boundary.left.temperature=300", "boundary.left.fraction_air=2"], "between 0 and 1")])
def test_what_cannot_run_is_refused(rankine, keys, words):
    arguments = [word for key in keys for word in ("--set", key)]
    assert words in refusal(rankine, rankine.case(BUBBLE), *arguments)


def test_a_missing_density_is_named(rankine):
    case = rankine.case(BUBBLE.replace("temperature = 300", "density_air = 1"))
    assert "initial.density_helium is missing" in refusal(rankine, case, ranks=2)


@pytest.mark.parametrize("settings", MESHES.values(), ids=list(MESHES))
def test_residual_does_not_allocate(rankine, settings):
    counts = check("allocation_check", rankine.case(BUBBLE), {**EVERYTHING, **settings})
    assert counts["residual"] == 0
