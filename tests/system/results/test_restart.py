"""However a run stops, it resumes on any number of ranks to the unbroken run's answer."""
import os
import random
import shutil
import signal

import h5py
import numpy as np
import pytest

from conftest import ROOT, Result, assignments
from gmsh_meshes import make_mesh
from running import running
from samples import GAS, contents, only_message, refusal, series, table

MESHES = {"uniform": {}, "perturbed": {"mesh.perturb": 0.2},
          "unstructured": {"mesh.type": "triangles"}}
ENDLESS = {"time.end": 1e6, "output.probes": [[0.5, 0.5]]}


def assert_same_run(result, unbroken):
    assert result.same_bits(unbroken)
    assert series(result.folder)[-1][1] == series(unbroken.folder)[-1][1]
    for key in ("steps", "time", "residuals"):
        assert result.summary[key] == unbroken.summary[key]
    assert table(result.folder / "probes.csv") == table(unbroken.folder / "probes.csv")
    # Totals are summed in another order on another number of ranks.
    rows = [[list(row.values()) for row in table(run.folder / "history.csv")]
            for run in (result, unbroken)]
    np.testing.assert_allclose(*rows, rtol=1e-12, atol=1e-13)


def assert_resumes(rankine, case, settings, stopped, ranks):
    settings = {**settings, "time.max_steps": stopped.summary["steps"] + 7}
    resumed = rankine.run(case, settings, "--restart", output=stopped.folder, ranks=ranks)
    assert_same_run(resumed, rankine.run(case, settings))


@pytest.mark.parametrize("mesh", MESHES)
def test_stop_by_step_limit(rankine, mesh):
    case, settings = rankine.case(GAS), {**MESHES[mesh], **ENDLESS}
    assert_resumes(rankine, case, settings,
                   rankine.run(case, {**settings, "time.max_steps": 5}, ranks=2), ranks=3)


@pytest.mark.parametrize("mesh", MESHES)
def test_stop_by_wall_time(rankine, mesh):
    case, settings = rankine.case(GAS), {**MESHES[mesh], **ENDLESS}
    stopped = rankine.run(case, settings, "--wall-time", "0:00:0.6", ranks=3, status=75)
    assert stopped.summary["status"] == "stopped" and "wall time" in stopped.process.stdout
    assert_resumes(rankine, case, settings, stopped, ranks=1)


@pytest.mark.parametrize("name, mesh, rank", [
    ("SIGUSR1", "uniform", 2), ("SIGTERM", "perturbed", 1), ("SIGINT", "unstructured", 0)])
def test_stop_by_a_signal_at_one_rank(rankine, name, mesh, rank):
    case, settings, folder = rankine.case(GAS), {**MESHES[mesh], **ENDLESS}, rankine.folder / "out"
    with running(case, settings, folder, ranks=3) as run:
        run.wait_for(folder / "solution_0000.vtkhdf")
        os.kill(run.ranks()[rank], signal.Signals[name])
        stopped = Result(folder, run.end())
    assert stopped.process.returncode == 75 and stopped.summary["status"] == "stopped"
    assert_resumes(rankine, case, settings, stopped, ranks=2)


@pytest.mark.parametrize("case, settings", [
    ("sod", {"mesh.cells": [31], "scheme.method": "finite-difference"}),
    ("explosion-3d", {"mesh.cells": [10, 7, 6]}),
    ("forward-step", {"mesh.cells": [30, 10]}),
    ("rotation", {"mesh.cells": [9, 9]})])
def test_other_schemes_resume(rankine, case, settings):
    rankine.run(case, {**settings, "time.max_steps": 3}, output="out", ranks=3)
    settings = {**settings, "time.max_steps": 6}
    resumed = rankine.run(case, settings, "--restart", output="out", ranks=2)
    assert resumed.same_bits(rankine.run(case, settings))


@pytest.mark.parametrize("mesh", ["uniform", "unstructured"])
def test_an_implicit_run_resumes_to_its_tolerance(rankine, mesh):
    case = rankine.case(GAS)
    settings = {**MESHES[mesh], "time.integrator": "dirk-l3", "time.dt": 0.02,
                "time.tolerance": 1e-8}
    rankine.run(case, {**settings, "time.max_steps": 2}, output="out", ranks=2)
    resumed = rankine.run(case, settings, "--restart", output="out", ranks=3)
    for name, field in rankine.run(case, settings).fields.items():
        np.testing.assert_allclose(resumed.fields[name], field, atol=1e-7, rtol=0)


