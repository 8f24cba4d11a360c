"""Small meshes made by Gmsh itself."""
import shutil
import subprocess

import pytest

from conftest import ENVIRONMENT

SQUARE = '''
Point(1) = {0, 0, 0, 0.15}; Point(2) = {1, 0, 0, 0.15};
Point(3) = {1, 1, 0, 0.15}; Point(4) = {0, 1, 0, 0.15};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
'''
SIDES = '''
Physical Curve("bottom", 1) = {1}; Physical Curve("right", 2) = {2};
Physical Curve("top", 3) = {3}; Physical Curve("left", 4) = {4};
'''
FLUID = 'Physical Surface("fluid", 5) = {1};\n'
CUBE = '''
SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 0.4;
'''


def make_mesh(folder, geometry, *options, name="mesh.msh"):
    if not shutil.which("gmsh"):
        pytest.skip("gmsh is not installed")
    (folder / "model.geo").write_text(geometry + "\n")  # Gmsh may skip an unended line.
    subprocess.run(["gmsh", "model.geo", *options, "-o", name], cwd=folder, env=ENVIRONMENT,
                   capture_output=True, check=True)
    return folder / name
