"""The Python package, and its pictures of real runs."""
import shutil
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from conftest import ENVIRONMENT, PROGRAM, ROOT

sys.path.insert(0, str(ROOT / "python"))

import rankine as package  # noqa: E402

DUCT = {
    "equation": {"name": "euler"},
    "mesh": {"upper": [2, 1], "cells": [16, 8]},
    "initial": {"density": "1 + x + 10*y", "velocity": [0.5, 0], "pressure": "x < 1 ? 2 : 1"},
    "boundary": {"all": {"on": "*", "type": "wall"}},
    "reference": {"density": 1, "velocity": [0.5, 0], "pressure": 1},
    "integrals": {"mass": "density"},
    "time": {"end": 0.3},
    "output": {"snapshots": 4, "surfaces": ["bottom"], "probes": [[0.3, 0.3]],
               "lines": [[[0, 0.3], [2, 0.3]]]}}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("os.environ", {**ENVIRONMENT, "RANKINE": PROGRAM})


@pytest.mark.parametrize("compact", [False, True])
def test_fields_and_tables_are_in_place(compact):
    result = package.run(DUCT, {"output.compact": compact}, ranks=2)
    first = package.load(result.snapshots[0])
    x, y, _ = np.moveaxis(first.centres, -1, 0)
    assert first["density"].shape == (8, 16) and first["velocity"].shape == (8, 16, 3)
    np.testing.assert_allclose(first["density"], 1 + x + 10 * y, rtol=1e-6)
    assert (result.time, result.summary["ranks"]) == (0.3, 2)
    np.testing.assert_allclose(result.history["mass"], 14)
    np.testing.assert_allclose(result.lines[0]["pressure"], result["pressure"][2], rtol=1e-6)
    assert result.probes["density_0"][-1] == pytest.approx(result["density"][2, 2])
    wall = result.surface("bottom")
    force = (1 - wall["pressure"]) @ wall["area"]
    assert result.forces["bottom_force_y"][-1] == pytest.approx(force)


@pytest.mark.parametrize("mesh, shape", [
    ({"upper": [1], "cells": [9]}, (9,)), ({"upper": [1, 1, 1], "cells": [5, 4, 3]}, (3, 4, 5)),
    ({"upper": [1, 1], "cells": [7, 3], "map": ["x^2 + x", "y"]}, (3, 7)),
    ({"upper": [1, 1], "cells": [5, 4], "type": "triangles"}, (40,))])
def test_what_load_gives_starts_a_run(mesh, shape):
    case = {"equation": {"name": "euler"}, "mesh": mesh, "time": {"max_steps": 0},
            "boundary": DUCT["boundary"]}
    first = package.run({**case, "initial": {"density": "1 + x + y*z", "pressure": "2 + y"}})
    np.savez("start.npz", **{**first, "pressure": 2 * first["pressure"]})
    second = package.run(case, {"initial.file": "start.npz"})
    assert second["density"].shape == shape and second.folder != first.folder
    np.testing.assert_allclose(second["pressure"], 2 * first["pressure"])
    third = package.run(case, {"initial.file": second})
    np.testing.assert_allclose(third["density"], first["density"])


def test_snapshots_of_the_first_release_load():
    files = list((ROOT / "tests/data/94bee37").rglob("*.vtkhdf"))
    assert files
    for file in files:
        result = package.load(file)
        assert all(np.isfinite(result[name]).all() for name in result) and len(result) > 0


def test_errors_carry_the_programs_message(tmp_path):
    with pytest.raises(package.BadInput, match="mesh.cels"):
        package.run("sod", {"mesh.cels": [10]})
    assert not list(tmp_path.glob("results/*"))
    with pytest.raises(package.RunError, match="did not converge"):
        package.run("nozzle", {"time.max_steps": 2})
    with pytest.raises(package.BadInput, match="no such file"):
        package.load("absent")


