"""The shipped job scripts under a real Slurm. The variable RANKINE names the program."""

import csv
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from private_slurm import Unavailable, private_slurm, wait_until
from samples import contents

ROOT = Path(__file__).resolve().parents[3]
RANKINE = str(Path(os.environ.get("RANKINE", ROOT / "build" / "rankine")).resolve())
MPI_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none", "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo",
}


@pytest.fixture(scope="module")
def slurm():
    try:
        with private_slurm() as cluster:
            cluster.environment.update(MPI_SETTINGS, RANKINE=RANKINE)
            yield cluster
    except Unavailable as reason:
        pytest.skip(f"Slurm cannot be started: {reason}")


class Project:
    """A user's copy of the job scripts, in a folder with spaces in its name."""

    def __init__(self, slurm, folder):
        self.slurm, self.folder, self.results = slurm, folder, folder / "my results"
        shutil.copytree(ROOT / "jobscripts", folder / "jobscripts")

    def submit(self, *command, **settings):
        environment = {**self.slurm.environment, "RANKINE_RESULTS": self.results.name,
                       **{f"RANKINE_{name.upper()}": value for name, value in settings.items()}}
        return subprocess.check_output(command, cwd=self.folder, env=environment,
                                       text=True).split()[-1]

    def sbatch(self, *arguments, **settings):
        return self.submit("sbatch", "--ntasks=2", *arguments, **settings)

    def logs(self):
        return "".join(log.read_text() for log in self.folder.glob("*.log"))

    def await_end(self, job):
        """The job's state, and how often it was queued again."""
        assert wait_until(self.slurm.is_empty, 120), self.logs()
        return self.slurm.job(job, "State"), int(self.slurm.job(job, "RestartCnt"))

    def end_after_failed_launch(self, *options):
        """The last state of a job that Slurm queues again before it has run anything."""
        script = self.folder / "jobscripts" / "double-mach.slurm"
        script.write_text(script.read_text().replace(
            "run_case ", '((${SLURM_RESTART_COUNT:-0})) || { queue_again; sleep 60; }\nrun_case '))
        job = self.sbatch(script, *options, cells="40,10")
        wait_until(lambda: self.slurm.job(job, "RestartCnt") != "0" or self.slurm.is_empty(), 60)
        self.slurm.ask("scontrol", "update", f"JobId={job}", "TimeLimit=10")
        state, requeues = self.await_end(job)
        assert requeues == 1, self.logs()
        return state

    def run_by_hand(self, run, *options):
        subprocess.run([RANKINE, "run", "double-mach", "--set", "mesh.cells=[40,10]", *options,
                        "--output", self.results / run], env=self.slurm.environment, check=True)
        return self.results / run

    def assert_same_bits(self, run, folder):
        subprocess.run([RANKINE, "diff", self.results / run, folder], env=self.slurm.environment,
                       check=True)

    def summary(self, run):
        return json.loads((self.results / run / "summary.json").read_text())


@pytest.fixture
def project(slurm, tmp_path):
    yield Project(slurm, tmp_path / "my project")
    slurm.cancel_all()


def run_unbroken(slurm, folder):
    """Finds a size that takes this machine a few seconds, and leaves its result in the folder."""
    rows = 40
    while True:
        cells = f"{4 * rows},{rows}"
        subprocess.run([RANKINE, "run", "double-mach", "--set", f"mesh.cells=[{cells}]", "--quiet",
                        "--output", folder, "--overwrite"], env=slurm.environment, check=True)
        seconds = json.loads((folder / "summary.json").read_text())["seconds"]["stepping"]
        if seconds > 4:
            return cells
        rows = round(rows * (6 / seconds) ** (1 / 3))


def test_a_job_stops_requeues_and_ends_with_the_same_bits(slurm, project, tmp_path):
    cells = run_unbroken(slurm, tmp_path / "unbroken")
    # The margin leaves one second of the minute. Later starts must not repeat --overwrite.
    job = project.sbatch("--time=1", "jobscripts/double-mach.slurm", "--overwrite",
                         cells=cells, margin="59")
    wait_until(lambda: slurm.job(job, "RestartCnt") != "0" or slurm.is_empty(), 60)
    assert slurm.job(job, "RestartCnt") == "1", project.logs()
    assert project.summary("double-mach")["status"] == "stopped"

    slurm.ask("scontrol", "update", f"JobId={job}", "TimeLimit=10")
    assert project.await_end(job) == ("COMPLETED", 1), project.logs()
    assert project.summary("double-mach")["status"] == "finished"
    project.assert_same_bits("double-mach", tmp_path / "unbroken")


