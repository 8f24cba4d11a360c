"""What release 94bee37 wrote opens, and goes on to the answer that release gave.

tests/data/README.md says how the files were made.
"""
import h5py
import numpy as np
import pytest

from conftest import ROOT
from samples import table

DATA = ROOT / "tests" / "data" / "94bee37"
# Only a case that names its scheme and scales is promised the same answer.
TOLERANCES = {"box": 1e-10, "mapped-box": 1e-7, "gmsh": 1e-6, "implicit": 1e-6, "defaults": 5e-2}
each_run = pytest.mark.parametrize("name", TOLERANCES)


def assert_same_answer(result, name):
    with h5py.File(DATA / name / "solution.vtkhdf") as file:
        for field, values in result.fields.items():
            before = file["VTKHDF/CellData"][field][...].ravel()
            assert np.abs(values.ravel() - before).max() <= TOLERANCES[name] * np.abs(before).max()


@each_run
def test_case_runs(rankine, name):
    assert_same_answer(rankine.run(DATA / name / "case.toml"), name)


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
