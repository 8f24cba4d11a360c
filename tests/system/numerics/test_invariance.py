"""What must not change the answer: the rank count, mirroring, and the units."""
import numpy as np
import pytest

from schemes import (
    BOX_SCHEMES,
    DIFFERENCES,
    MESHES,
    ML_WENO,
    PERTURBED,
    POLYGONS,
    TRIANGLES,
    blast,
    drift,
    wave,
)


def assert_same_on_ranks(rankine, case, settings, ranks=(2, 3, 4)):
    serial = rankine.run(case, settings)
    for count in ranks:
        parallel = rankine.run(case, settings, ranks=count)
        assert parallel.same_bits(serial), f"{count} ranks"
        for share in ("skipped_fraction", "smooth_fraction", "limited_fraction"):
            assert parallel.summary[share] == pytest.approx(serial.summary[share]), share
    return serial


@pytest.mark.parametrize(
    "cells, settings",
    [
        ([101], {}),
        ([101], PERTURBED),
        ([101], ML_WENO),
        ([37, 29], {}),
        ([151, 7], {}),
        ([151, 7], PERTURBED),
        ([37, 29], PERTURBED),
        ([13, 11, 17], {}),
        ([13, 11, 17], DIFFERENCES),
        ([41, 23], {**DIFFERENCES, "scheme.reconstruction": "cweno", "scheme.order": 9}),
        ([9, 7, 10], PERTURBED),
        ([23, 19], TRIANGLES),
        ([23, 19], POLYGONS),
        ([23, 19], {**TRIANGLES, "scheme.reconstruction": "swenoz-ao"}),
        (
            [37, 29],
            {**PERTURBED, "mesh.solid": "abs(x - 0.6) < 0.1 && y < 0.6 || abs(y - 0.8) < 0.02"},
        ),
        (
            [61, 13],
            {"mesh.perturb": 0.2, "scheme.reconstruction": "weno-nonuniform", "scheme.order": 7},
        ),
    ],
    ids=str,
)
def test_same_bits_and_totals_in_a_closed_box(rankine, cells, settings):
    result = assert_same_on_ranks(rankine, rankine.case(blast(len(cells), cells)), settings)
    assert drift(result) < 1e-12


@pytest.mark.parametrize("mesh", MESHES)
def test_same_bits_with_bounds(rankine, mesh):
    disc = {"initial.u": "(x - 1)^2 + (y - 1)^2 < 0.2", "scheme.bounds": [0, 1],
            "mesh.cells": [30, 30], "time.max_steps": 8, **MESHES[mesh]}
    result = assert_same_on_ranks(rankine, rankine.case(wave(2)), disc, [3])
    assert result.summary["limited_fraction"] > 0 and result.summary["skipped_fraction"] > 0


@pytest.mark.parametrize("mesh", MESHES)
def test_same_bits_and_totals_when_periodic(rankine, mesh):
    settings = {
        **MESHES[mesh],
        "mesh.cells": [23, 19],
        "initial.u": "2 + (wave > 0.3)",
        "equation.velocity": ["1 + sin(pi*y)", "cos(t)"],
    }
    assert drift(assert_same_on_ranks(rankine, rankine.case(wave(2)), settings)) < 1e-12


@pytest.mark.parametrize("skip", [0, 1])
@pytest.mark.parametrize("scheme", BOX_SCHEMES)
def test_each_scheme_finishes_with_the_same_bits(rankine, scheme, skip):
    settings = {**BOX_SCHEMES[scheme], "scheme.skip": skip}
    assert_same_on_ranks(rankine, "double-mach", {**settings, "mesh.cells": [45, 13]}, (2, 3, 4))
    tube = assert_same_on_ranks(rankine, "blast-wave", {**settings, "mesh.cells": [51]}, (2, 3, 4))
    assert drift(tube) < 1e-12


COLD_GAS = """
    equation.name = "euler"
    mesh = { type = "triangles", upper = [1, 1], cells = [14, 14], periodic = true }
    initial.density = "x < 0.15 ? 2 : 1"
    initial.velocity = [1, 0]
    initial.pressure = "1e-6*(2 + sin(10*pi*y))"
    scheme.variables = "conserved"
"""


@pytest.mark.parametrize(
    "case, settings",
    [
        ("forward-step", {"mesh.cells": [75, 10], **PERTURBED}),
        (
            "sod-triangles",
            {
                "mesh.cells": [50, 5],
                "initial.velocity": [0.7, 0.3],
                "boundary.walls.type": "outflow",
            },
        ),
        (COLD_GAS, {"scheme.skip": 1e7, "scheme.value_scale": 1}),
    ],
    ids=["curved", "triangles", "shock-strength"],
)
def test_a_skipped_cell_does_not_depend_on_its_pack(rankine, case, settings):
    case = rankine.case(case) if case == COLD_GAS else case
    result = assert_same_on_ranks(rankine, case, {**settings, "time.max_steps": 6}, (2, 3))
    assert 0.05 < result.summary["skipped_fraction"] < 0.99


def test_pressure_changes_in_a_cold_gas_are_not_skipped(rankine):
    result = rankine.run(rankine.case(COLD_GAS), {"time.max_steps": 1})
    assert result.summary["skipped_fraction"] == 0


