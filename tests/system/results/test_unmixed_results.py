"""A folder holds one run, and a column one quantity."""
import os
import resource
import signal
import subprocess
import threading
import time

import pytest

from conftest import ENVIRONMENT, PROGRAM, Result, assignments
from running import running
from samples import GAS, contents, only_message, refusal, series, table

ENDLESS = {"time.end": 1e6}


@pytest.mark.parametrize("option, ranks", [("--overwrite", 1), ("--restart", 2)])
def test_a_live_run_keeps_its_folder_and_a_killed_one_does_not(rankine, option, ranks):
    case, folder = rankine.case(GAS), rankine.folder / "out"
    with running(case, {**ENDLESS, "output.checkpoint_minutes": 1e-3}, folder, 1) as run:
        run.wait_for(folder / "checkpoint.previous.h5")
        os.kill(run.process.pid, signal.SIGSTOP)
        os.waitid(os.P_PID, run.process.pid, os.WSTOPPED)
        before = contents(folder)
        message = refusal(rankine, case, "--output", folder, option, ranks=ranks)
        assert f"process {run.process.pid} on" in message and contents(folder) == before
        run.kill()
        os.waitid(os.P_PID, run.process.pid, os.WEXITED | os.WNOWAIT)  # and stays a zombie
        rankine.run(case, {}, option, output="out", ranks=ranks)
    assert not any(folder.glob("running.*"))


def test_of_runs_that_start_together_one_gets_the_folder(rankine):
    command = [PROGRAM, "run", rankine.case(GAS), *assignments(ENDLESS), "--output", "out",
               "--overwrite", "--wall-time", "60", "--quiet"]
    runs = [subprocess.Popen(command, cwd=rankine.folder, env=ENVIRONMENT) for _ in range(4)]
    while sum(run.poll() is None for run in runs) > 1:
        time.sleep(0.05)
    for run in runs:
        run.terminate()
    assert sorted(run.wait() for run in runs) == [2, 2, 2, 75]


def test_a_run_on_another_machine_lives_while_it_renews_its_claim(rankine):
    case, claim = rankine.case(GAS), rankine.folder / "out" / "running.node7.12.00000000.00000000"
    claim.parent.mkdir()
    claim.touch()
    done = threading.Event()

    def renew():
        while not done.wait(0.1):
            claim.touch()

    heart = threading.Thread(target=renew)
    heart.start()
    try:
        assert "process 12 on node7" in refusal(rankine, case, "--output", "out")
    finally:
        done.set()
        heart.join()
    os.utime(claim, (0, time.time() - 59))
    rankine.run(case, output="out")
    assert not claim.exists()


def test_a_run_renews_its_claim_and_ends_once_that_is_taken(rankine):
    folder = rankine.folder / "out"
    with running(rankine.case(GAS), ENDLESS, folder, 2) as run:
        run.wait_for(folder / "solution_0000.vtkhdf")
        (claim,) = folder.glob("running.*")
        os.utime(claim, (0, 0))
        while claim.stat().st_mtime == 0:
            assert run.process.poll() is None
            time.sleep(0.05)
        claim.unlink()
        assert "another run has taken it" in only_message(run.end())
    assert not (folder / "checkpoint.h5").exists() and not (folder / "summary.json").exists()


MEASURED = {"define.spot": 0.3, "define.weight": 1, "output.probes": [["spot", 0.5]],
            "integrals.heat": "weight*pressure", "output.surfaces": ["bottom", "lid"],
            "reference.density": 1, "reference.velocity": [0.5, 0],
            "reference.pressure": 1, "boundary.lid.on": "top", "boundary.lid.type": "wall",
            "boundary.lid.where": "x < 0.5"}
CHANGES = [({"output.probes": [[0.9, 0.5]]}, "probes"), ({"define.spot": 0.9}, "probes"),
           ({"integrals.heat": "density"}, "history"), ({"define.weight": 2}, "history"),
           ({"reference.area": 2}, "forces"), ({"reference.velocity": [0.5, 0.1]}, "forces"),
           ({"boundary.lid.where": "x < 1"}, "forces"),
           ({"scheme.flux": "hll", "output.snapshots": 3, "initial.density": 2}, None)]


