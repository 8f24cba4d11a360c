"""`rankine check` predicts the peak memory."""
import pathlib
import re

import pytest

from conftest import PROGRAM, assignments
from schemes import DIFFERENCES, MESHES, PERTURBED, TRIANGLES

CONSTANT = {"scheme.reconstruction": "constant"}
CASES = {
    "uniform": ("double-mach", {"mesh.cells": [1200, 300]}),
    "differences": ("explosion-3d", {"mesh.cells": 64, **DIFFERENCES}),
    "perturbed": ("double-mach", {"mesh.cells": [320, 80], **PERTURBED}),
    "triangles": ("double-mach", {"mesh.cells": [200, 50], **TRIANGLES}),
    "polygons": ("double-mach", {"mesh.cells": [280, 70], **MESHES["polygons"]}),
    "tetrahedra": ("blast-tetrahedra", {}),
    "constant triangles": ("double-mach", {"mesh.cells": [600, 200], **TRIANGLES, **CONSTANT}),
    "constant hexahedra": ("explosion-3d", {"mesh.cells": 50, **PERTURBED, **CONSTANT}),
    "implicit": ("density-wave", {"mesh.cells": 200, "time.integrator": "dirk-l3", "time.cfl": 2}),
}


@pytest.mark.parametrize("name", CASES)
def test_estimate_is_within_a_quarter(rankine, name):
    case, settings = CASES[name]
    report = rankine("check", case, *assignments(settings)).stdout
    estimate = float(re.search(r"\((\d+) bytes\)", report).group(1))
    peak = rankine.run(case, {**settings, "time.max_steps": 1}).summary["peak_memory_bytes"]
    if b"__asan_init" in pathlib.Path(PROGRAM).read_bytes():
        pytest.skip("the run is clean, but AddressSanitizer's own memory hides the program's")
    print(f"{estimate / peak:.2f}")
    assert estimate == pytest.approx(peak, rel=0.25)
