"""Sources that read integrals, statistics averaged over axes, and spectra."""
import sys

import h5py
import numpy as np
import pytest

from conftest import ROOT
from samples import refusal
from schemes import DIFFERENCES, MESHES

sys.path.insert(0, str(ROOT / "python"))
import rankine as package  # noqa: E402

CHANNEL = """
    equation = { name = "navier-stokes", viscosity = 0.05 }
    mesh = { lower = [0, -1], upper = [1, 1], cells = [6, 20], periodic = [true, false] }
    initial = { density = 1, temperature = 20, velocity = ["1.5*(1 - y^2)", 0] }
    boundary.walls = { on = "*", type = "no-slip", temperature = 20 }
    integrals.flow = "density*velocity_x/2"
    source = { momentum = ["20*(1 - flow)", 0], energy = "20*(1 - flow)*velocity_x" }
    time.end = 1.5
    output = { average_from = 1, average_over = ["x"] }
"""
RELAXING = """
    equation = { name = "advection", velocity = [1, 0.5] }
    mesh = { upper = [1, 1], cells = 8, periodic = true }
    initial.u = "2 + sin(2*pi*x)"
    integrals.total = "u"
    time = { end = 0.2, dt = 0.01 }
"""


@pytest.mark.parametrize("settings", [
    *MESHES.values(), DIFFERENCES, {"time.integrator": "dirk-l3"}], ids=str)
def test_a_source_reads_the_integral_of_the_steps_start(rankine, settings):
    result = rankine.run(rankine.case(RELAXING), {**settings, "source.u": "-3*total"})
    first, last = (result.summary["totals"][when]["u"] for when in ("initial", "final"))
    assert last == pytest.approx(first * (1 - 3 * 0.01)**20, rel=1e-6)


def test_a_definition_keeps_its_name(rankine):
    result = rankine.run(rankine.case(RELAXING), {"source.u": "total", "define.total": 5})
    assert result.summary["totals"]["final"]["u"] == pytest.approx(3)


def test_steady_runs_refuse_such_a_source(rankine):
    case = rankine.case(CHANNEL.replace("time.end = 1.5", "time.steady = true"))
    assert "a source that reads [integrals]" in refusal(rankine, case)


@pytest.mark.parametrize("settings", [
    {}, DIFFERENCES, {"mesh.map": ["x", "tanh(y)/tanh(1)"], "mesh.cells": [6, 24]}], ids=str)
def test_a_held_channel_in_wall_units(rankine, settings):
    """Poiseuille's flow: the friction is 3 viscosity flow, and u+ = y+ (1 - y+ / 2 Re_tau)."""
    result = package.load(rankine.run(rankine.case(CHANNEL), settings).folder)
    flow, profile = 1 / (1 + 0.15 / 20), result.profile
    assert result.summary["integrals"]["flow"] == pytest.approx(flow, rel=3e-4)
    reynolds = np.sqrt(0.15 * flow) / 0.05
    distance = 1 - abs(profile["y"])
    np.testing.assert_allclose(profile["y_plus"], distance * reynolds, rtol=0.01)
    np.testing.assert_allclose(profile["u_plus"], reynolds * distance * (1 - distance / 2),
                               rtol=0.02)
    assert result.plot(profile=True).axes[0].get_xscale() == "log"


def test_same_bits_on_any_ranks_and_across_a_restart(rankine):
    """The source is stiff, so the step depends on the integral too."""
    case = rankine.case(CHANNEL)
    settings = {"source.density": "-400*flow*(density - 1)", "time.end": 0.05,
                "output.average_from": 0.004, "initial.density": "1 + 0.1*sin(2*pi*x)"}
    whole = rankine.run(case, settings)
    part = rankine.run(case, {**settings, "time.max_steps": 11}, ranks=3, output="parts")
    with h5py.File(part.folder / "checkpoint.h5") as file:
        assert file.attrs["format"] == 3
    parts = rankine.run(case, settings, "--restart", ranks=2, output="parts")
    assert whole.same_bits(parts)
    mine, theirs = (sorted(run.folder.glob("profile_*.csv"))[-1] for run in (whole, parts))
    assert mine.read_text() == theirs.read_text()
    plain = rankine.run(case, {**settings, "output.average_over": [], "time.end": 0.06},
                        "--restart", output="parts")
    assert plain.summary["average"]["from"] == 0.05


