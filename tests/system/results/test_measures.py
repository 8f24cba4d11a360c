"""Forces, derived fields and integrals."""
import numpy as np
import pytest

from samples import GAS, table

MESHES = [{}, {"scheme.method": "finite-difference"}, {"mesh.perturb": 0.2},
          {"mesh.type": "triangles"}, {"mesh.type": "polygons"}]
SIDES = ["left", "right", "bottom", "top"]
each_mesh = pytest.mark.parametrize("mesh", MESHES, ids=str)


@each_mesh
def test_the_sides_balance_the_change_inside(rankine, mesh):
    dt = 1e-7
    result = rankine.run(rankine.case(GAS), {**mesh, "output.surfaces": SIDES, "time.dt": dt,
                                             "time.end": dt})
    totals, forces = result.summary["totals"], table(result.folder / "forces.csv")
    for total, column in [("density", "mass_flow"), ("momentum_x", "force_x"),
                          ("momentum_y", "force_y")]:
        outflow = np.mean([sum(row[f"{side}_{column}"] for side in SIDES) for row in forces])
        assert (totals["initial"][total] - totals["final"][total]) / dt == pytest.approx(
            outflow, abs=1e-6)


def test_coefficients_of_a_uniform_pressure(rankine):
    result = rankine.run(rankine.case(GAS), {
        "initial.density": 1, "initial.velocity": [0, 0], "initial.pressure": 3,
        "output.surfaces": "top", "reference.pressure": 1, "reference.velocity": [3, 4],
        "reference.area": 2, "reference.centre": [0.15, 0]})
    top = result.summary["surfaces"]["top"]
    assert top["force"] == pytest.approx([0, 2.6, 0]) and top["moment"][2] == pytest.approx(1.3)
    assert (top["lift"], top["drag"]) == pytest.approx((2.6 * 0.6 / 25, 2.6 * 0.8 / 25))
    faces = table(result.folder / "surface_top_0001.csv")
    assert [face["cp"] for face in faces] == pytest.approx([2 / 12.5] * 13)


@pytest.mark.parametrize("mesh", MESHES + [{**mesh, "scheme.reconstruction": "constant"}
                                           for mesh in [{}, *MESHES[2:]]], ids=str)
def test_derived_fields_and_integrals_of_a_linear_flow(rankine, mesh):
    result = rankine.run(rankine.case(GAS), {
        **mesh, "initial.density": 2, "initial.velocity": ["0.1*x - 0.3*y", "0.2*x"],
        "initial.pressure": 100, "equation.gas_constant": 5, "boundary.rest.type": "inflow",
        "time.max_steps": 0, "integrals.spin": "x*vorticity_z", "integrals.mass": "density",
        "output.fields": ["temperature", "vorticity", "divergence", "q_criterion"]})
    for name, value in [("temperature", 10), ("divergence", 0.1), ("q_criterion", 0.055)]:
        assert result.fields[name] == pytest.approx(value, rel=1e-4)
    assert result.fields["vorticity"][..., 2] == pytest.approx(0.5)
    assert result.summary["integrals"] == pytest.approx({"spin": 0.25 * 1.3**2, "mass": 2.6})
    assert rankine("plot", result.folder, "--field", "vorticity_z").returncode == 0


@pytest.mark.parametrize("mesh", MESHES[::3], ids=str)
def test_sums_have_the_same_bits_on_any_rank_count(rankine, mesh):
    settings = {**mesh, "output.surfaces": SIDES, "integrals.enstrophy": "vorticity_z^2"}
    one, three = (rankine.run(rankine.case(GAS), settings, ranks=n) for n in (1, 3))
    for name in ("history.csv", "forces.csv", "surface_top_0001.csv"):
        assert (one.folder / name).read_text() == (three.folder / name).read_text()


def test_measuring_does_not_change_the_flow(rankine):
    case = rankine.case(GAS)
    assert rankine.run(case).same_bits(rankine.run(case, {"output.surfaces": SIDES}))
