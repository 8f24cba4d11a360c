"""What other programs put into mesh files is read as they mean it, or a message names it."""
import pathlib
import re

import numpy as np
import pytest

from array_meshes import dimension_of, seeded, unit_box
from cgns_files import add_base, add_condition, describe, new_file, node
from conftest import PROGRAM, assignments
from gmsh_meshes import FLUID, SIDES, SQUARE, make_mesh
from samples import refusal

STILL = """
    equation.name = "euler"
    initial = { density = 1, pressure = 1 }
    boundary.all = { on = "*", type = "wall" }
    scheme.reconstruction = "constant"
    time.max_steps = 1
"""
SU2 = """NDIME= 2
NELEM= 1
9 0 1 2 3
NPOIN= 4
0 0
1 0
1 1
0 1
NMARK= 2
MARKER_TAG= floor
MARKER_ELEMS= 1
3 0 1
MARKER_TAG= rest
MARKER_ELEMS= 3
3 1 2
3 2 3
3 3 0
"""
needs_cgns = pytest.mark.skipif(b"libcgns" not in pathlib.Path(PROGRAM).read_bytes(),
                                reason="this build has no CGNS library")


def run(rankine, name, settings=None, **options):
    return rankine.run(rankine.case(STILL), {"mesh.file": name, **(settings or {})}, **options)


def refused(rankine, name, settings=None, **options):
    words = assignments({"mesh.file": name, **(settings or {})})
    return refusal(rankine, rankine.case(STILL), *words, **options)


def areas(rankine, name, sides, **options):
    result = run(rankine, name, {"output.surfaces": list(sides)}, **options)
    return {side: values["area"] for side, values in result.summary["surfaces"].items()}


def sides_of(mesh):
    """The faces of a unit box, by 2 * axis + end."""
    sides = {}
    for face in mesh.boundary():
        middle = mesh.points[face].mean(0)
        axis = np.argmax(np.abs(middle - 0.5))
        sides.setdefault(2 * axis + int(middle[axis] > 0.5), []).append(face)
    return dict(sorted(sides.items()))


@needs_cgns
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["triangles", "tetrahedra", "prisms", "hexahedra"])
def test_conditions_that_list_vertices_keep_their_own_faces(rankine, kind, seed):
    """The walls hold all corners of some faces of the ends, and in a slab those of all."""
    random = seeded(kind, seed)
    counts = random.integers(2, 5, dimension_of(kind))
    counts[-1] = counts[-1] if seed == 0 else 1
    mesh = unit_box(kind, counts, random).renumbered(random)
    sides = sides_of(mesh)
    groups = {"inlet": sides[0], "outlet": sides[1], "walls": sum(list(sides.values())[2:], [])}
    sections = {"gas": mesh.cells}
    for size in {len(face) for face in mesh.boundary()} if seed % 2 == 0 else []:
        sections[f"skin{size}"] = np.array([face for face in mesh.boundary() if len(face) == size])
    with new_file(rankine.folder / "mesh.cgns") as file:
        zone = add_base(file, mesh.points, sections)
        for name in random.permutation(list(groups)):
            add_condition(zone, name, 1 + np.unique(np.concatenate(groups[name])))
    assert areas(rankine, "mesh.cgns", groups, ranks=1 + seed) == pytest.approx(
        {"inlet": 1, "outlet": 1, "walls": len(sides) - 2})


def duct(rankine, edit, families=None):
    """Eight hexahedra, with a condition on each end."""
    mesh = unit_box("hexahedra", [2, 2, 2], seeded())
    with new_file(rankine.folder / "mesh.cgns") as file:
        faces = np.vstack(list(sides_of(mesh).values()))
        zone = add_base(file, mesh.points, {"gas": mesh.cells, "skin": faces})
        for name, first in ("inlet", 9), ("outlet", 13):
            add_condition(zone, name, first + np.arange(4), "FaceCenter",
                          (families or {}).get(name))
        edit(zone, mesh)
    return "mesh.cgns"


def duct_of_families(rankine, inlet, outlet, link, parent):
    def add_families(zone, mesh):
        for name in inlet, outlet:
            node(node(zone.parent, name, "Family_t"), link, "FamilyName_t", parent)

    return duct(rankine, add_families, {"inlet": inlet, "outlet": outlet})


