"""Gmsh files as users bring them, from the file to the answer."""
import re

import h5py
import numpy as np
import pytest

from conftest import ROOT, Rankine
from gmsh_meshes import CUBE, FLUID, SIDES, SQUARE, make_mesh
from samples import refusal

SHARED = ROOT.parent / "shared" / "meshes"
WAVE = '''
equation = {name = "advection", velocity = [1, 1]}
mesh.file = "mesh.msh"
initial.u = "2 + sin(2*pi*(x - t))*cos(2*pi*(y - t))"
exact.u = "2 + sin(2*pi*(x - t))*cos(2*pi*(y - t))"
time.end = 0.1
'''
NAMED = '''
boundary.in = {on = ["left", "bottom"], type = "inflow"}
boundary.out = {on = ["right", "top"], type = "outflow"}
'''
BY_PLACE = '''
boundary.in = {on = "*", where = "min(x, y) < 1e-9", type = "inflow"}
boundary.out = {on = "*", type = "outflow"}
'''
PAIRS = '''
boundary.left = {type = "periodic", partner = "right"}
boundary.top = {type = "periodic", partner = "bottom"}
'''
PERIODIC = "Periodic Curve{2} = {4} Translate{1, 0, 0}; Periodic Curve{3} = {1} Translate{0, 1, 0};"
MODEL = SQUARE + SIDES + FLUID


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """The run on a plain file of format 2.2, which stays beside the run's folder."""
    rankine = Rankine(tmp_path_factory.mktemp("clean"))
    make_mesh(rankine.folder, MODEL, "-2", "-format", "msh22")
    return rankine.run(rankine.case(WAVE + NAMED))


@pytest.fixture
def text(clean):
    return (clean.folder.parent / "mesh.msh").read_text()


def assert_same_answer(result, clean):
    """To rounding, since a text file holds only 16 digits."""
    np.testing.assert_allclose(result.centres, clean.centres, atol=1e-14, rtol=0)
    np.testing.assert_allclose(result.fields["u"], clean.fields["u"], atol=1e-11, rtol=0)


@pytest.mark.parametrize("geometry, options, boundaries", [
    (MODEL, "-format msh22 -bin", NAMED),
    (MODEL, "-format msh41", NAMED),
    (MODEL, "-format msh41 -bin", NAMED),
    (MODEL, "-save_all", NAMED),
    (MODEL, "-save_parametric", NAMED),
    (MODEL, "-order 2", NAMED),
    (MODEL + 'Physical Surface("again", 6) = {1};', "-format msh22", NAMED),
    (re.sub(r'"\w+", ', "", MODEL), "",
     NAMED.replace('"left", "bottom"', "4, 1").replace('"right", "top"', '"2", "3"')),
    (SQUARE, "", BY_PLACE),
    (SQUARE + FLUID, "", BY_PLACE)],
    ids=["2.2 binary", "4.1", "4.1 binary", "all elements", "parametric", "curved", "two groups",
         "unnamed groups", "no groups", "no sides"])
def test_each_export_gives_the_clean_answer(rankine, clean, geometry, options, boundaries):
    make_mesh(rankine.folder, geometry, "-2", *options.split())
    result = rankine.run(rankine.case(WAVE + boundaries))
    assert_same_answer(result, clean)
    assert "edges are curved" not in result.process.stdout
    assert rankine.run(result.folder / "case.toml", ranks=3).same_bits(result)


def edit_rows(text, section, edit):
    head, count, rows, tail = re.fullmatch(rf"(.*\${section}\n)(\d+\n)(.*)(\$End{section}.*)", text,
                                           re.DOTALL).groups()
    return head + count + "".join(" ".join(edit(row.split())) + "\n"
                                  for row in rows.splitlines()) + tail


def reversed_cells(text, every):
    return edit_rows(text, "Elements", lambda row: row[:5] + row[:4:-1]
                     if row[1] == "2" and int(row[0]) % every == 0 else row)


def with_gaps(text):
    def spread(number):
        return str(10**10 - 7 * int(number))

    text = edit_rows(text, "Nodes", lambda row: [spread(row[0]), *row[1:]])
    return edit_rows(text, "Elements", lambda row: [*row[:5], *map(spread, row[5:])])


EDITS = {
    "clockwise": lambda text: reversed_cells(text, 1),
    "mixed orientation": lambda text: reversed_cells(text, 2),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "byte-order mark": lambda text: "\ufeff" + text,
    "comments": lambda text: text.replace("$Nodes", "$Comments\nmine, 1 2\n$EndComments\n$Nodes"),
    "gaps": with_gaps,
    "unused node": lambda text: re.sub(
        r"\$Nodes\n(\d+)", lambda match: f"$Nodes\n{int(match[1]) + 1}\n9999 7 7 7", text),
    "another plane": lambda text: edit_rows(text, "Nodes", lambda row: [*row[:3], "-10"]),
}


