"""The installed program, the Debian package, and the examples as projects of their own."""
import json
import math
import pathlib
import shutil
import subprocess
import sys

import pytest

from conftest import ENVIRONMENT, PROGRAM, ROOT, Rankine, assignments
from schemes import DIFFERENCES, order, wave

BUILD = pathlib.Path(PROGRAM).parent
EXAMPLES = {"present": ROOT / "examples", "released": ROOT / "tests/data/94bee37/examples"}
SMALL_RUN = ["run", "double-mach", "--set", "mesh.cells=[48,12]", "--set", "output.plot=true"]


def call(*words, cwd=None):
    process = subprocess.run(
        list(map(str, words)), cwd=cwd, env=ENVIRONMENT, text=True, capture_output=True, check=False
    )
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def build(example, folder, *options):
    """With the flags of the library's own build, such as the sanitizers'."""
    flags = next(
        line
        for line in (BUILD / "CMakeCache.txt").read_text().splitlines()
        if line.startswith("CMAKE_CXX_FLAGS:")
    )
    call(
        "cmake",
        "-G",
        "Ninja",
        "-S",
        example,
        "-B",
        folder,
        "-D" + flags,
        *options,
    )
    call("cmake", "--build", folder)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    call("cmake", "--install", BUILD, "--prefix", folder)
    return folder


@pytest.fixture(scope="module", params=EXAMPLES)
def examples(request):
    return EXAMPLES[request.param]


@pytest.fixture(scope="module")
def shallow_water(prefix, examples, tmp_path_factory):
    folder = tmp_path_factory.mktemp("shallow-water")
    build(examples / "shallow-water", folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    return folder / "shallow-water"


def assert_runs_and_plots(program, folder):
    call(program, *SMALL_RUN, cwd=folder)
    assert (folder / "results/double-mach/solution_0001.png").read_bytes().startswith(b"\x89PNG")
    call(program, "run", "wedge", "--set", "time.max_steps=0", cwd=folder)
    assert str(program.parents[1]) in (folder / "results/wedge/case.toml").read_text()
    assert_python_runs(program.parents[1] / "lib/python3/dist-packages", folder)


def assert_python_runs(packages, folder, *variables):
    script = ("import rankine; result = rankine.run('sod'); result.plot(output='sod.png');"
              "print(rankine.__file__, result.time)")
    printed = call("env", "-u", "RANKINE", f"PYTHONPATH={packages}", *variables, sys.executable,
                   "-B", "-c", script, cwd=folder)
    assert printed.split() == [str(packages / "rankine/__init__.py"), "0.2"]
    assert (folder / "sod.png").exists()


def test_python_package_installs_with_pip(prefix, tmp_path):
    shutil.copytree(ROOT / "python", tmp_path / "source")
    call(sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation",
         "--target", tmp_path / "site", tmp_path / "source")
    assert (tmp_path / "site/rankine/py.typed").exists()
    assert_python_runs(tmp_path / "site", tmp_path, f"PATH={prefix}/bin:{ENVIRONMENT['PATH']}")


def test_installed_program_needs_no_checkout(prefix, tmp_path):
    assert_runs_and_plots(prefix / "bin/rankine", tmp_path)


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's packaging tools")
def test_debian_package(tmp_path):
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libpetsc", "libhdf5-openmpi", "python3-h5py"))
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    assert_runs_and_plots(tmp_path / "root/usr/bin/rankine", tmp_path)


@pytest.mark.parametrize("source", ["git", "installed"])
def test_reconstruction_example(prefix, examples, tmp_path, source):
    if source == "git" and not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    build(
        examples / "reconstruction",
        tmp_path,
        *(
            [
                f"-DRANKINE_URL=file://{ROOT}",
                "-DRANKINE_TAG=" + call("git", "rev-parse", "HEAD", cwd=ROOT).strip(),
            ]
            if source == "git"
            else [f"-DCMAKE_PREFIX_PATH={prefix}"]
        ),
    )
    errors = [float(line.split()[1]) for line in call(tmp_path / "reconstruct").splitlines()]
    assert math.log2(errors[1] / errors[2]) == pytest.approx(5, abs=0.2)
    assert "mpi" not in call("ldd", tmp_path / "reconstruct")


@pytest.mark.parametrize(
    "steps", [{}, {"time.integrator": "dirk-l3", "time.cfl": 2}], ids=["explicit", "implicit"]
)
@pytest.mark.parametrize("mesh", ["box", "triangles"])
def test_dam_break_converges(shallow_water, examples, tmp_path, mesh, steps):
    errors = []
    for cells in (40, 160):
        settings = {
            **steps,
            "mesh.type": mesh,
            "mesh.cells": [cells, 4],
            "mesh.upper": [10, 80 / cells],
        }
        call(
            shallow_water,
            "run",
            examples / "shallow-water/dam-break.toml",
            *assignments(settings),
            "--output",
            tmp_path,
            "--overwrite",
        )
        summary = json.loads((tmp_path / "summary.json").read_text())
        errors.append(summary["errors"]["depth"]["l1"] / summary["totals"]["final"]["depth"])
    print(errors)
    assert errors[1] < errors[0] / 3  # first order, as a bore allows
    assert errors[1] < 0.005


@pytest.mark.parametrize("mesh", ["box", "triangles"])
def test_dam_break_in_millimetres(shallow_water, tmp_path, mesh):
    depths = []
    for unit in (1, 1000):
        (tmp_path / "case.toml").write_text(f"""
            equation = {{ name = "shallow-water", g = {9.81 * unit} }}
            mesh = {{ type = "{mesh}", upper = [{10 * unit}, {unit}], cells = [40, 4] }}
            initial.depth = "{unit}*(x < {5 * unit} ? 2 : 1)"
            boundary.all = {{ on = "*", type = "wall" }}
            time.end = 0.5
        """)
        result = Rankine(tmp_path, shallow_water).run("case.toml", output=f"unit{unit}")
        depths.append(result.fields["depth"] / unit)
    assert abs(depths[0] - depths[1]).max() < 1e-8


@pytest.fixture(scope="module")
def teno_program(prefix, tmp_path_factory):
    assert len((ROOT / "examples/teno/teno.cpp").read_text().splitlines()) < 80
    folder = tmp_path_factory.mktemp("teno")
    build(ROOT / "examples/teno", folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    return folder / "teno"


@pytest.mark.parametrize("method", [{}, DIFFERENCES], ids=["volumes", "differences"])
def test_teno_example(teno_program, tmp_path, method):
    teno = Rankine(tmp_path, teno_program)
    settings = {**method, "scheme.reconstruction": "teno5"}
    assert "| `teno5` | 5 | 5 |" in teno("list", "reconstructions").stdout
    pure = {**settings, "scheme.smooth": "weno", "scheme.value_scale": 1, "time.cfl": 0.4}
    assert order(teno, teno.case(wave(2)), pure, (24, 48)) > 4.8

    step = teno.case(wave(1).replace('"wave"', '"abs(x - 1) < 0.5"'))
    targeted, linear = (teno.run(step, {**pure, "scheme.cutoff": cutoff, "mesh.cells": 80})
                        for cutoff in (1e-5, 1e-300))
    assert targeted.fields["u"].max() < 1.01 and linear.fields["u"].max() > 1.05

    own, usual = (teno.run("double-mach", {**method, "mesh.cells": [120, 30],
                                           "scheme.reconstruction": name}).fields["density"]
                  for name in ("teno5", "weno-z"))
    assert own.min() > 1.39 and abs(own / usual - 1).mean() < 0.01