def test_a_job_that_was_requeued_before_it_ran_starts_anew(project):
    project.run_by_hand("double-mach")
    assert project.end_after_failed_launch("--overwrite", "--set", "scheme.flux=hll") == "COMPLETED"
    project.assert_same_bits("double-mach", project.run_by_hand("hll", "--set", "scheme.flux=hll"))


def test_such_a_job_branches_from_the_checkpoint_that_it_names(project):
    trunk = project.run_by_hand("trunk", "--set", "time.max_steps=5") / "checkpoint.h5"
    assert project.end_after_failed_launch("--restart", trunk) == "COMPLETED"
    assert "resuming    at step 5," in project.logs()


def test_such_a_job_leaves_a_strangers_folder_alone(project):
    folder = project.run_by_hand("double-mach")
    (folder / "checkpoint.h5").unlink()
    before = contents(folder)
    assert project.end_after_failed_launch() == "FAILED"
    assert contents(folder) == before


def test_a_job_does_not_resume_an_earlier_one_of_its_number(slurm, project):
    job = project.sbatch("--hold", "jobscripts/double-mach.slurm", "--overwrite", "--set",
                         "scheme.flux=hll", cells="40,10")
    project.run_by_hand("double-mach", "--job", f"slurm:test:{job}")
    slurm.ask("scontrol", "release", job)
    assert project.await_end(job) == ("COMPLETED", 0), project.logs()
    project.assert_same_bits("double-mach", project.run_by_hand("hll", "--set", "scheme.flux=hll"))


def test_a_failed_job_is_not_requeued(project):
    job = project.sbatch("jobscripts/double-mach.slurm", "--set", "scheme.flux=unknown")
    assert project.await_end(job) == ("FAILED", 0), project.logs()
    assert "failed with status 2" in project.logs()


def test_srun_starts_one_run_or_none(project):
    """With no way to join its ranks, either MPI or Rankine refuses."""
    for option, state in ("none", "FAILED"), ("pmix", "COMPLETED"):
        assert not (project.results / "double-mach").exists()
        job = project.sbatch("jobscripts/double-mach.slurm", cells="40,10",
                             launcher=f"srun --mpi={option}")
        assert project.await_end(job) == (state, 0), project.logs()
    assert project.summary("double-mach")["ranks"] == 2


def test_a_cancelled_job_is_not_requeued(slurm, project):
    job = project.sbatch("jobscripts/double-mach.slurm", cells="800,200")
    first_snapshot = project.results / "double-mach" / "solution_0000.vtkhdf"
    assert wait_until(first_snapshot.exists, 60), project.logs()
    slurm.ask("scancel", job)
    assert project.await_end(job) == ("CANCELLED", 0), project.logs()


def test_the_array_runs_one_configuration_in_each_task(project):
    job = project.submit("jobscripts/submit.sh", "riemann.slurm", "--ntasks=1", "--array=3,19",
                         cells="32,32", queue="test")
    for task in (3, 19):
        assert project.await_end(f"{job}_{task}") == ("COMPLETED", 0), project.logs()
        assert project.summary(f"riemann-{task}")["status"] == "finished"


@pytest.mark.parametrize("study, cells", [("strong-scaling", [768, 768]),
                                          ("weak-scaling", [768, 1536])])
def test_a_scaling_study_leaves_a_table(project, study, cells):
    job = project.sbatch(f"jobscripts/{study}.slurm", cells="24,32", steps="3")
    assert project.await_end(job) == ("COMPLETED", 0), project.logs()
    rows = list(csv.DictReader((project.results / study / "scaling.csv").read_text().splitlines()))
    assert [(int(row["ranks"]), int(row["cells"])) for row in rows] == list(zip([1, 2], cells))
    assert float(rows[0]["efficiency"]) == 1