@pytest.mark.parametrize("edit", EDITS)
def test_each_edit_gives_the_clean_answer(rankine, clean, text, edit):
    (rankine.folder / "mesh.msh").write_bytes(EDITS[edit](text).encode())
    result = rankine.run(rankine.case(WAVE + NAMED))
    assert_same_answer(result, clean)
    assert result.same_bits(clean) or edit in ("clockwise", "mixed orientation")


def test_a_file_in_utf_16(rankine, clean, text):
    (rankine.folder / "mesh.msh").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert rankine.run(rankine.case(WAVE + NAMED)).same_bits(clean)


def test_periodic_sides_by_section_or_by_pairs(rankine):
    path = make_mesh(rankine.folder, MODEL + PERIODIC, "-2")
    by_section = rankine.run(rankine.case(WAVE), {"time.end": 1}, ranks=3)
    totals = by_section.summary["totals"]
    assert totals["final"]["u"] == pytest.approx(totals["initial"]["u"], rel=1e-13)
    assert_same_answer(rankine.run(rankine.case(WAVE + PAIRS), {"time.end": 1}), by_section)
    path.write_text(path.read_text().partition("$Periodic")[0])
    assert_same_answer(rankine.run(rankine.case(WAVE + PAIRS), {"time.end": 1}), by_section)


def test_a_wave_crosses_a_periodic_square_at_the_design_order(rankine):
    runs = []
    for scale in ("0.4", "0.2"):
        make_mesh(rankine.folder, MODEL + PERIODIC, "-2", "-clscale", scale)
        runs.append(rankine.run(rankine.case(WAVE), {"time.end": 1, "time.integrator": "rk4"}))
    refinement = np.sqrt(runs[1].summary["cells"] / runs[0].summary["cells"])
    assert runs[0].error() / runs[1].error() > refinement**4.5


def assert_uniform_flow_stays(rankine, path, dimension, boundaries):
    velocity = [0.3, 0.2, 0.1][:dimension]
    case = rankine.case(f'''
        equation.name = "euler"
        initial = {{density = 1, velocity = {velocity}, pressure = 2}}
        scheme.skip = 0
        time.max_steps = 5
        {boundaries}''')
    result = rankine.run(case, {"mesh.file": str(path)})
    np.testing.assert_allclose(result.fields["density"], 1, rtol=1e-12)
    np.testing.assert_allclose(result.fields["pressure"], 2, rtol=1e-12)
    varied = {"mesh.file": str(path), "initial.density": "2 + sin(x + 2*y + z)"}
    assert rankine.run(case, varied, ranks=3).same_bits(rankine.run(case, varied))
    return result


FAR_FIELD = 'boundary.rest = {on = "*", type = "far-field"}\n'
LAYERS = "Extrude {0, 0, 1} { Surface{1}; Layers{4}; Recombine; }"
COARSE = SQUARE.replace("0.15", "0.3")


@pytest.mark.parametrize("geometry, dimension, types", [
    (SQUARE + "Recombine Surface{1}; Mesh.RecombinationAlgorithm = 0;", 2, {5, 9}),
    (CUBE, 3, {10}),
    (COARSE + "Recombine Surface{1};" + LAYERS, 3, {12}),
    (COARSE + LAYERS, 3, {12}),  # stored with a collapsed face
    (CUBE + "Transfinite Curve{:} = 4; Transfinite Surface{1}; Recombine Surface{1};", 3,
     {10, 14})],
    ids=["quadrilaterals and triangles", "tetrahedra", "hexahedra", "prisms", "pyramids"])
def test_each_kind_of_cell(rankine, geometry, dimension, types):
    path = make_mesh(rankine.folder, geometry, f"-{dimension}")
    result = assert_uniform_flow_stays(rankine, path, dimension, FAR_FIELD)
    assert result.summary["totals"]["initial"]["density"] == pytest.approx(1, rel=1e-12)
    with h5py.File(result.snapshot) as file:
        assert set(file["VTKHDF/Types"]) == types


RING = '''
equation.name = "euler"
initial = {density = "2 + sin(x + 2*y)", pressure = 2}
boundary.rims = {on = "*", type = "wall"}
scheme.reconstruction = "constant"
time = {dt = 0.01, max_steps = 10}
'''


@pytest.mark.parametrize("seed", range(6))
def test_a_ring_with_a_periodic_span_has_the_flat_rings_flow(rankine, seed):
    """The cut that closes the ring has two vertices at each place, and the span's ends cross it."""
    random = np.random.default_rng(seed)
    around, layers, start = int(random.integers(7, 20)), 1 + seed, random.uniform(0, 6)
    plane = [f"(1 + x)*{f}(2*pi*y + {start})" for f in ("cos", "sin")]

    def run(dimension, ranks):
        return rankine.run(rankine.case(RING), {
            "initial.velocity": ["-y", "x", "0"][:dimension],
            "mesh.upper": [1] * dimension, "mesh.cells": [4, around, layers][:dimension],
            "mesh.periodic": [False, True, True][:dimension],
            "mesh.map": [*plane, "z"][:dimension]}, ranks=ranks)

    flat, ring = run(2, 1), run(3, 1 + seed % 3)
    for layer in ring.fields["density"].reshape(layers, -1):
        np.testing.assert_allclose(layer, flat.fields["density"].ravel(), rtol=1e-9)