@needs_cgns
def test_a_parent_family_joins_sides_only_when_the_case_names_it(rankine):
    name = duct_of_families(rankine, "in", "out", "FamilyParent", "openings")
    assert areas(rankine, name, ["in", "out"]) == pytest.approx({"in": 1, "out": 1})
    assert areas(rankine, name, ["openings"], ranks=2) == pytest.approx({"openings": 2})
    assert run(rankine, name, {"boundary.openings.type": "outflow"}).summary["warnings"] == []


@needs_cgns
def test_gmsh_names_its_physical_groups_as_parents(rankine):
    name = duct_of_families(rankine, "S_1", "S_2", "ends", "ends")
    assert "The choices are: skin, ends" in refused(rankine, name, {"output.surfaces": "nozzle"})


@needs_cgns
def test_long_paths_of_families_stay_apart(rankine):
    paths = {name: f"/Base/Aircraft/LeftEngine/Nacelle/{name}" for name in ("inlet", "outlet")}
    name = duct(rankine, lambda zone, mesh: None, paths)
    assert list(areas(rankine, name, paths.values()).values()) == pytest.approx([1, 1])


def units(length):
    names = ["Kilogram", length, "Second", "Kelvin", "Radian"]
    return np.array([list(name.ljust(32).encode()) for name in names], np.int8)


def rename(group, old, new):
    group.move(old, new)
    group[new].attrs["name"] = np.array(new, "S33")


WARNED = {
    "mesh.scale = 0.001": lambda zone, mesh: node(
        zone.parent, "DimensionalUnits", "DimensionalUnits_t", units("Millimeter")),
    "mesh.scale = 0.0254": lambda zone, mesh: node(
        zone["GridCoordinates"], "DimensionalUnits", "DimensionalUnits_t", units("Inch")),
    "DataConversion": lambda zone, mesh: node(
        zone["GridCoordinates/CoordinateX"], "DataConversion", "DataConversion_t",
        np.float64([2, 0])),
    "equation.gravity": lambda zone, mesh: node(
        node(zone.parent, "Gravity", "Gravity_t"), "GravityVector", "DataArray_t",
        np.float32([0, 0, 1])),
    'base "Skin" is ignored': lambda zone, mesh: add_base(
        zone.file, mesh.points, {"faces": np.array(mesh.boundary())}, "Skin", dimension=2),
    "elements that the zone does not have": lambda zone, mesh: add_condition(
        zone, "lid", [32, 33], "FaceCenter"),
    "vertices that the zone does not have": lambda zone, mesh: add_condition(
        zone, "lid", [0, 1, 3, 4]),
    "are cells, beside": lambda zone, mesh: add_condition(zone, "lid", [8, 17], "FaceCenter"),
    "but holds only 8": lambda zone, mesh: zone[" data"].write_direct(np.int32([[27], [9], [0]])),
    '"lid" is ignored': lambda zone, mesh: add_condition(zone, "lid", [1, 27]),
    '"rim" is ignored': lambda zone, mesh: add_condition(zone, "rim", [1, 2], "FaceCenter"),
    'in both "patch" and "inlet"': lambda zone, mesh: add_condition(
        zone, "patch", [9], "FaceCenter"),
}
REFUSED = {
    "more than one base": lambda zone, mesh: add_base(
        zone.file, mesh.points + 1, {"gas": mesh.cells}, "Plenum"),
    "CoordinateR.*Cartesian": lambda zone, mesh: rename(
        zone["GridCoordinates"], "CoordinateX", "CoordinateR"),
    "rind": lambda zone, mesh: node(zone["gas"], "Rind", "Rind_t", np.int32([0, 1])),
}


@needs_cgns
@pytest.mark.parametrize("words", WARNED)
def test_what_a_cgns_file_says_in_vain_gets_a_warning(rankine, words):
    result = run(rankine, duct(rankine, WARNED[words]), {"boundary.inlet.type": "outflow"})
    (warning,) = result.process.stderr.splitlines()
    assert words in warning and result.summary["cells"] == 8


