"""Kills, full disks and bad states: every rank ends, and nothing is lost."""
import os
import random
import re
import resource
import signal
import subprocess
import time

import numpy as np
import pytest

from conftest import assignments
from running import running
from samples import GAS, only_message, series, table

KILLS = int(os.environ.get("RANKINE_KILLS", 10))


def test_runs_killed_at_random_moments_resume(rankine):
    case = rankine.case(GAS)
    settings = {"time.end": 0.5, "output.snapshots": 8}
    # With a checkpoint at each step, most of a run's time goes to writing.
    writing = {**settings, "output.checkpoint_minutes": 1e-9}
    unbroken = rankine.run(case, writing)
    seconds = unbroken.summary["seconds"]
    moments, interrupted, in_writes = random.Random(7), 0, 0
    for kill in range(KILLS):
        folder = rankine.folder / f"killed{kill}"
        with running(case, writing, folder, ranks=1 + kill % 2) as run:
            run.wait_for(folder / "case.toml")
            time.sleep(moments.uniform(0, 0.9) * (seconds["total"] - seconds["setup"]))
            run.kill()
            run.end()
        if not any(folder.glob("checkpoint*.h5")):
            rankine.run(case, settings, "--restart", output=folder, status=2)
            continue
        interrupted += not (folder / "summary.json").exists()
        in_writes += (folder / "checkpoint.h5.part").exists()
        resumed = rankine.run(case, settings, "--restart", output=folder, ranks=1 + kill % 3)
        assert resumed.same_bits(unbroken)
        assert series(folder) == series(unbroken.folder)
        assert ([(row["step"], row["time"]) for row in table(folder / "history.csv")] ==
                [(row["step"], row["time"]) for row in table(unbroken.folder / "history.csv")])
        assert not any(folder.glob("*.part"))
    print(f"{KILLS} kills: {interrupted} resumed from mid-run, {in_writes} in a checkpoint write")
    assert interrupted > 0


def test_the_death_of_one_rank_ends_the_job(rankine):
    folder = rankine.folder / "out"
    with running(rankine.case(GAS), {"time.end": 1e6}, folder, ranks=3) as run:
        run.wait_for(folder / "solution_0000.vtkhdf")
        os.kill(run.ranks()[-1], signal.SIGKILL)
        assert run.end(timeout=10).returncode not in (0, 75)


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = subprocess.run(["mount", "-t", "tmpfs", "-o", "size=400k", "tmpfs", disk],
                           capture_output=True, text=True, check=False)
    if mount.returncode != 0:
        pytest.skip(f"a tmpfs cannot be mounted: {mount.stderr}")
    yield disk
    subprocess.run(["umount", disk], check=True)


# Each makes another file the one that cannot be written.
WRITERS = {"solution_": {"output.snapshots": 1000}, "checkpoint.h5": {"output.snapshots": 0},
           "history.csv": {"output.snapshots": 0, "time.end": 1e6}}


def assert_fails_and_resumes(rankine, folder, name, fail, mend=lambda: None):
    case = rankine.case(GAS)
    rankine.run(case, {"time.max_steps": 2}, output=folder)
    checkpoint = (folder / "checkpoint.h5").read_bytes()
    process = fail("run", case, *assignments(WRITERS[name]), "--output", folder, "--restart")
    assert process.returncode == 1, process.stderr
    assert f"{folder}/{name}" in only_message(process)
    assert (folder / "checkpoint.h5").read_bytes() == checkpoint
    assert not any(folder.glob("*.part"))
    mend()
    resumed = rankine.run(case, {}, "--restart", output=folder)
    assert resumed.same_bits(rankine.run(case))
    assert len(table(folder / "history.csv")) == resumed.summary["steps"] + 1


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", WRITERS)
def test_a_full_disk(rankine, small_disk, name, ranks):
    filler = small_disk / "filler"

    def fail(*arguments):
        space = os.statvfs(small_disk)
        filler.write_bytes(bytes(space.f_bavail * space.f_frsize - 12288))
        return rankine(*arguments, ranks=ranks, timeout=60)

    assert_fails_and_resumes(rankine, small_disk / "out", name, fail, filler.unlink)


@pytest.mark.parametrize("name", WRITERS)
def test_a_limit_on_file_size(rankine, name):
    def fail(*arguments):
        return rankine(*arguments, timeout=60,
                       preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000)))

    assert_fails_and_resumes(rankine, rankine.folder / "out", name, fail)


def test_a_read_only_folder(rankine, small_disk):
    case = rankine.case(GAS)
    folder = rankine.run(case, {"time.max_steps": 2}, output=small_disk / "out").folder
    subprocess.run(["mount", "-o", "remount,ro", small_disk], check=True)
    failed = rankine.run(case, {}, "--restart", output=folder, ranks=3, status=1)
    assert f"cannot write {folder}/" in only_message(failed.process)
    assert rankine.run(case, {}, "--restart", folder).same_bits(rankine.run(case))


def test_a_method_of_petsc_goes_on_after_a_failed_step(rankine):
    """Dormand and Prince's reuses its last rate, which after such a step is not a number."""
    dormand_prince = ["-ts_type", "rk", "-ts_rk_type", "5dp"]
    summary = rankine.run("sod", {"time.cfl": 5}, "--", *dormand_prince).summary
    assert summary["rejected_steps"] > 0 and summary["status"] == "finished"


def test_a_folder_that_cannot_be_made(rankine):
    case = rankine.case(GAS)
    failed = rankine.run(case, output=case / "out", ranks=3, status=1)
    assert f"{case}/out" in only_message(failed.process)


@pytest.mark.parametrize("settings", [{}, {"mesh.type": "triangles"},
                                      {"scheme.method": "finite-difference"},
                                      {"time.integrator": "dirk-ssp23"}],
                         ids=["box", "triangles", "differences", "implicit"])
def test_a_nan_in_the_far_corner_ends_all_ranks(rankine, settings):
    """On a box, that corner is the last rank's."""
    start = time.monotonic()
    result = rankine.run(rankine.case(GAS), {
        **settings, "source.energy": "t > 0.03 && x > 1.2 && y > 0.9 ? sqrt(-1) : 0"},
        ranks=3, status=1)
    assert time.monotonic() - start < 20
    message = only_message(result.process)
    found = re.search(r"step (\d+) failed at t = (\S+),.* pressure is not a number.* "
                      r"in cell \d+ at \((\S+), (\S+)\)", message)
    assert found and "source.energy is not a number" in message, message
    step, when, x, y = map(float, found.groups())
    assert step == result.summary["steps"] + 1 and when == pytest.approx(0.03, abs=2e-3)
    assert x > 1.2 and y > 0.9
    assert result.summary["status"] == "failed" and str(result.snapshot) in message
    assert series(result.folder)[-1][1] == pytest.approx(when)
    assert all(np.isfinite(field).all() for field in result.fields.values())


@pytest.mark.parametrize("settings", [{}, {"mesh.perturb": 0.2}, {"mesh.type": "triangles"}],
                         ids=["uniform", "perturbed", "unstructured"])
def test_sixteen_ranks_give_the_bits_of_one(rankine, settings):
    case, settings = rankine.case(GAS), {**settings, "mesh.cells": [17, 14]}
    assert rankine.run(case, settings, ranks=16).same_bits(rankine.run(case, settings))
