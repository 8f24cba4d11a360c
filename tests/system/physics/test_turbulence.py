"""The central flux, and statistics in time."""
import h5py
import numpy as np
import pytest

from samples import GAS, table

CENTRAL = {"scheme.smooth": "central"}
WAVE = """
[equation]
name = "euler"
[mesh]
upper = [1]
cells = [64]
periodic = true
[initial]
density = "2 + sin(2*pi*(x - t))"
velocity = [1]
pressure = 1
[exact]
density = "2 + sin(2*pi*(x - t))"
velocity = [1]
pressure = 1
[scheme]
smooth = "central"
[time]
end = 1
integrator = "rk4"
cfl = 0.2
"""


def test_the_inviscid_vortex_keeps_its_energy(rankine):
    history = table(rankine.run("taylor-green-inviscid").folder / "history.csv")
    assert 0.98 < history[-1]["energy"] / history[0]["energy"] < 1.001


def test_sixth_order_and_an_even_pressure(rankine):
    coarse, fine = (rankine.run(rankine.case(WAVE), {"mesh.cells": n}) for n in (32, 64))
    assert coarse.error() > 2**5.5 * fine.error() and fine.summary["smooth_fraction"] == 1
    assert fine.fields["pressure"] == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("case", ["sod", "lax", "leblanc", "double-rarefaction"])
def test_shock_tubes_are_as_clean_as_with_weno(rankine, case):
    central = rankine.run(case, CENTRAL)
    weno = rankine.run(case, {"scheme.method": "finite-difference", "scheme.smooth": "weno"})
    variation = [np.abs(np.diff(each.fields["density"])).sum() for each in (central, weno)]
    assert central.error() < 1.1 * weno.error() and variation[0] < 1.01 * variation[1]


@pytest.mark.parametrize("height", [1e-3, 0.1, 10])
def test_an_oblique_contact_does_not_ring(rankine, height):
    result = rankine.run(rankine.case(GAS), {
        **CENTRAL, "mesh.cells": [40, 30], "boundary.rest.type": "inflow", "initial.pressure": 1,
        "initial.velocity": [1, 0.5], "initial.density": f"1 + {height}*(x + y - 1.5*t < 0.7)",
        "time.end": 0.3})
    assert np.ptp(result.fields["density"]) < 1.03 * height


@pytest.mark.parametrize("start", [0, 0.4321])
def test_the_mean_and_variance_of_a_passing_wave(rankine, start):
    result = rankine.run(rankine.case(WAVE), {"output.average_from": start, "time.end": start + 1})
    assert result.fields["mean_density"] == pytest.approx(2, abs=1e-6)
    assert result.fields["covariance_density_density"] == pytest.approx(0.5, abs=1e-5)
    assert result.fields["covariance_density_velocity_x"] == pytest.approx(0, abs=1e-10)
    assert result.summary["average"] == pytest.approx({"from": start, "duration": 1})


def test_the_first_snapshot_has_every_field_that_paraview_is_to_offer(rankine):
    result = rankine.run(rankine.case(WAVE), {"output.average_from": 0.05, "time.end": 0.1})
    with h5py.File(result.folder / "solution_0000.vtkhdf") as file:
        first = {name: data[...] for name, data in file["VTKHDF/CellData"].items()}
    assert first.keys() == result.fields.keys()
    assert (first["mean_velocity"] == first["velocity"]).all()
    assert not first["covariance_density_density"].any()


@pytest.mark.parametrize("steps", [1, 4])
def test_statistics_are_exact_across_a_restart(rankine, steps):
    case, settings = rankine.case(GAS), {"output.average_from": 0.05, "time.end": 0.3}
    rankine.run(case, {**settings, "time.max_steps": steps}, output="a", ranks=2)
    resumed = rankine.run(case, settings, "--restart", output="a", ranks=3)
    assert "mean_velocity" in resumed.fields and resumed.same_bits(rankine.run(case, settings))


def test_statistics_that_a_checkpoint_lacks_begin_at_the_restart(rankine):
    case = rankine.case(GAS)
    rankine.run(case, output="a")
    resumed = rankine.run(case, {"output.average_from": 0, "time.end": 0.3}, "--restart",
                          output="a")
    assert "begin now" in resumed.process.stderr
    assert resumed.summary["average"] == pytest.approx({"from": 0.1, "duration": 0.2})