@pytest.mark.parametrize("axes", ["x", "y", "xz", "yz", "xyz"])
def test_moments_against_numpy(rankine, axes):
    """With a snapshot at each step, on uneven cells."""
    folder = rankine.run(rankine.case("""
        equation = { name = "euler", tracers = ["dye"] }
        mesh = { upper = [1, 1, 1], cells = [6, 5, 7], map = ["x + x^2/3", "y", "z"] }
        boundary.walls = { on = "*", type = "wall" }
        scheme.reconstruction = "cweno"
        time = { end = 0.0625, dt = 0.015625 }
        output = { snapshots = 4, average_from = 0 }
        [initial]
        density = "2 + sin(5*x + 3*y + z)"
        pressure = "1 + 0.3*cos(4*y + 2*z)"
        velocity = ["0.3*sin(3*x + 2*z)", "0.2*x*y", 0]
        dye = "x*y"
    """), {"output.average_over": list(axes)}).folder
    last = package.load(folder)
    frames = [package.load(path) for path in last.snapshots]
    edges = np.linspace(0, 1, 7)
    weights = np.array([1, 2, 2, 2, 1])[:, None, None, None] * np.diff(edges + edges**2 / 3)
    rho, p, dye = (np.array([frame[name] for frame in frames])
                   for name in ("density", "pressure", "dye"))
    u = np.array([frame["velocity"][..., 0] for frame in frames])

    def mean(values, weight):
        over = (0, *(3 - "xyz".index(axis) for axis in axes))
        weight = np.broadcast_to(weight, values.shape)
        return (values * weight).sum(over, keepdims=True) / weight.sum(over, keepdims=True)

    for first, second, weight in (("mean_", "covariance_", weights),
                                  ("favre_", "favre_covariance_", weights * rho)):
        def covariance(a, b):
            return mean((a - mean(a, weight)) * (b - mean(b, weight)), weight)
        for name, expected in {f"{first}velocity_x": mean(u, weight),
                               f"{first}dye": mean(dye, weight),
                               f"{first}temperature": mean(p / rho, weight),
                               f"{second}velocity_x_temperature": covariance(u, p / rho),
                               f"{second}dye_dye": covariance(dye, dye)}.items():
            np.testing.assert_allclose(last.profile[name], expected.ravel(), atol=1e-13,
                                       err_msg=name)
    np.testing.assert_allclose(frames[0].profile["mean_density"],
                               mean(rho[:1], weights[:1]).ravel(), rtol=1e-13)


@pytest.mark.parametrize("setting, words", [('output.average_over=["z"]', 'cannot have "z"'),
                                            ("mesh.type=triangles", 'needs a mesh of type "box"')])
def test_bad_axes(rankine, setting, words):
    assert words in refusal(rankine, rankine.case(CHANNEL), "--set", setting)


def test_profiles_are_drawn(rankine):
    folder = rankine.run(rankine.case(RELAXING), {"output.average_over": ["y"]}).folder
    for words in ([folder, "--profile"], ["--profile", "u", folder], [folder / "profile_0001.csv"]):
        assert rankine("plot", *words).stdout.strip() == str(folder / "profile_0001.png")
    assert "no column 'v'" in rankine("plot", folder, "--profile", "v").stderr


def test_a_spectrum_finds_its_waves(rankine):
    result = package.load(rankine.run(rankine.case(RELAXING), {
        **DIFFERENCES, "mesh.upper": [2, 1], "mesh.cells": [24, 20], "time.end": 0,
        "initial.u": "3 + 2*sin(2*pi*(3*x + 4*y)) + cos(4*pi*x)"}).folder)
    wavenumbers, energies = result.spectrum("u")
    expected = np.zeros(len(energies))
    expected[[0, 2, 5]] = 4.5, 0.25, 1
    np.testing.assert_allclose(energies, expected, atol=1e-13)
    assert wavenumbers[5] == pytest.approx(10 * np.pi)
    walled = rankine.run(rankine.case(CHANNEL), {"time.end": 0})
    with pytest.raises(package.BadInput, match="periodic along every axis"):
        package.load(walled.folder).spectrum("velocity")


def test_isotropic_turbulence_has_its_energy_in_its_spectrum(rankine):
    result = package.load(rankine.run("isotropic-turbulence", {
        "mesh.cells": [24] * 3, "time.end": 0.2}).folder)
    assert result.history["energy"][0] == pytest.approx(1.5, rel=1e-3)
    wavenumbers, energies = result.spectrum("velocity")
    assert energies.sum() == pytest.approx(result.history["energy"][-1], rel=1e-12)
    assert 3 <= wavenumbers[energies.argmax()] <= 5


def test_the_supersonic_channel_holds_its_flow(rankine):
    history = package.load(rankine.run("supersonic-channel", {
        "mesh.cells": [12, 32, 12], "time.end": 3}).folder).history
    assert abs(history["flow"][history["time"] > 1.5] - 1).max() < 1e-3


def test_wall_units_take_the_mean_of_a_wall_that_oscillates(rankine):
    """Stokes's layer has no mean, so the channel's friction is as before."""
    profile = package.load(rankine.run(rankine.case(CHANNEL), {
        "boundary.walls.velocity": ["0.05*sin(8*pi*t + 1)", 0], "time.end": 2}).folder).profile
    assert profile["y_plus"][0] == pytest.approx(0.05 * np.sqrt(0.149) / 0.05, rel=0.02)


def test_a_gain_beyond_the_step_is_named(rankine):
    calm, swinging = (rankine.run(rankine.case(RELAXING), {"source.u": f"{gain}*(1 - total)"})
                      for gain in (90, 205))
    assert not calm.summary["warnings"]
    assert "the integral total swings" in swinging.summary["warnings"][0]
