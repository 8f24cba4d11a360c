"""Features drawn at random work together, or are refused in one message.

RANKINE_SEEDS=1000 tries more, which is best done with the sanitizers."""
import os
import random
import re

import numpy as np
import pytest

from conftest import Result, assignments
from samples import only_message, table
from schemes import LINES

SEEDS = range(int(os.environ.get("RANKINE_SEEDS", 40)))
BUMP = "exp(-9*((x - 0.4)^2 + (y - 0.3)^2 + z^2))"


class Draw(random.Random):
    def some(self, chance, *options):
        """The settings of each option, with that chance."""
        return {key: value for option in options if self.random() < chance
                for key, value in option.items()}

    def one(self, *options):
        return self.choice(options)


def draw_mesh(draw, dimension):
    axes = "xyz"[:dimension]
    kinds = [{}, {}, {"mesh.perturb": 0.15},
             {"mesh.map": [f"{axis}*(1 + {axis})/2" for axis in axes]}]
    if dimension > 1:
        kinds += [{"mesh.solid": "abs(x - 0.55) < 0.15 && y < 0.4"},
                  {"mesh.map": ["x + 0.05*sin(2*pi*y)", *axes[1:]]}]
    if dimension == 2:
        kinds += [{"mesh.type": "triangles", "mesh.perturb": 0.1}, {"mesh.type": "polygons"}]
    least = {1: 20, 2: 10, 3: 6}[dimension]
    return {"mesh.upper": [1] * dimension,
            "mesh.cells": [draw.randint(least, least * 3 // 2) for _ in axes],
            "mesh.periodic": [draw.random() < 0.25 for _ in axes],
            **draw.choice(kinds), **draw.some(0.15 * (dimension == 2), {"mesh.axisymmetric": True})}


def draw_gas(draw, dimension):
    along = [0.3, -0.1, 0.2][:dimension]
    conditions = [{"type": name} for name in ("wall", "inflow", "outflow", "far-field")]
    conditions += [{"type": "pressure-outflow", "pressure": 1},
                   {"type": "total-inflow", "total_pressure": 1.2, "total_temperature": 1.1}]
    law = draw.one({"equation.name": "euler"},
                   {"equation.name": "navier-stokes", "equation.viscosity": "0.002*temperature"})
    if len(law) > 1:
        conditions += [{"type": "no-slip"}, {"type": "no-slip", "temperature": 1}]
    return conditions, {
        **law, "initial.density": f"1 + 0.3*{BUMP}", "initial.velocity": along,
        "initial.pressure": draw.one(f"1 + 0.5*{BUMP}", "x + y < 0.5 ? 3 : 1"),
        **draw.some(0.2, {"equation.gravity": along}, {"source.energy": "0.1*density"},
                    {"scheme.flux": draw.one("rusanov", "lax-friedrichs", "hll", "hllc")},
                    {"scheme.variables": "conserved"}),
        **draw.some(0.4, {"integrals.spin": "density*divergence^2"},
                    {"output.fields": ["mach", "vorticity", "q_criterion"]})}


def draw_scalar(draw, dimension):
    law = draw.one({"equation.name": "burgers"}, {"equation.name": "buckley-leverett"},
                   {"equation.name": "advection",
                    "equation.velocity": ["1 + y*t", 0.5, -0.2][:dimension]})
    return [{"type": name} for name in ("inflow", "outflow")], {
        **law, "initial.u": draw.one(f"0.2 + 0.6*{BUMP}", "x + y < 0.5 ? 0.9 : 0.1"),
        **draw.some(0.2, {"equation.diffusivity": 0.003}, {"source.u": "-0.1*u"},
                    {"scheme.bounds": [0, 1]}, {"integrals.square": "u^2"})}


def draw_scheme(draw, mesh):
    """Mostly one that suits the mesh."""
    lines = {"scheme.reconstruction": draw.choice(LINES)}
    differences = {"scheme.method": "finite-difference"}
    schemes = [{}, {"scheme.reconstruction": "constant"}, {"scheme.reconstruction": "swenoz-ao"},
               {"scheme.reconstruction": "ml-weno", "scheme.order": draw.one(3, 4, 5),
                "scheme.indicator": draw.one("sigma-p", "sigma-js", "sigma-js-base")}]
    if draw.random() < 0.1 or not {"mesh.type", "mesh.axisymmetric"} & {*mesh}:
        schemes += [lines, {"scheme.reconstruction": draw.one("wenoz-ao", "weno-ao")}]
    if draw.random() < 0.1 or {*mesh} <= {"mesh.upper", "mesh.cells", "mesh.periodic", "mesh.map"}:
        schemes += [differences, lines | differences, {"scheme.smooth": "central"},
                    {"scheme.reconstruction": "cweno", "scheme.order": draw.one(3, 7, 9)}]
    return draw.choice(schemes) | draw.some(0.1, {"scheme.value_scale": 1}, {"scheme.skip": 0},
                                            {"scheme.positivity": False},
                                            {"scheme.weights": "linear"})


def draw_case(draw):
    dimension = draw.one(1, 2, 2, 2, 3)
    mesh = draw_mesh(draw, dimension)
    conditions, law = draw.one(draw_gas, draw_gas, draw_scalar)(draw, dimension)
    sides = [side for ends, periodic in zip([("left", "right"), ("bottom", "top"),
                                             ("back", "front")], mesh["mesh.periodic"])
             for side in ends if not periodic] + ["solid"] * ("mesh.solid" in mesh)
    boundaries = {f"boundary.{side}.{key}": value for side in sides
                  for key, value in ({"type": "axis"} if side == "bottom"
                                     and "mesh.axisymmetric" in mesh
                                     else draw.choice(conditions)).items()}
    inside, far = [0.21] * dimension, [0.83] * dimension
    return {**mesh, **law, **boundaries, **draw_scheme(draw, mesh), "time.max_steps": 6,
            **draw.one({"time.end": 1}, {"time.end": 1}, {"time.steady": True},
                       {"time.end": 1, "time.integrator": draw.one("ssprk2", "ssprk104")},
                       {"time.end": 1, "time.integrator": "dirk-l3", "time.cfl": 1.5}),
            **draw.some(0.3, {"output.average_from": 0}, {"output.surfaces": sides[-2:]},
                        {"output.probes": [inside]}, {"output.lines": [[inside, far]]},
                        {"output.compact": True})}


def attempt(rankine, settings, output, ranks=1):
    """The result, or None after a refusal. Only an iteration may fail, and it must say so."""
    print(*(f"'{word}'" for word in assignments(settings)))
    process = rankine("run", rankine.case(""), *assignments(settings), "--output", output,
                      ranks=ranks)
    if process.returncode == 2:
        print(only_message(process))
        return None
    if process.returncode != 0:
        assert process.returncode == 1 and iterates(settings), process.stdout + process.stderr
        assert re.search("time.max_steps|Newton", only_message(process))
    result = Result(rankine.folder / output, process)
    assert all(np.isfinite(values).all() for values in result.fields.values())
    assert np.isfinite([list(row.values()) for row in table(result.folder / "history.csv")]).all()
    return result


def iterates(settings):
    return "time.steady" in settings or settings.get("time.integrator") == "dirk-l3"


def test_most_draws_run(rankine):
    """A refusal passes the next test, so a program that refused all would."""
    refused = [seed for seed in SEEDS if rankine(
        "check", rankine.case(""), *assignments(draw_case(Draw(seed)))).returncode != 0]
    assert len(refused) <= 0.3 * len(SEEDS), refused


@pytest.mark.parametrize("seed", SEEDS)
def test_features_drawn_at_random(rankine, seed):
    draw = Draw(seed)
    settings = draw_case(draw)
    first = attempt(rankine, settings, "first")
    if first is None:
        return
    ranks = 2 if len(settings["mesh.upper"]) == 3 else draw.one(2, 3)
    if iterates(settings) or draw.random() < 0.2:
        finer = {"initial.file": str(first.folder),
                 "mesh.cells": [n if "mesh.solid" in settings else n + 3
                                for n in settings["mesh.cells"]]}
        assert attempt(rankine, settings | finer, "second", ranks) is not None
        return
    case = rankine.case("")
    rankine.run(case, {**settings, "time.max_steps": 1}, output="second")
    second = rankine.run(case, {**settings, "time.balance": "always"}, "--restart",
                         output="second", ranks=ranks)
    assert second.same_bits(first)
    for name in {"history.csv", "forces.csv", "probes.csv"} & {*os.listdir(first.folder)}:
        assert (second.folder / name).read_text() == (first.folder / name).read_text()