def test_periodic_partners_cross_a_cut_between_blocks(rankine):
    path = make_mesh(rankine.folder, '''
        SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1};
        Transfinite Curve{:} = 4; Transfinite Surface{1, 2}; Recombine Surface{1, 2};
        a[] = Extrude {0, 0, 1} { Surface{1}; Layers{3}; Recombine; };
        b[] = Extrude {0, 0, 1} { Surface{2}; Layers{3}; Recombine; };
        Physical Surface("front") = {1, 2}; Physical Surface("back") = {a[0], b[0]};
        Physical Volume("fluid") = {a[1], b[1]};''', "-3")
    joined = 'boundary.front = {type = "periodic", partner = "back"}\n'
    result = assert_uniform_flow_stays(rankine, path, 3, joined + FAR_FIELD)
    assert "18 boundary faces coincide" in result.process.stderr


def pair(axis):
    return f'boundary.periodic_{axis}_l = {{type = "periodic", partner = "periodic_{axis}_r"}}\n'


@pytest.mark.skipif(not SHARED.is_dir(), reason="the folder of other people's meshes is absent")
@pytest.mark.parametrize("name, dimension, boundaries", [
    ("couette-flow", 2, pair(0) + FAR_FIELD), ("euler-vortex", 2, pair(0) + pair(1)),
    ("square_periodic", 2, FAR_FIELD), ("hybrid_triquad", 2, FAR_FIELD),
    ("hybrid_tetwedge", 3, FAR_FIELD)], ids=lambda value: str(value)[:15])
def test_other_peoples_meshes(rankine, name, dimension, boundaries):
    assert_uniform_flow_stays(rankine, SHARED / f"{name}.msh", dimension, boundaries)


def last_corner(text, choose):
    return re.sub(r"(\d+) \d+\n\$EndElements",
                  lambda match: f"{match[1]} {choose(match[1])}\n$EndElements", text)


BROKEN = {
    "cut off": (lambda text: text[:len(text) * 3 // 4], "cut off"),
    "empty": (lambda text: "", "format 4.1 or 2.2 is expected"),
    "Fluent": (lambda text: '(0 "Fluent mesh")\n(2 2)\n', "format 4.1 or 2.2 is expected"),
    "format 4.0": (lambda text: text.replace("2.2 0 8", "4 0 8"), "Convert the file"),
    "bad node": (lambda text: last_corner(text, lambda _: 9999), "node 9999"),
    "degenerate cell": (lambda text: last_corner(text, lambda other: other), "Mend or remake"),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_file_is_refused(rankine, text, fault, ranks):
    edit, words = BROKEN[fault]
    (rankine.folder / "mesh.msh").write_text(edit(text))
    message = refusal(rankine, rankine.case(WAVE + NAMED), ranks=ranks)
    assert "mesh.msh" in message and words in message


@pytest.mark.parametrize("geometry, boundaries, words", [
    (SQUARE + SIDES, NAMED, "add a Physical Surface"),
    (MODEL + "Transfinite Curve{2} = 5;", PAIRS, "do not match"),
    (MODEL, PAIRS.replace('"right"', '"rigt"'), 'no side "rigt"'),
    (MODEL, NAMED.replace(', "top"', ""), "Add [boundary.top]"),
    (MODEL, NAMED.replace('"top"', '"top", "lid"'), 'no side "lid"'),
    (MODEL.replace('Physical Curve("top", 3) = {3};', ""), NAMED.replace(', "top"', ""),
     "7 faces that are in no physical group")],
    ids=["curves only", "unmatched pair", "no partner", "no condition", "no side", "untagged side"])
def test_sides_and_conditions_must_agree(rankine, geometry, boundaries, words):
    make_mesh(rankine.folder, geometry, "-2")
    assert words in refusal(rankine, rankine.case(WAVE + boundaries), ranks=3)


def test_a_restart_follows_the_mesh_and_not_its_name(rankine, clean, text):
    case = rankine.case(WAVE + NAMED)
    (rankine.folder / "mesh.msh").write_text(text)
    rankine.run(case, {"time.max_steps": 1}, output="out", ranks=2)
    (rankine.folder / "mesh.msh").write_text(
        edit_rows(text, "Nodes", lambda row: [row[0], str(1.001 * float(row[1])), *row[2:]]))
    assert "vertices have moved" in refusal(rankine, case, "--output", "out", "--restart")
    (rankine.folder / "my copy.msh").write_text(text)
    assert rankine.run(case, {"mesh.file": "my copy.msh"}, "--restart", output="out",
                       ranks=3).same_bits(clean)
