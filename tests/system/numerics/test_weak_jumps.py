"""A jump of any size is a jump, wherever and whenever it arrives, and waves do not grow."""
import numpy as np
import pytest

from samples import table
from schemes import BOX_SCHEMES, DIFFERENCES, MESHES, ML_WENO, order, wave

CONTACTS = """
    equation.name = "euler"
    mesh = { upper = [1], cells = [200], periodic = true }
    initial.density = "1 + (abs(x - 0.2) < 0.1) + weak*(abs(x - 0.7) < 0.12)"
    initial.velocity = [1]
    initial.pressure = 1
    time.end = 1
"""
DISCS = """
    equation.name = "euler"
    mesh = { upper = [1, 1], cells = 36, periodic = true }
    initial.density = "1 + ((x - 0.25)^2 + (y - 0.5)^2 < 0.03) + weak*((x - 0.75)^2 + (y - 0.5)^2 < 0.03)"
    initial.velocity = [0.1, 1]
    initial.pressure = 1
    time.end = 0.3
"""  # noqa: E501


def overshoots(result, weak):
    """Of the strong contact and of the weak one, as shares of their sizes."""
    density, x = result.fields["density"].ravel(), result.centres[:, 0]
    beside = density[(x > 0.58) & (x < 0.92)]
    found = max(density.max() - 2, 1 - density.min()), \
        max(beside.max() - 1 - weak, 1 - beside.min()) / weak
    print(found)
    assert beside.max() > 1 + 0.9 * weak
    return found


@pytest.mark.parametrize("weak", [1, 0.03, 1e-3, 1e-5])
@pytest.mark.parametrize("settings", [{}, DIFFERENCES, ML_WENO, {"mesh.perturb": 0.2}],
                         ids=["volumes", "differences", "ml-weno", "random"])
def test_weak_contact_beside_a_strong_one(rankine, settings, weak):
    result = rankine.run(rankine.case(CONTACTS), {**settings, "define.weak": weak})
    assert max(overshoots(result, weak)) < 0.01


@pytest.mark.parametrize("mesh", MESHES)
def test_weak_disc_beside_a_strong_one(rankine, mesh):
    result = rankine.run(rankine.case(DISCS), {**MESHES[mesh], "define.weak": 1e-3})
    assert max(overshoots(result, 1e-3)) < 0.025


def test_weak_contact_in_3d(rankine):
    result = rankine.run(rankine.case(CONTACTS), {
        "mesh.upper": [1, 0.03, 0.03], "mesh.cells": [100, 3, 3], "initial.velocity": [1, 0, 0],
        "define.weak": 1e-3})
    assert max(overshoots(result, 1e-3)) < 0.025


def test_dense_disc_digs_no_hole(rankine):
    fields = rankine.run(rankine.case(DISCS), {
        "initial.density": "(x - 0.5)^2 + (y - 0.5)^2 < 0.06 ? 1e4 : 1", "mesh.cells": 48,
        "initial.velocity": [1, 0.5], "time.end": 6}).fields
    assert fields["density"].min() > 0.85
    assert np.abs(fields["pressure"] - 1).max() < 1e-6


PULSE = """
    equation = { name = "advection", velocity = [1] }
    mesh = { upper = [1], cells = [400] }
    initial.u = 0
    exact.u = "exp(-((t - x - 0.15)/0.01)^2)"
    boundary.left = { type = "inflow", u = "exp(-((t - 0.15)/0.01)^2)" }
    boundary.right.type = "outflow"
    time.end = 10
"""


@pytest.mark.parametrize("scheme", ["swenoz-ao", "weno-ao", "weno-m", "weno-nonuniform", "cweno",
                                    "differences-weno-o", "ml-weno", "third-order"])
def test_short_pulse_crosses_and_leaves(rankine, scheme):
    settings = {**BOX_SCHEMES, "ml-weno": ML_WENO,
                "third-order": {**ML_WENO, "scheme.order": 3}}[scheme]
    result = rankine.run(rankine.case(PULSE), settings)
    highest = max(row["max_u"] for row in table(result.folder / "history.csv"))
    # At third order, changes under a tenth of the range are noise, and may ring.
    assert 0.9 < highest < (1.03 if scheme == "third-order" else 1.02)
    assert result.error("linf") < 1e-6


@pytest.mark.parametrize("settings", [{}, {"scheme.value_scale": 1}], ids=["default", "papers"])
def test_the_end_time_does_not_change_the_first_steps(rankine, settings):
    settings = {**settings, "time.dt": 0.002, "time.max_steps": 100}
    short, long = (rankine.run(rankine.case(PULSE), {**settings, "time.end": end})
                   for end in (0.6, 1000))
    assert short.fields["u"].max() > 0.9
    assert short.same_bits(long)


@pytest.mark.parametrize("settings", [{}, DIFFERENCES, MESHES["triangles"]],
                         ids=["volumes", "differences", "triangles"])
def test_quiet_sound_is_not_skipped(rankine, settings):
    case = rankine.case("""
        equation.name = "euler"
        mesh = { upper = [10, 10], cells = [24, 24], periodic = true }
        initial = { density = 1.2, pressure = 101325 }
        source.energy = "20*sin(2*pi*200*t)*exp(-((x - 5)^2 + (y - 5)^2)/0.3)"
        time.end = 0.006
    """)
    peaks = [np.abs(rankine.run(case, {**settings, "scheme.skip": skip}).fields["velocity"]).max()
             for skip in (0, 1)]
    assert peaks[1] == pytest.approx(peaks[0], rel=1e-3)
    assert peaks[0] > 1e-6


TAYLOR_GREEN = """
    equation.name = "euler"
    mesh = { upper = ["pi", "pi", "pi"], cells = 8 }
    initial.density = 1
    initial.velocity = ["sin(x)*cos(y)*cos(z)", "-cos(x)*sin(y)*cos(z)", 0]
    initial.pressure = "100 + ((cos(2*z) + 2)*(cos(2*x) + cos(2*y)) - 2)/16"
    boundary.all = { on = "*", type = "wall" }
    time.end = 5
"""


@pytest.mark.parametrize("scheme", BOX_SCHEMES)
def test_taylor_green_vortex_gains_no_energy(rankine, scheme):
    """An eighth of it, whose kinetic energy starts at 1/8 per volume."""
    fields = rankine.run(rankine.case(TAYLOR_GREEN), BOX_SCHEMES[scheme]).fields
    kept = 4 * np.mean(fields["density"] * np.sum(fields["velocity"]**2, axis=-1))
    print(scheme, kept)
    assert kept < 0.96


@pytest.mark.parametrize("mesh", MESHES)
def test_smooth_cells_take_the_linear_scheme(rankine, mesh):
    settings = {**MESHES[mesh], "mesh.cells": 56, "time.end": 0.05}
    linear, pure = (rankine.run("density-wave", {**settings, "scheme.smooth": smooth})
                    for smooth in ("upwind", "weno"))
    assert pure.summary["smooth_fraction"] == 0
    assert linear.summary["smooth_fraction"] > 0.9 or mesh == "perturbed"
    assert linear.error() == pytest.approx(pure.error(), rel=0.3)


@pytest.mark.parametrize("reconstruction", ["swenoz-ao", "wenoz-ao", "weno-ao"])
def test_pure_schemes_keep_their_order(rankine, reconstruction):
    settings = {"scheme.smooth": "weno", "scheme.reconstruction": reconstruction, "time.cfl": 1}
    assert order(rankine, rankine.case(wave(2)), settings, (40, 80)) >= 4.7