def test_the_series_has_no_gap_or_repeat_over_many_stops(rankine):
    case, settings = rankine.case(GAS), {"output.snapshots": 3, "output.probes": [[0.5, 0.5]]}
    unbroken = rankine.run(case, {**settings, "time.end": 0.06})
    settings["time.end"] = 0.06
    rankine.run(case, settings, "--wall-time", "0", output="out", status=75)
    for _ in range(unbroken.summary["steps"] - 2):
        rankine.run(case, settings, "--wall-time", "0", "--restart", output="out", status=75)
    for _ in range(2):  # The second finds nothing left to do.
        resumed = rankine.run(case, settings, "--restart", output="out")
        assert_same_run(resumed, unbroken)
        assert series(resumed.folder) == series(unbroken.folder)


def test_time_limits_and_output_may_change(rankine):
    case = rankine.case(GAS)
    rankine.run(case, {"output.probes": [[0.5, 0.5]]}, output="out")
    result = rankine.run(case, {"time.end": 0.2, "output.snapshots": 4,
                                "output.probes": [[0.5, 0.5], [1, 1]]}, "--restart", output="out")
    assert [time for _, time in series(result.folder)] == pytest.approx([0, 0.1, 0.15, 0.2])
    assert table(result.folder / "probes.csv")[0]["time"] == 0.1
    assert table(next(result.folder.glob("probes.before-*.csv")))[0]["time"] == 0


def test_a_restart_names_the_other_keys_that_changed(rankine):
    rankine.run("sod", {"time.max_steps": 2}, output="out")
    same = rankine.run("sod", {"time.max_steps": 4}, "--restart", output="out")
    assert same.process.stderr == ""
    other = rankine.run("sod", {"scheme.flux": "hll", "boundary.ends.type": "wall"}, "--restart",
                        output="out", ranks=2)
    assert other.process.stderr == (
        "rankine: resuming with other values of boundary.ends.type, scheme.flux\n")


def test_a_restart_in_another_folder_mixes_no_runs(rankine):
    case = rankine.case(GAS)
    first = rankine.run(case)
    before = contents(first.folder)
    rankine.run("sod", {"output.snapshots": 3}, output="other")
    arguments = ["--restart", first.folder / "checkpoint.h5"]
    assert "--overwrite" in refusal(rankine, case, "--output", "other", *arguments)
    moved = rankine.run(case, {}, *arguments, "--overwrite", output="other")
    assert series(moved.folder) == [("solution_0001.vtkhdf", 0.1)] and moved.same_bits(first)
    assert contents(first.folder) == before


@pytest.mark.parametrize("change, words", [
    ({"mesh.cells": [10, 13]}, "mesh.cells was [13, 10] and is [10, 13]"),
    ({"mesh.upper": [1.3, 2]}, "mesh.upper was"),
    ({"mesh.type": "polygons"}, 'mesh.type was "box"'),
    ({"mesh.map": ["x", "2*y"]}, "vertices have moved"),
    ({"boundary.rest.on": "right", "boundary.top.type": "periodic"}, "mesh.periodic was"),
    ({"equation.gamma": 1.6}, "equation.gamma was 1.4 and is 1.6")])
def test_a_changed_mesh_or_equation_is_refused(rankine, change, words):
    case = rankine.case(GAS)
    folder = rankine.run(case).folder
    before = contents(folder)
    assert words in refusal(rankine, case, "--output", folder, "--restart", *assignments(change),
                            ranks=2)
    assert contents(folder) == before


def test_an_equation_changed_through_a_definition_is_refused(rankine):
    settings = {"equation.velocity": ["speed"], "define.speed": "2*half", "define.half": 0.5}
    folder = rankine.run("sine-wave", settings).folder
    assert "define.half was 0.5 and is 1" in refusal(
        rankine, "sine-wave", "--output", folder, "--restart",
        *assignments({**settings, "define.half": 1}))


def flip_bit(path, dataset):
    with h5py.File(path) as file:
        place = file[dataset].id.get_offset() + file[dataset].id.get_storage_size() // 2
    data = bytearray(path.read_bytes())
    data[place] ^= 1
    path.write_bytes(data)


def swap_cells(path):
    with h5py.File(path, "r+") as file:
        file["state"][:2] = file["state"][:2][::-1]


