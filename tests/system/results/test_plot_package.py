"""The plotting package, on snapshots written here, so that every value's place is known."""

import subprocess
import sys
from pathlib import Path

import h5py
import matplotlib.image
import numpy as np
import pytest

PACKAGE = Path(__file__).resolve().parents[3] / "python" / "rankine"
sys.path.insert(0, str(PACKAGE.parent))

from rankine._pictures.cli import main  # noqa: E402
from rankine._pictures.fields import cell_values  # noqa: E402
from rankine._pictures.raster import Pixels, gradient_size, rasterise  # noqa: E402
from rankine._pictures.section import make_section  # noqa: E402
from rankine._snapshot import open_snapshot  # noqa: E402

CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0],
                 [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])
# How the corners of one box cell make cells of each VTK type.
PIECES = {
    3: [[0, 1]], 5: [[0, 1, 2], [0, 2, 3]], 9: [[0, 1, 2, 3]], 12: [list(range(8))],
    10: [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]],
    13: [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]],
    14: [[0, 1, 2, 3, 6], [0, 4, 5, 1, 6], [0, 3, 7, 4, 6]],
}


def linear(x, y, z):
    return x + 2 * y + 4 * z


def write(path, cells, shape=None, density=linear, keep=None, move=None, title="A test"):
    """The unit box as a lattice, or cut into cells of the VTK type `shape`."""
    dimension = len(cells)
    cells = np.array([*cells, 1, 1][:3])
    spacing = np.where(np.arange(3) < dimension, 1 / cells, 0)
    index = np.indices(cells[::-1]).reshape(3, -1)[::-1].T
    with h5py.File(path, "w") as file:
        group, about = file.create_group("VTKHDF"), file.create_group("Rankine")
        if shape is None:
            about.attrs.update(origin=np.zeros(3), spacing=spacing)
            centres = (index + 0.5) * spacing
        else:
            points = np.indices(cells[::-1] + 1).reshape(3, -1)[::-1].T * spacing
            corners = (index[:, None] + CUBE) @ np.cumprod([1, *cells[:2] + 1])
            corners = corners[:, PIECES[shape]].reshape(-1, len(PIECES[shape][0]))
            if keep:
                corners = corners[keep(*points[corners].mean(axis=1).T)]
            if move:
                points = np.column_stack(move(*points.T))
            centres = points[corners].mean(axis=1)
            group.attrs["Type"] = np.bytes_("UnstructuredGrid")
            group.update(Points=points, Connectivity=corners.ravel(),
                         Offsets=corners.shape[1] * np.arange(len(corners) + 1),
                         Types=np.full(len(corners), shape, np.uint8))
        group["CellData/density"] = density(*centres.T)
        group["CellData/velocity"] = centres - 0.5
        about.attrs.update(format=1, time=0.25, step=7, dimension=dimension, cells=cells,
                           title=np.bytes_(title.encode()))
        if dimension == 1:
            about["exact/density"] = density(*centres.T)
    return path


def sample(path, plane=None):
    with open_snapshot(path) as snapshot:
        section = make_section(snapshot, plane)
        values = cell_values(snapshot.fields, "density")[section.cells]
    pixels = Pixels([0, 1, 0, 1], 90, 70)
    return (*np.meshgrid(*pixels.centres()), rasterise(section, values, pixels),
            gradient_size(section, values))


@pytest.mark.parametrize("shape", [None, 5, 9])
def test_values_and_gradients_are_in_place(tmp_path, shape):
    x, y, image, gradient = sample(write(tmp_path / "a.vtkhdf", [20, 30], shape))
    assert np.isfinite(image).all()
    assert np.abs(image - linear(x, y, 0))[5:-5, 5:-5].max() < 1e-12
    assert np.median(gradient) == pytest.approx(np.sqrt(5))


@pytest.mark.parametrize("shape", [None, 10, 12, 13, 14])
@pytest.mark.parametrize("plane", [(0, 0.0), (1, 0.37), (2, 0.5), (2, 1.0)])
def test_slices_fill_the_plane(tmp_path, shape, plane):
    x, y, image, _ = sample(write(tmp_path / "a.vtkhdf", [12, 14, 16], shape), plane)
    point = [x, y]
    point.insert(*plane)
    assert np.abs(image - linear(*point)).max() < 0.3  # a cell or so, at the corners


def test_a_hole_stays_empty(tmp_path):
    def solid(x, y):
        return (abs(x - 0.5) < 0.2) & (abs(y - 0.4) < 0.2)

    path = write(tmp_path / "a.vtkhdf", [10, 10], 5, keep=lambda x, y, z: ~solid(x, y))
    x, y, image, _ = sample(path)
    assert (np.isnan(image) == solid(x, y)).all()


def test_a_folder_means_its_last_snapshot(tmp_path):
    for number in ("9999", "10000"):
        write(tmp_path / f"solution_{number}.vtkhdf", [8, 4], title="$\\oops^$ 100% é")
    result = subprocess.run([sys.executable, PACKAGE, tmp_path, "--width", "333"],
                            capture_output=True, text=True)
    picture = tmp_path / "solution_10000.png"
    assert (result.returncode, result.stdout, result.stderr) == (0, f"{picture}\n", "")
    assert matplotlib.image.imread(picture).shape[1] == 333


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("cells, shape, options", [
    ([9], None, "--mesh"), ([9], 3, "--field velocity-x --window -1e-1 1 0 1"),
    ([9, 1], None, "--field schlieren"), ([9, 5], None, "--field velocity-z --contours 5 --mesh"),
    ([9, 5], 5, "--field velocity --contours 5 --mesh --window -1 0.5 0 2"),
    ([4, 4, 4], 10, "--field schlieren --slice x=0.25 --mesh"),
])
def test_options(tmp_path, cells, shape, options):
    path = write(tmp_path / "a.vtkhdf", cells, shape)
    assert main([str(path), "--width", "300", *options.split()]) == 0


@pytest.mark.parametrize("arguments", [
    "", ".", "missing", "cut", "flat --field dnsity", "flat --slice z=0", "cube --slice z=2",
    "cube --slice w=0", "flat --window 1 0 0 1", "flat --window 5 6 5 6", "flat --width 0",
    "flat --window 0 nan 0 1", "flat --contours many", "flat --output flat",
    "flat --output missing/a.png", "flat --colour",
])
def test_bad_input_gives_one_line(tmp_path, monkeypatch, capsys, arguments):
    monkeypatch.chdir(tmp_path)
    write("cube", [4, 4, 4])
    Path("cut").write_bytes(write(Path("flat"), [4, 4], 9).read_bytes()[:2000])
    assert main([*arguments.split()]) == 2
    message = capsys.readouterr().err
    assert message.startswith("rankine: ") and message.count("\n") == 1
    assert not list(tmp_path.glob("*.png"))
