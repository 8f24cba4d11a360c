"""The commands other than a plain run, and the shipped cases."""
import re
import tomllib

import matplotlib.image
import numpy as np
import pytest

from conftest import ROOT
from running import running
from samples import GAS, only_message

CASES = sorted(path.stem for path in (ROOT / "cases").glob("*.toml"))


def output_of(process):
    assert (process.returncode, process.stderr) == (0, "")
    return process.stdout


def complaint(process):
    assert process.returncode == 2
    return only_message(process)


@pytest.mark.parametrize("name", CASES)
def test_a_shipped_case_runs(rankine, name):
    settings = {"time.max_steps": 2}
    case = tomllib.loads((ROOT / "cases" / f"{name}.toml").read_text())
    if case["time"].get("steady"):  # Two iterations would count as a failure.
        settings = {"time.residual": 0.99}
    elif np.prod(cells := case["mesh"].get("cells", 0)) > 5000:
        # A whole fraction of the cells, so that a solid's edges stay on faces.
        factor = max(k for k in range(1, min(cells) + 1) if k == 1 or
                     (all(n % k == 0 for n in cells) and min(cells) >= 10 * k))
        settings["mesh.cells"] = [n // factor for n in cells]
    result = rankine.run(name, settings)
    assert result.summary["status"] == "finished" and result.summary["steps"] >= 1
    assert all(np.isfinite(field).all() for field in result.fields.values())
    assert "no effect" not in output_of(result.process)


def test_version_and_help(rankine):
    version = output_of(rankine("--version", ranks=2))
    assert re.fullmatch(r"rankine \d+\.\d+\.\d+ .*PETSc.*\n", version)
    text = output_of(rankine("--help"))
    for command in ("run", "check", "converge", "diff", "plot", "list", "new"):
        assert re.search(rf"^ +{command} ", text, re.MULTILINE)
        assert f"rankine {command}" in output_of(rankine(command, "--help"))
    assert 'Did you mean "run"' in complaint(rankine("rnu", "sod"))
    assert "--help" in complaint(rankine())


def test_list(rankine):
    lines = output_of(rankine("list", "cases")).splitlines()
    assert sorted(line.split()[0] for line in lines) == CASES
    assert [line.endswith("# start here") for line in lines[:11]] == 10 * [True] + [False]
    everything = output_of(rankine("list"))
    for topic, entry in [("equations", "buckley-leverett"), ("reconstructions", "ml-weno"),
                         ("fluxes", "hllc"), ("integrators", "dirk-l3"), ("keys", "mesh.cells")]:
        text = output_of(rankine("list", topic))
        assert entry in text and text in everything
    assert 'Did you mean "fluxes"' in complaint(rankine("list", "flux"))


def test_new_prints_a_case_that_runs_from_anywhere(rankine):
    text = output_of(rankine("new", "step-triangles"))
    assert text == (ROOT / "cases" / "step-triangles.toml").read_text()
    assert "ready to run" in output_of(rankine("check", rankine.case(text)))
    assert 'Did you mean "sod"' in complaint(rankine("new", "sodd"))


@pytest.mark.parametrize("ranks", [1, 3])
def test_check_describes_the_run_and_writes_nothing(rankine, ranks):
    case = rankine.case(GAS)
    text = output_of(rankine("check", case, ranks=ranks))
    assert list(rankine.folder.iterdir()) == [case]
    assert text.count("130 cells in 2D") == 1 and "left: inflow, 10 faces" in text
    assert re.search(r"memory +about \d+ MB", text)
    first_step = rankine.run(case, {"time.max_steps": 1}).summary["time"]
    assert float(re.search(r"dt = (\S+)", text)[1]) == pytest.approx(first_step, rel=1e-5)
    assert "density is -1" in complaint(rankine("check", case, "--set", "initial.density=-1"))


@pytest.mark.parametrize("more", ["", 'scheme.method = "finite-difference"',
                                  'mesh.type = "triangles"'])
def test_converge_needs_no_exact_solution(rankine, more):
    """At fifth order the next mesh has a thirtieth of the error, so stands for the truth."""
    text = f"""
        equation = {{ name = "advection", velocity = [1, 0.5] }}
        mesh.upper = [1, 1]
        mesh.cells = 12
        mesh.periodic = true
        initial.u = "sin(2*pi*(x + y))"
        time = {{ end = 0.2, integrator = "rk4", cfl = 0.5 }}
        scheme.weights = "linear"
        {more}
    """

    def l1_errors(case, ranks):
        lines = output_of(rankine("converge", rankine.case(case), ranks=ranks)).splitlines()
        return [float(line.split()[1]) for line in lines[2:]]
    errors = l1_errors(text + 'exact.u = "sin(2*pi*(x + y - 1.5*t))"', 1)
    differences = l1_errors(text, 1)
    assert differences == pytest.approx(errors[:2], rel=0.1)
    assert l1_errors(text, 2) == differences


def test_converge_prints_errors_and_orders(rankine):
    text = output_of(rankine("converge", "sine-wave", "--cells", "20,40,80", ranks=2))
    rows = [line.split() for line in text.splitlines()[2:]]
    assert [row[0] for row in rows] == ["20", "40", "80"]
    assert float(rows[2][1]) == pytest.approx(rankine.run("sine-wave").error(), rel=1e-3)
    order = np.log2(float(rows[1][1]) / float(rows[2][1]))
    assert float(rows[2][2]) == pytest.approx(order, abs=0.01)
    assert "[exact]" in complaint(rankine("converge", rankine.case(GAS), "--cells", "16,8"))
    assert "--cells" in complaint(rankine("converge", "sine-wave", "--cells", "8,x"))


@pytest.mark.parametrize("mesh", ["box", "triangles"])
def test_diff_measures_the_difference(rankine, mesh):
    case, settings = rankine.case(GAS), {"time.max_steps": 0, "mesh.type": mesh}
    a, b, c = (rankine.run(case, {**settings, "initial.density": density})
               for density in (1, 1, 1.5))
    assert "identical" in output_of(rankine("diff", a.snapshot, b.folder, ranks=2))
    process = rankine("diff", a.snapshot, c.snapshot)
    row = next(line.split() for line in process.stdout.splitlines() if line.startswith("density"))
    assert process.returncode == 1
    assert list(map(float, row[1:4])) == pytest.approx([0.65, 0.5 * 1.3**0.5, 0.5], rel=1e-4)


def test_diff_refuses_what_it_cannot_compare(rankine):
    case = rankine.case(GAS)
    a, b = rankine.run(case), rankine.run(case, {"mesh.cells": [8, 8]})
    for other, words in [(b.snapshot, "numbers of cells"), ("absent", "does not exist"),
                         (case, str(case)), (a.folder / "checkpoint.h5", "checkpoint.h5"),
                         (rankine.run("sine-wave").folder, "different fields")]:
        assert words in complaint(rankine("diff", a.snapshot, other))


@pytest.mark.parametrize("case, cells, field", [
    ("sod", [40], "pressure"), ("double-mach", [24, 8], "schlieren"),
    ("sod-triangles", [12, 4], "density"), ("explosion-3d", [8, 7, 6], "density")])
def test_plot_draws_a_run(rankine, case, cells, field):
    result = rankine.run(case, {"mesh.cells": cells, "time.max_steps": 2})
    output_of(rankine("plot", result.folder, "--field", field, "--output", "picture.png"))
    pixels = matplotlib.image.imread(rankine.folder / "picture.png")
    assert pixels.shape[1] == 1600 and pixels[..., :3].std() > 0.05


def test_plot_refuses_an_unknown_field(rankine):
    folder = rankine.run("sine-wave").folder
    assert "this snapshot has u" in complaint(rankine("plot", folder, "--field", "density"))


def test_petsc_options_pass_through(rankine):
    text = output_of(rankine.run(rankine.case(GAS), {}, "--", "-log_view", "-ts_monitor",
                                 ranks=2).process)
    for words in ("RankineSetUp", "RankineResidual", "RankineExchange", "RankineOutput", "1 TS dt"):
        assert words in text


def test_the_log_suits_a_batch_file(rankine):
    text = output_of(rankine.run("sod", ranks=2).process)
    assert "\x1b" not in text and 5 <= text.count(" left") <= 11 and text.count("finished") == 1


def test_a_quiet_run_goes_to_the_default_folder(rankine):
    assert output_of(rankine("run", "sine-wave", "--quiet")) == ""
    assert (rankine.folder / "results" / "sine-wave" / "summary.json").exists()


def test_runs_side_by_side_leave_each_other_alone(rankine):
    case, folder = rankine.case(GAS), rankine.folder / "long"
    with running(case, {"time.end": 1e6}, folder, ranks=1) as long_run:
        long_run.wait_for(folder / "solution_0000.vtkhdf")
        output_of(rankine.run(case).process)
        long_run.process.terminate()
        stopped = long_run.end()
    assert (stopped.returncode, stopped.stderr) == (75, "")
