"""`scheme.weights = "linear"` gives the large polynomial alone, and a linear residual."""
import numpy as np
import pytest

from schemes import DIFFERENCES, MESHES, ML_WENO, PERTURBED, wave

LINEAR = {"scheme.weights": "linear"}
CWENO = {"scheme.reconstruction": "cweno"}
KINDS = {**MESHES, "differences": DIFFERENCES, "third-order": {**ML_WENO, "scheme.order": 3},
         "weno-z": {"scheme.reconstruction": "weno-z", "scheme.smooth": "weno"},
         "random-lines": {**CWENO, **PERTURBED},
         "ninth-order": {**CWENO, **DIFFERENCES, "scheme.order": 9}}


@pytest.mark.parametrize("kind", KINDS)
def test_answers_add_up(rankine, kind):
    """Even across a jump, where any weight or limiter would act."""
    def answer(u):
        return rankine.run(rankine.case(wave(2)), {
            **KINDS[kind], **LINEAR, "initial.u": u, "time.end": 0.2,
            "scheme.skip": 0}).fields["u"]

    assert np.abs(answer("wave + (x < 1)") - answer("wave") - answer("x < 1")).max() < 1e-10


def test_the_error_is_that_of_the_large_polynomial(rankine):
    settings = {"mesh.type": "triangles", "mesh.cells": 12, "time.end": 0.5}
    linear, default = (rankine.run("density-wave", {**settings, **more}).error()
                       for more in (LINEAR, {}))
    assert linear < 1.05 * default


@pytest.mark.parametrize("mesh", [*MESHES.values(), {"mesh.map": ["x + 0.2*y^2", "y"]}], ids=str)
def test_value_scale_switches_only_the_weights_and_the_skipping(rankine, mesh):
    case = rankine.case("""
        equation.name = "euler"
        mesh = { upper = [1, 1], cells = 12 }
        initial = { density = "1 + 0.1*sin(3*x + y)", velocity = [0.3, "0.1*x"], pressure = 1 }
        boundary.left = { type = "inflow", density = "1 + 0.1*sin(y - 40*t)" }
        boundary.right.type = "far-field"
        boundary.rest = { on = "*", type = "wall" }
        scheme = { weights = "linear", skip = 0 }
        time = { end = 0.1, cfl = 0.8 }
    """)
    assert rankine.run(case, mesh).same_bits(rankine.run(case, {**mesh, "scheme.value_scale": 3}))
