"""The PBS scripts against stand-ins for qstat, qsub and mpirun: Debian has no PBS to start."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from conftest import ENVIRONMENT, PROGRAM, Result
from samples import contents

JOBSCRIPTS = Path(__file__).resolve().parents[3] / "jobscripts"
SMALL = {"mesh.cells": [40, 10]}
STAND_INS = {
    "qstat": r"printf '    queue = long\n    Resource_List.select = 1:ncpus=2:\n\tmpiprocs=2\n"
             r"    Resource_List.walltime = 08:09:00\n'; "
             'echo "    run_count = ${RUN_COUNT:-1}"; printf "%s" "$MORE"',
    "qsub": 'echo "qsub $RANKINE_REQUEUES $*"',
    "mpirun": 'echo "mpirun $*"; exit "$STATUS"',
}


@pytest.fixture
def run_job(tmp_path):
    for name, body in STAND_INS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "nodes").write_text("node\nnode\n")

    def run(script, **variables):
        environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "PBS_O_WORKDIR": tmp_path,
                       "PBS_NODEFILE": tmp_path / "nodes", "PBS_JOBID": "1.server",
                       "RANKINE_JOBSCRIPTS": JOBSCRIPTS, "RANKINE": "rankine", **variables}
        return subprocess.run(["bash", JOBSCRIPTS / script], env=environment, capture_output=True,
                              text=True)

    return run


def test_a_stopped_task_submits_itself_alone(run_job):
    job = run_job("riemann.pbs", STATUS="75", PBS_ARRAY_INDEX="7")
    assert job.returncode == 0
    assert "-n 2 rankine run riemann-7 --output results/riemann-7 --wall-time 29040" in job.stdout
    assert ("qsub 1 -q long -l select=1:ncpus=2:mpiprocs=2 -l walltime=08:09:00 -J 7-8:2 "
            f"{JOBSCRIPTS}/riemann.pbs") in job.stdout


def test_a_job_goes_back_through_its_routing_queue_with_all_that_it_asked_for(run_job):
    more = ["Resource_List.ncpus = 2", "Resource_List.mpiprocs = 2", "Resource_List.nodect = 1",
            "Resource_List.place = scatter:excl", "Resource_List.software = a b",
            "Resource_List.mem = 4gb", "schedselect = 1:ncpus=2:mpiprocs=2:mem=4gb",
            "Account_Name = wings", "project = lift"]
    job = run_job("double-mach.pbs", STATUS="75", PBS_O_QUEUE="route",
                  MORE="".join(f"    {line}\n" for line in more))
    assert ("qsub 1 -q route -l select=1:ncpus=2:mpiprocs=2 -l walltime=08:09:00 "
            "-l place=scatter:excl -l software=a b -A wings -P lift /") in job.stdout


def test_a_later_start_resumes(run_job, tmp_path):
    (tmp_path / "results" / "double-mach").mkdir(parents=True)
    (tmp_path / "results" / "double-mach" / "job.txt").write_text("pbs:0.server checkpoint\n")
    job = run_job("double-mach.pbs", STATUS="0", RANKINE_REQUEUES="1", RANKINE_JOB="pbs:0.server",
                  RANKINE_OPTIONS="--restart old.h5 --quiet")
    assert job.stdout.endswith("--restart --set mesh.cells=[1600,400] --quiet\n")


@pytest.mark.parametrize("count", ["1", "2"])
def test_only_a_rerun_job_takes_its_number_for_its_signature(run_job, tmp_path, count):
    (tmp_path / "results" / "double-mach").mkdir(parents=True)
    (tmp_path / "results" / "double-mach" / "job.txt").write_text("pbs:1.server checkpoint\n")
    job = run_job("double-mach.pbs", STATUS="0", RUN_COUNT=count, RANKINE_OPTIONS="--overwrite")
    assert ("--restart" in job.stdout) == (count == "2") != ("--overwrite" in job.stdout)


def test_a_copy_of_a_script_queues_itself_with_the_time_that_is_left(run_job, tmp_path):
    (tmp_path / "mine.pbs").write_text((JOBSCRIPTS / "double-mach.pbs").read_text().replace(
        "run_case ", "SECONDS=1000; env | grep RANKINE_JOB=; run_case "))
    job = run_job(tmp_path / "mine.pbs", STATUS="75", RANKINE_JOB="pbs:0.server")
    assert job.stdout.endswith(f"walltime=08:09:00 {tmp_path}/mine.pbs\n")
    assert "--wall-time 28040 --job pbs:0.server" in job.stdout and "RANKINE_JOB" not in job.stdout


@pytest.mark.parametrize("status, requeues", [(1, "0"), (75, "50")])
def test_a_failed_or_endless_job_is_not_submitted_again(run_job, status, requeues):
    job = run_job("double-mach.pbs", STATUS=str(status), RANKINE_REQUEUES=requeues)
    assert job.returncode == status and "qsub" not in job.stdout


@pytest.fixture
def real():
    mpirun = shutil.which("mpirun")
    return {**{name: value for name, value in ENVIRONMENT.items() if name != "PATH"},
            "RANKINE": PROGRAM, "RANKINE_LAUNCHER": mpirun, "RANKINE_CELLS": "40,10"}


def test_a_requeued_job_does_not_resume_an_earlier_run(run_job, rankine, real):
    old = rankine.run("double-mach", SMALL, output="results/double-mach")
    job = run_job("double-mach.pbs", **real, RANKINE_REQUEUES="1",
                  RANKINE_OPTIONS="--overwrite --set scheme.flux=hll")
    assert job.returncode == 0, job.stderr
    assert old.same_bits(rankine.run("double-mach", {**SMALL, "scheme.flux": "hll"}))


def test_a_requeued_job_leaves_a_strangers_folder_alone(run_job, rankine, real):
    folder = rankine.run("double-mach", SMALL, output="results/double-mach").folder
    (folder / "checkpoint.h5").unlink()
    before = contents(folder)
    job = run_job("double-mach.pbs", **real, RANKINE_REQUEUES="1")
    assert job.returncode == 2 and contents(folder) == before


def test_a_branch_that_is_requeued_before_its_checkpoint_branches_again(run_job, rankine, real):
    trunk = rankine.run("double-mach", {**SMALL, "time.max_steps": 5}).folder
    options = {**real, "RANKINE_OPTIONS": f"--restart {trunk}/checkpoint.h5"}
    assert run_job("double-mach.pbs", **options).returncode == 0
    folder = rankine.folder / "results" / "double-mach"
    (folder / "checkpoint.h5").unlink()  # as if the job had lost its node
    (folder / "job.txt").write_text("pbs:1.server started\n")
    job = run_job("double-mach.pbs", **options, RANKINE_REQUEUES="1")
    assert job.returncode == 0 and "resuming    at step 5," in job.stdout, job.stderr


def test_the_real_program_stops_and_finishes_in_the_next_job(run_job, rankine, real, tmp_path):
    result = Result(tmp_path / "results" / "double-mach", None)
    # The margin leaves one second of the limit, far too little for such small steps.
    first = run_job("double-mach.pbs", **real, RANKINE_MARGIN="29339",
                    RANKINE_OPTIONS="--set time.dt=1e-8")
    assert "qsub 1" in first.stdout and result.summary["status"] == "stopped", first.stderr

    steps = result.summary["steps"] + 5
    second = run_job("double-mach.pbs", **real, RANKINE_REQUEUES="1",
                     RANKINE_OPTIONS=f"--set time.dt=1e-8 --set time.max_steps={steps}")
    assert second.returncode == 0 and "qsub" not in second.stdout, second.stderr
    assert "resuming" in second.stdout
    assert result.same_bits(rankine.run("double-mach", {"mesh.cells": [40, 10], "time.dt": 1e-8,
                                                        "time.max_steps": steps}))


@pytest.mark.parametrize("second, settings", [
    ("--overwrite --set scheme.flux=hll", {"scheme.flux": "hll"}), ("--restart", {})])
def test_a_second_run_in_one_folder_does_as_it_is_asked(run_job, rankine, real, second, settings):
    (rankine.folder / "twice.pbs").write_text(f"""
        source {JOBSCRIPTS}/lib/pbs.sh
        run_case 2 run double-mach --set 'mesh.cells=[40,10]' --set time.max_steps=5
        run_case 2 run double-mach --set 'mesh.cells=[40,10]' {second}""")
    job = run_job(rankine.folder / "twice.pbs", **real)
    assert job.returncode == 0 and ("resuming" in job.stdout) == (not settings), job.stderr
    assert Result(rankine.folder / "results/run", None).same_bits(
        rankine.run("double-mach", {**SMALL, **settings}))


def test_a_requeued_study_skips_only_its_own_finished_runs(tmp_path, run_job):
    for ranks, job in (1, "1.server"), (2, "0.server"):
        folder = tmp_path / f"results/study/ranks-{ranks}"
        folder.mkdir(parents=True)
        (folder / "job.txt").write_text(f"pbs:{job} checkpoint\n")
        (folder / "summary.json").write_text('"status": "finished",\n"ns_per_cell_stage": 1')
    (tmp_path / "study.pbs").write_text(f"""
        source {JOBSCRIPTS}/lib/pbs.sh; source {JOBSCRIPTS}/lib/scaling.sh
        cells_for() {{ echo 8,8; }}; scaling_study study""")
    job = run_job(tmp_path / "study.pbs", STATUS="0", RANKINE_REQUEUES="1")
    assert "ranks-1" not in job.stdout and "ranks-2" in job.stdout, job.stderr