@pytest.mark.parametrize("change, moved", CHANGES, ids=str)
def test_a_restart_that_redefines_a_column_starts_its_table_anew(rankine, change, moved):
    case = rankine.case(GAS)
    rankine.run(case, {**MEASURED, "time.max_steps": 2}, output="out")
    folder = rankine.run(case, {**MEASURED, **change}, "--restart", output="out").folder
    for name in "probes", "history", "forces":
        assert table(folder / f"{name}.csv")[0]["step"] == (2 if name == moved else 0)
    if moved:
        assert [row["step"] for row in table(folder / f"{moved}.before-2.csv")] == [0, 1]
    rankine.run(case, {}, "--overwrite", output="out")
    assert not any(folder.glob("*.before-*"))


def test_a_history_that_cannot_grow_leaves_a_checkpoint(rankine):
    case, folder = rankine.case(GAS), rankine.folder / "out"
    with running(case, ENDLESS, folder, 1) as run:
        run.wait_for(folder / "history.csv")  # MPI may need large files to start.
        limit = (folder / "history.csv").stat().st_size + 60000
        resource.prlimit(run.process.pid, resource.RLIMIT_FSIZE, (limit, limit))
        failed = Result(folder, run.end())
    assert failed.process.returncode == 1
    steps, message = failed.summary["steps"], only_message(failed.process)
    assert "history.csv" in message and f"checkpoint has step {steps}" in message and steps > 100
    settings = {**ENDLESS, "time.max_steps": steps + 3}
    resumed = rankine.run(case, settings, "--restart", output="out")
    assert f"resuming    at step {steps}," in resumed.process.stdout
    assert resumed.same_bits(rankine.run(case, settings))
    assert "history.csv lacks the steps" in resumed.process.stderr


def test_a_snapshot_that_cannot_be_written_is_made_up_for(rankine):
    case, settings = rankine.case(GAS), {"output.snapshots": 4}
    settings["output.lines"] = [[[0, 0.5], [1.3, 0.5]]]
    folder = rankine.folder / "out"
    (folder / "line_0_0002.csv.part" / "in the way").mkdir(parents=True)
    failed = rankine.run(case, settings, output="out", status=1)
    assert "line_0_0002.csv" in only_message(failed.process) and failed.summary["time"] == 0.05
    rankine.run(case, settings, "--restart", output="out", status=1)
    (folder / "line_0_0002.csv.part").rename(folder / "aside")
    rankine.run(case, settings, "--restart", output="out")
    assert series(folder) == series(rankine.run(case, settings).folder)


def test_what_a_snapshot_writes_does_not_grow_with_their_number(rankine):
    def written(count):
        """The kernel adds the bytes of a child that has ended to its parent's."""
        def so_far():
            with open("/proc/self/io") as counts:
                return int(counts.read().split("wchar:")[1].split()[0])

        before = so_far()
        result = rankine.run("sod", {"mesh.cells": [10], "output.snapshots": count})
        assert [when for _, when in series(result.folder)] == pytest.approx(
            [0.2 * k / count for k in range(count + 1)])
        return so_far() - before

    assert written(400) <= 10 * written(40)


def test_the_folder_of_a_killed_run_is_no_silent_start(rankine):
    case, folder = rankine.case(GAS), rankine.folder / "killed"
    with running(case, ENDLESS, folder, 1) as run:
        run.wait_for(folder / "solution_0000.vtkhdf")
    assert "only its initial state" in rankine.run(case, {"initial.file": "killed"}).process.stderr
    rankine.run(case, output="whole")
    assert rankine.run(case, {"initial.file": "whole"}).process.stderr == ""


@pytest.mark.parametrize("settings, words", [
    ({"mesh.upper": [1e300, 1e300]}, "range of numbers"),
    ({"mesh.upper": [1e-300, 1e-300]}, "range of numbers"),
    ({"mesh.upper": [1e150, 1e150], "initial.density": 1e100, "initial.velocity": [0, 0]},
     "range of numbers"),
    ({"time.dt": 1e-300}, "too short to change anything"),
    ({"time.cfl": 1e-300}, "too short to change anything")], ids=str)
def test_numbers_beyond_reach_are_refused(rankine, settings, words):
    assert words in refusal(rankine, rankine.case(GAS), *assignments(settings))


def test_a_result_that_overflows_gets_a_warning(rankine):
    result = rankine.run(rankine.case(GAS), {"integrals.huge": "1e308*(1 + density)"})
    assert "integrals/huge is beyond the range" in result.process.stderr


def test_a_run_that_would_take_years_says_so(rankine):
    checked = rankine("check", rankine.case(GAS), "--set", "time.dt=1e-14")
    assert checked.returncode == 0 and "1e+13 steps" in checked.stderr