DAMAGE = {
    "cut off": lambda path: os.truncate(path, path.stat().st_size - 1),
    "empty": lambda path: os.truncate(path, 0),
    "missing": lambda path: path.unlink(),
    "a bit of the state": lambda path: flip_bit(path, "state"),
    "a bit of the description": lambda path: flip_bit(path, "description"),
    "two cells swapped": swap_cells,
}
EVERY_STEP = {"output.checkpoint_minutes": 1e-9, "output.snapshots": 4,
              "output.probes": [[0.5, 0.5]]}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_checkpoint_gives_way_to_the_previous_one(rankine, damage):
    case = rankine.case(GAS)
    unbroken = rankine.run(case, EVERY_STEP)
    for copy in ("one", "both"):
        shutil.copytree(unbroken.folder, rankine.folder / copy)
        DAMAGE[damage](rankine.folder / copy / "checkpoint.h5")
    resumed = rankine.run(case, EVERY_STEP, "--restart", output="one", ranks=3)
    assert "Resuming from the previous checkpoint" in only_message(resumed.process)
    assert_same_run(resumed, unbroken)
    assert series(resumed.folder) == series(unbroken.folder)

    DAMAGE[damage](rankine.folder / "both" / "checkpoint.previous.h5")
    message = refusal(rankine, case, "--output", "both", "--restart", ranks=3)
    assert "checkpoint.h5" in message and "checkpoint.previous.h5" in message


def test_no_altered_header_byte_changes_the_answer(rankine):
    case = rankine.case(GAS)
    unbroken = rankine.run(case)
    path = rankine.run(case, {"time.max_steps": 2}).folder / "checkpoint.h5"
    sound = path.read_bytes()
    for place in random.Random(1).sample(range(1000), 10):
        path.write_bytes(sound[:place] + bytes([sound[place] ^ 0x55]) + sound[place + 1:])
        process = rankine("run", case, "--restart", path, "--output", f"at{place}", timeout=60)
        if process.returncode == 0:  # The byte was padding.
            assert Result(rankine.folder / f"at{place}", process).same_bits(unbroken)
        else:
            assert process.returncode == 2 and "damaged" in only_message(process)


def test_a_checkpoint_of_a_later_format_is_refused(rankine):
    folder = rankine.run("sine-wave").folder
    with h5py.File(folder / "checkpoint.h5", "r+") as file:
        file.attrs["format"] = 4
    assert "later version" in refusal(rankine, "sine-wave", "--output", folder, "--restart")


def test_a_checkpoint_of_format_1_resumes(rankine):
    """The file is the case after `--set time.max_steps=4`. It must never be made anew."""
    data = ROOT / "tests" / "data"
    resumed = rankine.run(data / "format-1.toml", {}, "--restart", data / "format-1.h5", ranks=2)
    assert table(resumed.folder / "history.csv")[0]["step"] == 4
    assert resumed.summary["steps"] == 10
    for name, field in rankine.run(data / "format-1.toml").fields.items():
        np.testing.assert_allclose(resumed.fields[name], field, rtol=1e-10)


def test_a_checkpoint_of_format_2_resumes(rankine):
    """The same with `--set output.average_from=0`."""
    case, settings = ROOT / "tests" / "data" / "format-1.toml", {"output.average_from": 0}
    resumed = rankine.run(case, settings, "--restart", case.with_name("format-2.h5"))
    for name, values in rankine.run(case, settings).fields.items():
        assert resumed.fields[name] == pytest.approx(values, abs=1e-10)


def test_a_checkpoint_of_format_3_resumes(rankine):
    case = ROOT / "tests" / "data" / "format-1.toml"
    settings = {"output.average_from": 0, "output.average_over": ["x"]}
    resumed, whole = (rankine.run(case, settings, *more)
                      for more in (["--restart", case.with_name("format-3.h5")], []))
    own, wanted = (table(max(run.folder.glob("profile_*.csv"))) for run in (resumed, whole))
    assert len(own) == 4 and own == [pytest.approx(row, abs=1e-10) for row in wanted]


def test_other_curves_between_the_same_vertices_are_refused(rankine):
    disc = """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; MeshSize{:} = 0.4;
              Physical Curve("rim") = {1}; Physical Surface("inside") = {1};"""
    case = rankine.case("""
        equation.name = "burgers"
        mesh.file = "mesh.msh"
        initial.u = "x"
        boundary.all = {on = "*", type = "outflow"}
        time.max_steps = 1""")
    make_mesh(rankine.folder, disc, "-2")
    rankine.run(case, output="a")
    make_mesh(rankine.folder, disc, "-2", "-order", "2")
    assert "edges bend" in refusal(rankine, case, "--output", "a", "--restart", ranks=2)


def test_a_run_that_replaces_its_start_has_a_checkpoint_at_once(rankine):
    case = rankine.case(GAS)
    trunk = rankine.run(case, output="a")
    unbroken = rankine.run(case, {"initial.file": "a"})
    rankine.run(case, {"initial.file": "a"}, "--overwrite", output="a")
    (trunk.folder / "checkpoint.previous.h5").replace(trunk.folder / "checkpoint.h5")
    resumed = rankine.run(case, {"initial.file": "a"}, "--restart", output="a")
    assert "at step 0," in resumed.process.stdout and resumed.same_bits(unbroken)