def test_a_result_does_not_pass_for_what_it_is_not():
    first, second = (package.run("sod", {"time.end": end}, overwrite=True) for end in (0.05, 0.1))
    assert second.history["time"][-1] == 0.1
    with pytest.raises(package.BadInput, match="replaced"):
        first.history
    with pytest.warns(UserWarning, match="no snapshot after step 0"):
        package.run("sod", {"output.snapshots": 0})


def test_a_line_has_a_gap_in_a_body():
    result = package.run(DUCT, {"mesh.solid": "abs(x - 1) < 0.4 && y < 0.5", "time.max_steps": 0})
    distance = result.plot(lines=True).axes[0].lines[0].get_xdata()
    (gap,) = np.flatnonzero(np.isnan(distance))
    assert distance[gap - 1] < 0.6 and distance[gap + 1] > 1.4


def test_the_command_takes_short_forms_and_its_folder_last(rankine):
    folder = package.run(DUCT).folder
    for words in ["--history", "mass", folder], ["--history", folder], [folder, "--m"]:
        assert rankine("plot", *words).returncode == 0
    assert "is for 3D" in rankine("plot", folder, "--s=z=0").stderr


@pytest.mark.parametrize("options, label", [
    ({"history": True}, "mass"), ({"history": ["lift"]}, "bottom_lift"),
    ({"surface": "bottom"}, "Cp"), ({"lines": True, "field": "pressure"}, "pressure")])
def test_curves_show_the_tables(options, label):
    result = package.run(DUCT)
    columns = {**result.history, **result.forces, "Cp": result.surface("bottom")["cp"],
               "pressure": result.lines[0]["pressure"]}
    axes = result.plot(**options, output="curve.png").axes[0]
    assert axes.get_ylabel() == label
    assert (axes.lines[0].get_ydata() == columns[label]).all()
    assert Image.open("curve.png").width == 1600


def test_a_section_has_each_face_that_its_plane_cuts():
    """The faces are far longer along the span than along the flow, as a wing's are."""
    result = package.run({
        "equation": {"name": "euler"}, "mesh": {"upper": [0.1, 3, 1], "cells": [10, 3, 3]},
        "initial": {"density": 1, "pressure": 1},
        "boundary": {"all": {"on": "*", "type": "wall"}}, "time": {"end": 1e-3},
        "output": {"surfaces": ["back"]}})
    curve, = result.plot(surface="back", slice="y=1.1").axes[0].lines
    assert sorted(curve.get_xdata()) == pytest.approx(0.005 + 0.01 * np.arange(10))


def test_a_movie_has_every_snapshot_on_one_scale(rankine):
    result = package.run(DUCT)
    assert rankine("plot", result.folder, "--movie", "a.gif", "--field", "pressure").returncode == 0
    movie, frames = Image.open("a.gif"), []
    for number in range(movie.n_frames):
        movie.seek(number)
        frames.append(np.asarray(movie.convert("RGB")))
    assert len(frames) == 5
    scale = np.s_[movie.height // 8:, -movie.width // 9:]
    for frame in frames[1:]:
        assert (frame[scale] == frames[0][scale]).all() and (frame != frames[0]).mean() > 0.05


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="needs ffmpeg")
def test_an_mp4_plays():
    file = package.run(DUCT).movie("a.mp4", width=501)
    probe = subprocess.run(["ffprobe", "-v", "error", "-count_frames", "-show_streams", file],
                           capture_output=True, text=True, check=True).stdout
    assert "nb_read_frames=5" in probe and "pix_fmt=yuv420p" in probe


def test_a_ring_has_no_seam():
    result = package.run({
        "equation": {"name": "burgers"}, "initial": {"u": "y"}, "time": {"max_steps": 0},
        "mesh": {"upper": [1, "2*pi"], "cells": [12, 48], "periodic": [False, True],
                 "map": ["(1 + x)*cos(y)", "(1 + x)*sin(y)"]},
        "boundary": {"all": {"on": "*", "type": "outflow"}}})
    image = result.plot(window=[1.3, 1.7, -0.2, 0.2], width=400).axes[0].images[0].get_array()
    assert abs(np.diff(image, axis=0)).max() < 2 * 0.4 / len(image)
