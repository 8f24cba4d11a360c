"""Clusters that lack something: a graph partitioner, our launcher, file locks or x264."""
import os
import pathlib
import shutil
import subprocess
import sys

import pytest

from conftest import ENVIRONMENT, PROGRAM, ROOT
from gmsh_meshes import CUBE, SQUARE, make_mesh
from samples import GAS, only_message

BLAST = """
    equation.name = "euler"
    mesh.file = "mesh.msh"
    initial = { density = 1, pressure = "x < 0.3 ? 3 : 1" }
    boundary.all = { on = "*", type = "wall" }
    scheme.order = 3
    time.max_steps = 2
"""
GRADED = SQUARE.replace("0, 0, 0, 0.15", "0, 0, 0, 0.002").replace("0.15", "0.03")
ODD = {"LD_PRELOAD": str(pathlib.Path(PROGRAM).parent / "tests" / "libodd_file_system.so")}


@pytest.mark.parametrize("geometry, option, ranks", [
    (GRADED, "-2", 8), (GRADED, "-2", 3), (CUBE.replace("0.4", "0.14"), "-3", 5)],
    ids=["8", "3", "3D"])
def test_with_no_graph_partitioner_the_halo_stays_small(rankine, geometry, option, ranks):
    make_mesh(rankine.folder, geometry, option)
    case = rankine.case(BLAST)
    graph = rankine.run(case, ranks=ranks)
    space = rankine.run(case, {}, "--", "-petscpartitioner_type", "simple", ranks=ranks)
    assert "coordinate bisection" in space.process.stdout
    assert space.summary["halo"]["bytes"] <= 2 * graph.summary["halo"]["bytes"]
    assert space.same_bits(graph)


def test_copies_under_a_foreign_launcher_are_refused(rankine):
    """Such a launcher sets only the variables of its own MPI."""
    is_ours = b"libmpi.so.40" in pathlib.Path(PROGRAM).read_bytes()
    prefix = "PMI" if is_ours else "OMPI_COMM_WORLD"
    first, second = (rankine("run", "sod", variables={f"{prefix}_SIZE": "2", f"{prefix}_RANK": k})
                     for k in "01")
    assert first.returncode == second.returncode == 2 and second.stderr == ""
    assert "that MPI's own mpirun" in only_message(first)
    assert not any(rankine.folder.iterdir())


def test_one_rank_may_run_within_a_larger_job(rankine):
    rankine.run("sod", variables={"SLURM_NTASKS": "8", "SLURM_STEP_NUM_TASKS": "8"})


def stand_in(folder, name, body):
    (folder / name).write_text(f"#!/bin/sh\n{body}\n")
    (folder / name).chmod(0o755)


def python(folder, code, variables):
    process = subprocess.run([sys.executable, "-B", "-c", f"import rankine; {code}"], cwd=folder,
                             env={**ENVIRONMENT, "PYTHONPATH": str(ROOT / "python"),
                                  "RANKINE": PROGRAM, **variables},
                             capture_output=True, text=True, check=False)
    assert process.returncode == 0, process.stderr
    return process.stdout


def test_scripts_and_python_give_a_launcher_only_the_count(tmp_path):
    """All that mpirun, mpiexec and srun have in common is -n."""
    stand_in(tmp_path, "srun", '[ "$1 $2 $3" = "--mpi=pmix -n 2" ] && [ -x "$4" ] && shift && '
                               'exec mpirun "$@"')
    stand_in(tmp_path, "cmake", "")
    site = {"RANKINE_LAUNCHER": "srun --mpi=pmix", "PATH": f"{tmp_path}:{ENVIRONMENT['PATH']}"}
    assert python(tmp_path, "print(rankine.run('sod', ranks=2).summary['ranks'])", site) == "2\n"
    subprocess.run([ROOT / "scripts/run.sh", "sod", "--output=out", "--set=output.plot=false"],
                   cwd=tmp_path, check=True,
                   env={**ENVIRONMENT, **site, "RANKINE_RANKS": "2", "RANKINE_NO_INSTALL": "1",
                        "RANKINE_STACK": "", "RANKINE_BUILD": os.path.dirname(PROGRAM)})
    assert '"ranks": 2' in (tmp_path / "out/summary.json").read_text()


def test_a_file_system_with_no_locks_and_no_fallocate(rankine):
    case = rankine.case(GAS)
    rankine.run(case, {"time.max_steps": 1}, output="out", variables=ODD)
    result = rankine.run(case, {}, "--restart", output="out", ranks=2, variables=ODD)
    assert result.same_bits(rankine.run(case))
    plot = rankine("plot", "out", "--output", "out.png", variables=ODD)
    assert plot.returncode == 0, plot.stderr
    assert python(rankine.folder, "print(rankine.load('out')['density'].size)", ODD) == "130\n"


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
def test_a_movie_needs_no_x264(rankine):
    """Without it ffmpeg takes its own MPEG-4 encoder, and does not know x264's options."""
    stand_in(rankine.folder, "ffmpeg", f"""
        case " $* " in *" -crf "* | *libx264* | *" -preset "*) exit 8 ;; esac
        exec {shutil.which("ffmpeg")} $(echo "$*" | sed 's/-f mp4/-c:v mpeg4 &/')""")
    rankine.run(rankine.case(GAS), output="out")
    plot = rankine("plot", "out", "--movie", "out.mp4",
                   variables={"PATH": f"{rankine.folder}:{ENVIRONMENT['PATH']}"})
    assert plot.returncode == 0, plot.stderr
    assert b"mp4v" in (rankine.folder / "out.mp4").read_bytes()