@pytest.mark.parametrize("scheme", ["swenoz-ao", "weno-ao", "weno-m", "differences-weno-o"])
def test_riemann_f_is_symmetric_about_its_diagonal(rankine, scheme):
    fields = rankine.run(
        "riemann-f", {**BOX_SCHEMES[scheme], "mesh.cells": [62, 62]}, ranks=2
    ).fields
    density, velocity = fields["density"].reshape(62, 62), fields["velocity"].reshape(62, 62, 3)
    assert np.ptp(density) > 0.5
    assert np.array_equal(density, density.T)
    assert np.array_equal(velocity[..., 0], velocity[..., 1].T)


@pytest.mark.parametrize(
    "settings",
    [
        *BOX_SCHEMES.values(),
        {"scheme.variables": "conserved"},
        *({"scheme.flux": flux} for flux in ("rusanov", "lax-friedrichs", "hll", "hllc", "roe")),
    ],
    ids=str,
)
def test_rayleigh_taylor_stays_mirrored(rankine, settings):
    density = rankine.run("rayleigh-taylor", {**settings, "mesh.cells": [12, 48]}).fields["density"]
    density = density.reshape(48, 12)
    assert np.ptp(density, axis=1).max() > 1e-3
    assert np.array_equal(density, density[:, ::-1])


def test_explosion_stays_mirrored_along_three_axes(rankine):
    density = rankine.run("explosion-3d", {"mesh.cells": [14, 15, 16]}).fields["density"]
    for axis in range(3):
        assert np.array_equal(
            density.reshape(16, 15, 14), np.flip(density.reshape(16, 15, 14), axis)
        )


SCHEMES_AND_MESHES = {
    **MESHES,
    "differences": DIFFERENCES,
    "weno-m": BOX_SCHEMES["weno-m"],
    "weno-nonuniform": BOX_SCHEMES["weno-nonuniform"],
    "conserved": {"scheme.variables": "conserved"},
}


@pytest.mark.parametrize("name", SCHEMES_AND_MESHES)
def test_gas_in_other_units(rankine, name):
    case = rankine.case(
        """
        equation.name = "euler"
        define = { L = 1, R = 1, P = 1, inside = "(x/L - 0.4)^2 + (y/L - 0.45)^2 < 0.05" }
        mesh = { upper = ["L", "L"], cells = [24, 24] }
        initial = { density = "R*(inside ? 1 : 0.2)", pressure = "P*(inside ? 1 : 0.1)" }
        boundary.walls = { on = "*", type = "wall" }
        time.end = "0.2*L*sqrt(R/P)"
    """
    )
    plain = rankine.run(case, SCHEMES_AND_MESHES[name]).fields
    other = rankine.run(
        case, {**SCHEMES_AND_MESHES[name], "define.L": 1e3, "define.R": 1.2e-3, "define.P": 101325}
    ).fields
    difference = max(
        np.abs(other["density"] / 1.2e-3 - plain["density"]).max(),
        np.abs(other["pressure"] / 101325 - plain["pressure"]).max(),
    )
    print(f"difference {difference:.1e}")
    assert difference < 1e-8


@pytest.mark.parametrize("name", SCHEMES_AND_MESHES)
def test_scalar_a_thousand_times_smaller(rankine, name):
    def run(size):
        settings = {**SCHEMES_AND_MESHES[name], "initial.u": f"{size}*(wave > 0.3)"}
        return rankine.run(rankine.case(wave(2)), settings).fields["u"] / size

    assert np.abs(run(1e-3) - run(1)).max() < 1e-8


@pytest.mark.parametrize(
    "settings",
    [
        PERTURBED,
        {"mesh.map": ["(1 + x)*cos(y)", "(1 + x)*sin(y)"]},
        TRIANGLES,
        POLYGONS,
        {
            **PERTURBED,
            "mesh.upper": [1, 1, 1],
            "mesh.cells": [6, 7, 8],
            "initial.velocity": [0.3, -0.7, 0.2],
        },
    ],
    ids=["perturbed", "curved", "triangles", "polygons", "hexahedra"],
)
@pytest.mark.parametrize("boundary", ["inflow", "far-field"])
def test_uniform_flow_stays_uniform(rankine, settings, boundary):
    case = rankine.case(
        f"""
        equation.name = "euler"
        mesh = {{ upper = [1, 1], cells = [20, 20] }}
        initial = {{ density = 1, velocity = [0.3, -0.7], pressure = 1 }}
        boundary.all = {{ on = "*", type = "{boundary}" }}
        scheme.skip = 0
        time.end = 1
    """
    )
    for name, extremes in rankine.run(case, settings).summary["fields"].items():
        assert extremes["max"] - extremes["min"] < 1e-12, name


@pytest.mark.parametrize("reconstruction", ["swenoz-ao", "wenoz-ao", "weno-ao"])
@pytest.mark.parametrize("scales", [{"scheme.value_scale": 1}, {}], ids=["given", "local"])
def test_tiny_perturbation_gives_the_uniform_answer(rankine, reconstruction, scales):
    # With local scales the two kernels take different sums for the roughness. The classic weights
    # feel that on 24 cells, where the wave is at the edge of being smooth.
    cells = 24 if scales or reconstruction == "swenoz-ao" else 48
    settings = {**scales, "mesh.cells": cells, "scheme.reconstruction": reconstruction,
                "time.end": 0.5}
    uniform = rankine.run("density-wave", settings).fields["density"].ravel()
    moved = rankine.run("density-wave", {**settings, "mesh.perturb": 1e-9}).fields["density"]
    assert np.abs(moved - uniform).max() < 1e-7
