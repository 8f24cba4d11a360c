"""What many ranks and mixed nodes need: even work, even memory, a network, and a check of CPUs."""
import json
import platform
import shutil
import signal
import subprocess

import h5py
import pytest

from conftest import ENVIRONMENT, PROGRAM, Result, assignments
from running import Running
from schemes import DIFFERENCES, PERTURBED, POLYGONS, TRIANGLES, blast
from two_hosts import two_hosts

ALWAYS = {"time.balance": "always"}
MEASURED = {"output.average_from": 0, "output.surfaces": ["left"], "output.fields": ["vorticity"],
            "integrals.heat": "temperature"}


@pytest.mark.parametrize("ranks, cells, settings", [
    (3, [101], {}),
    (6, [47, 39], {**MEASURED, "output.probes": [[0.3, 0.3], [0.9, 0.1]]}),
    (5, [47, 39], DIFFERENCES),
    (4, [37, 29], {**PERTURBED, "mesh.solid": "abs(x - 0.6) < 0.1 && y < 0.6"}),
    (4, [37, 29], {"equation.name": "navier-stokes", "equation.viscosity": 1e-3}),
    (4, [37, 29], {"scheme.value_scale": 1, "scheme.length_scale": 1}),
    (2, [140, 20], {"mesh.map": ["x", "y + 0.1*(1 - y)*sin(pi*x)^2"],
                    "initial.velocity": [0.3, 0]}),
    (4, [12, 22, 43], {}),
    (3, [19, 15], {**TRIANGLES, **MEASURED}),
    (4, [23, 19], POLYGONS),
], ids=str)
def test_a_new_partition_changes_no_bit(rankine, ranks, cells, settings):
    case, settings = rankine.case(blast(len(cells), cells)), {**settings, "time.max_steps": 14}
    serial = rankine.run(case, settings)
    for _ in range(8):  # The clocks may find the first cuts to be the best.
        dealt = rankine.run(case, settings | ALWAYS, ranks=ranks)
        if dealt.summary["partitions"] > 1:
            break
    assert dealt.summary["partitions"] > 1
    assert dealt.same_bits(serial)
    for key in ["steps", "residuals", "skipped_fraction", "fields"]:
        assert dealt.summary[key] == serial.summary[key]
    for table in {*serial.folder.glob("*.csv")} - {serial.folder / "history.csv"}:
        assert (dealt.folder / table.name).read_text() == table.read_text()


def test_ranks_in_constant_regions_get_more_cells(rankine):
    settings = {"mesh.cells": [320, 80], "time.end": 0.05}
    even, dealt = (rankine.run("double-mach", {**settings, "time.balance": balance}, ranks=4)
                   for balance in ("never", "always"))
    assert even.summary["partitions"] == 1
    # Processor times, so other work on the machine hardly counts. About 2.5 and 1.1.
    assert dealt.summary["imbalance"] < even.summary["imbalance"]
    assert dealt.same_bits(even)


def test_no_rank_holds_the_whole_mesh(rankine):
    settings = {**TRIANGLES, "mesh.cells": [600, 200], "scheme.reconstruction": "constant",
                "time.max_steps": 1}
    memory = rankine.run("double-mach", settings, ranks=6).summary["rank_memory_bytes"]
    assert memory["max"] < 1.3 * memory["median"]


@pytest.mark.parametrize("settings", [{}, TRIANGLES], ids=str)
def test_a_job_on_two_hosts_stops_and_goes_on(rankine, settings):
    settings = {**settings, "mesh.cells": [48, 12] if settings else [160, 40],
                "output.snapshots": 20}
    folder = rankine.folder / "job"
    command = [PROGRAM, "run", "double-mach", *assignments(settings), "--output", folder]
    options = {"env": ENVIRONMENT, "text": True, "stdin": subprocess.DEVNULL,
               "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with two_hosts(rankine.folder) as hosts:
        with subprocess.Popen([*hosts.launcher(1, 1), *command], **options) as process:
            try:
                Running(process).wait_for(folder / "solution_0001.vtkhdf")
                process.send_signal(signal.SIGUSR1)
                output = process.communicate(timeout=120)[0]
            finally:
                process.terminate()
        assert process.returncode == 75, output
        assert json.loads((folder / "summary.json").read_text())["status"] == "stopped"
        resumed = subprocess.run([*hosts.launcher(1, 2), *command, "--restart"], timeout=300,
                                 check=False, **options)
        assert resumed.returncode == 0, resumed.stdout
        assert hosts.bytes_sent(1) > 1e6
    result = Result(folder, resumed)
    assert result.summary["ranks"] == 3
    assert result.same_bits(rankine.run("double-mach", settings))
    with h5py.File(result.snapshot) as file:
        assert file["Rankine"].attrs["time"] == 0.2


def test_an_older_cpu_gets_a_message_with_the_cure(rankine):
    if platform.machine() != "x86_64" or not shutil.which("qemu-x86_64"):
        pytest.skip("qemu-x86_64 is not installed")
    if "avx" not in rankine("--version").stdout.lower():
        pytest.skip("this build runs on any CPU")
    process = subprocess.run(["qemu-x86_64", "-cpu", "Nehalem", PROGRAM, "--version"], text=True,
                             env=ENVIRONMENT, capture_output=True, timeout=120, check=False)
    assert process.returncode == 1
    assert "avx" in process.stderr and "-DRANKINE_ARCH=x86-64-v2" in process.stderr
