"""`rankine check` predicts the peak memory, and a cell takes little."""
import pathlib
import re

import pytest

from conftest import PROGRAM, ROOT, assignments
from gmsh_meshes import make_mesh
from schemes import DIFFERENCES, MESHES, PERTURBED, TRIANGLES

CONSTANT = {"scheme.reconstruction": "constant"}
CASES = {
    "uniform": ("double-mach", {"mesh.cells": [1200, 300]}),
    "differences": ("explosion-3d", {"mesh.cells": 64, **DIFFERENCES}),
    "perturbed": ("double-mach", {"mesh.cells": [320, 80], **PERTURBED}),
    "triangles": ("double-mach", {"mesh.cells": [200, 50], **TRIANGLES}),
    "polygons": ("double-mach", {"mesh.cells": [280, 70], **MESHES["polygons"]}),
    "tetrahedra": ("blast-tetrahedra", {}),
    "order 2": ("double-mach", {"mesh.cells": [400, 100], **TRIANGLES, "scheme.order": 2}),
    "constant triangles": ("double-mach", {"mesh.cells": [600, 200], **TRIANGLES, **CONSTANT}),
    "constant hexahedra": ("explosion-3d", {"mesh.cells": 50, **PERTURBED, **CONSTANT}),
    "implicit": ("density-wave", {"mesh.cells": 200, "time.integrator": "dirk-l3", "time.cfl": 2}),
}


def skip_under_a_sanitizer():
    if b"__asan_init" in pathlib.Path(PROGRAM).read_bytes():
        pytest.skip("the run is clean, but AddressSanitizer's own memory hides the program's")


@pytest.mark.parametrize("name", CASES)
def test_estimate_is_within_a_quarter(rankine, name):
    case, settings = CASES[name]
    report = rankine("check", case, *assignments(settings)).stdout
    estimate = float(re.search(r"\((\d+) bytes\)", report).group(1))
    peak = rankine.run(case, {**settings, "time.max_steps": 1}).summary["peak_memory_bytes"]
    skip_under_a_sanitizer()
    print(f"{estimate / peak:.2f}")
    assert estimate == pytest.approx(peak, rel=0.25)


@pytest.mark.parametrize("cells, limit", [("triangles", 5e3), ("tetrahedra", 20e3)])
def test_bytes_that_a_cell_adds(rankine, cells, limit):
    if cells == "triangles":
        case, meshes = "double-mach", [{**TRIANGLES, "mesh.cells": [n, n]} for n in (30, 120)]
    else:
        coarse = make_mesh(rankine.folder, (ROOT / "cases/blast.geo").read_text(), "-3",
                           "-setnumber", "h", "0.15")
        case, meshes = "blast-tetrahedra", [{"mesh.file": str(coarse)}, {}]
    small, large = (rankine.run(case, {**mesh, "time.max_steps": 1}).summary for mesh in meshes)
    skip_under_a_sanitizer()
    added = large["peak_memory_bytes"] - small["peak_memory_bytes"]
    assert added / (large["cells"] - small["cells"]) <= limit