@needs_cgns
def test_sections_that_share_their_numbers_get_a_warning(rankine):
    def repeat(zone, mesh):
        zone.copy("skin", "hide")
        describe(zone["hide"], "hide", "Elements_t", "I4")

    assert "two sections have" in run(rankine, duct(rankine, repeat)).process.stderr


@needs_cgns
def test_a_case_that_gives_the_scale_gets_no_warning(rankine):
    name = duct(rankine, WARNED["mesh.scale = 0.001"])
    assert run(rankine, name, {"mesh.scale": 1}).summary["warnings"] == []


@needs_cgns
@pytest.mark.parametrize("words", REFUSED)
def test_a_cgns_file_is_refused_for_its_true_reason(rankine, words):
    message = refused(rankine, duct(rankine, REFUSED[words]), ranks=2)
    assert re.search(words, message) and "damaged" not in message


def test_a_build_without_cgns_does_not_send_the_user_to_gmsh(rankine):
    (rankine.folder / "mesh.cgns").write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(100))
    assert "Gmsh" not in refused(rankine, "mesh.cgns")


def su2(rankine, text):
    (rankine.folder / "mesh.su2").write_text(text)
    return "mesh.su2"


def test_su2_files(rankine):
    assert areas(rankine, su2(rankine, "A square, by hand\n\n" + SU2), ["rest"]) == {"rest": 3}
    turned = SU2.replace("NELEM", "AOA_OFFSET= 2.5\nAOS_OFFSET= 0\nNELEM")
    (warning,) = run(rankine, su2(rankine, turned)).summary["warnings"]
    assert "AOA_OFFSET" in warning and "2.5 degrees" in warning
    for text, words in [(SU2.replace("9 0", "209 0"), "order 3"), ("NZONE= 2\n" + SU2, "zones"),
                        (SU2.replace("9 0", "28 0"), "order 2")]:
        message = refused(rankine, su2(rankine, text))
        assert words in message and "again" not in message


def test_a_prism_in_the_order_of_vtk_is_not_inside_out(rankine):
    text = ("NDIME= 3\nNELEM= 1\n13 0 2 1 3 5 4\n"
            "NPOIN= 6\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 1\n0 1 1\n")
    assert "inside-out" not in run(rankine, su2(rankine, text)).process.stdout


@pytest.mark.parametrize("key, value", [("output.surfaces", "heated"),
                                        ("boundary.heated.type", "wall")])
def test_a_side_that_another_hides_is_named_as_such(rankine, key, value):
    text = SU2.replace("NMARK= 2", "NMARK= 3") + "MARKER_TAG= heated\nMARKER_ELEMS= 1\n3 0 1\n"
    assert 'in both "floor" and "heated"' in refused(rankine, su2(rankine, text), {key: value})


def test_a_third_physical_group_is_not_dropped(rankine):
    make_mesh(rankine.folder, SQUARE + SIDES + FLUID + 'Physical Curve("a", 8) = {1};'
              'Physical Curve("b", 9) = {1}; Physical Surface(11) = {1};'
              'Physical Surface(12) = {1};', "-2")
    result = run(rankine, "mesh.msh", ranks=2)
    assert 'in both "bottom" and "b"' in result.process.stdout
    assert result.summary["totals"]["final"]["density"] == pytest.approx(1)


def test_groups_that_gmsh_has_emptied_are_explained(rankine):
    make_mesh(rankine.folder, SQUARE + SIDES + FLUID, "-2", "-save_all", "-format", "msh22")
    assert "-save_all" in refused(rankine, "mesh.msh", {"boundary.left.type": "outflow"})


def test_a_restart_sees_that_two_markers_have_swapped_their_names(rankine):
    run(rankine, su2(rankine, SU2), output="out")
    swapped = re.sub("floor|rest", lambda name: "rest" if name[0] == "floor" else "floor", SU2)
    settings = assignments({"mesh.file": "mesh.su2", "time.max_steps": 2})
    again = [rankine.case(STILL), *settings, "--output", "out", "--restart"]
    su2(rankine, swapped)
    assert "has other faces" in refusal(rankine, *again)
    su2(rankine, SU2.replace("floor", "ground"))
    assert rankine("run", *again).returncode == 0
