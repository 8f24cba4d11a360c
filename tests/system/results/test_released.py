"""What a release wrote opens, and goes on to the answer that release gave.

tests/data/README.md says how the files were made.
"""
import h5py
import numpy as np
import pytest

from conftest import ROOT
from samples import table

DATA = ROOT / "tests" / "data" / "94bee37"
# Answers may move within the scheme's own error. On the mapped box and the Gmsh mesh they have,
# since the papers' scales no longer bring that release's boundaries with them, and flat walls are
# mirrors.
TOLERANCES = {"box": 1e-10, "mapped-box": 3e-4, "gmsh": 1.5e-2, "implicit": 1e-6, "defaults": 5e-2}
# On triangles the initial means come from another quadrature. Across the jump that release's are
# off by up to 0.029 in a density of 1.4, and today's by 0.025.
FROM_THE_START = {**TOLERANCES, "gmsh": 3e-2, "implicit": 3e-2}
each_run = pytest.mark.parametrize("name", TOLERANCES)


def assert_same_answer(result, name, tolerances=TOLERANCES):
    with h5py.File(DATA / name / "solution.vtkhdf") as file:
        for field, values in result.fields.items():
            before = file["VTKHDF/CellData"][field][...].ravel()
            assert np.abs(values.ravel() - before).max() <= tolerances[name] * np.abs(before).max()


@each_run
def test_case_runs(rankine, name):
    assert_same_answer(rankine.run(DATA / name / "case.toml"), name, FROM_THE_START)


@each_run
@pytest.mark.parametrize("ranks", [1, 2])
def test_checkpoint_continues(rankine, name, ranks):
    result = rankine.run(DATA / name / "case.toml", {}, "--restart", DATA / name / "checkpoint.h5",
                         ranks=ranks)
    assert table(result.folder / "history.csv")[0]["step"] == 3
    assert result.summary["steps"] == 8
    assert ("scheme.smooth" in result.process.stderr) == (name == "defaults")
    assert_same_answer(result, name)


@each_run
def test_snapshot_opens(rankine, name):
    snapshot = DATA / name / "solution.vtkhdf"
    process = rankine("plot", snapshot, "--output", "picture.png")
    assert process.returncode == 0, process.stderr
    assert (rankine.folder / "picture.png").read_bytes().startswith(b"\x89PNG")
    assert rankine("diff", snapshot, snapshot).returncode == 0


LATER = ROOT / "tests" / "data" / "b79bdb3"


def test_from_that_releases_initial_means_the_implicit_case_has_its_answer(rankine):
    start = {"initial.file": str(LATER / "implicit-start.vtkhdf")}
    assert_same_answer(rankine.run(DATA / "implicit" / "case.toml", start), "implicit")


@pytest.mark.parametrize("name, tolerance", [("steady", 1e-4), ("statistics", 1e-3)])
@pytest.mark.parametrize("ranks", [1, 2])
def test_checkpoint_of_version_2_continues(rankine, name, tolerance, ranks):
    result = rankine.run(LATER / name / "case.toml", {}, "--restart",
                         LATER / name / "checkpoint.h5", ranks=ranks)
    assert table(result.folder / "history.csv")[0]["step"] == 3
    with h5py.File(LATER / name / "solution.vtkhdf") as file:
        before = {field: data[...].ravel() for field, data in file["VTKHDF/CellData"].items()}
    if name == "steady":
        before["first_order"] = np.zeros_like(before["density"])
    assert before.keys() == result.fields.keys()
    assert ("covariance_density_density" in before) == (name == "statistics")
    for field, values in result.fields.items():
        assert values.ravel() == pytest.approx(before[field], abs=tolerance), field


def test_compact_snapshot_opens_whole(rankine):
    snapshot = LATER / "compact" / "solution.vtkhdf"
    assert rankine("plot", snapshot, "--output", "picture.png").returncode == 0
    start = rankine.run(LATER / "statistics" / "case.toml",
                        {"initial.file": str(snapshot), "time.max_steps": 0})
    with h5py.File(LATER / "statistics" / "solution.vtkhdf") as file:  # the same run, in doubles
        density = file["VTKHDF/CellData/density"][...].ravel()
    assert start.fields["density"].ravel() == pytest.approx(density, rel=1e-6)
