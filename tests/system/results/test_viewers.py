"""Runs as ParaView 5.11 and VTK open them. On the conda stack that VTK is the current one."""
import json
import os
import pathlib
import subprocess
import sys

import numpy as np
import pytest

from conftest import ENVIRONMENT, ROOT
from gmsh_meshes import CUBE, SQUARE, make_mesh

PVPYTHON = pathlib.Path(os.environ.get("RANKINE_PVPYTHON", ROOT / "build-paraview/bin/pvpython"))
COARSE = SQUARE.replace("0.15", "0.3")
LAYERS = "Extrude {0, 0, 1} { Surface{1}; Layers{4}; Recombine; }"
# The keys of a generated mesh, or a geometry. Each has a volume of 1.
MESHES = {
    "line": "upper = [1], cells = [12]",
    "plane": "upper = [1, 1], cells = [12, 7]",
    "space": "upper = [1, 1, 1], cells = [6, 7, 8]",
    "triangles": 'upper = [1, 1], cells = [6, 7], type = "triangles"',
    "polygons": 'upper = [1, 1], cells = [6, 7], type = "polygons"',
    "hexahedra": COARSE + "Recombine Surface{1};" + LAYERS,
    "prisms": COARSE + LAYERS,
    "prisms downward": COARSE + LAYERS.replace("0, 0, 1", "0, 0, -1"),
    "pyramids and tetrahedra":
        CUBE + "Transfinite Curve{:} = 4; Transfinite Surface{1}; Recombine Surface{1};"}


def viewed(viewer, folder):
    if viewer == "paraview" and not PVPYTHON.exists():
        pytest.skip("ParaView comes from conda-forge: put micromamba on PATH")
    python, series = {"paraview": (PVPYTHON, "solution.hdf.series"),
                      "vtk": (sys.executable, "solution.vtkhdf.series")}[viewer]
    process = subprocess.run(
        [python, ROOT / "tests/system/support/open_in_viewer.py", viewer, folder / series],
        env=ENVIRONMENT, capture_output=True, text=True, timeout=300, check=False)
    assert process.returncode == 0 and "ERR" not in process.stderr, process.stderr
    return json.loads(process.stdout.splitlines()[-1])


@pytest.mark.parametrize("viewer", ["paraview", "vtk"])
@pytest.mark.parametrize("name, compact", [*((name, False) for name in MESHES), ("plane", True),
                                           ("prisms", True)])
def test_times_volumes_and_values(rankine, viewer, name, compact):
    mesh = MESHES[name]
    if ";" in mesh:
        mesh = f'file = "{make_mesh(rankine.folder, mesh, "-3")}"'
    result = rankine.run(rankine.case(f'''
        equation.name = "euler"
        mesh = {{{mesh}}}
        initial = {{density = "1 + x", pressure = "2 + x + y"}}
        boundary.all = {{on = "*", type = "wall"}}
        time.end = 0.03
        output.snapshots = 3'''), {"output.compact": compact, "scheme.reconstruction": "constant"})
    frames = viewed(viewer, result.folder)
    assert [frame["time"] for frame in frames] == pytest.approx([0, 0.01, 0.02, 0.03])
    assert frames[-1]["density"] == result.fields["density"].ravel().tolist()
    assert frames[-1]["density"] != frames[0]["density"]
    for frame in frames:
        assert min(frame["sizes"]) > 0
        assert sum(frame["sizes"]) == pytest.approx(1)
        assert np.dot(frame["sizes"], frame["density"]) == pytest.approx(1.5)
