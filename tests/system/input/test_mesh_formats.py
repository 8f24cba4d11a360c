"""SU2 and CGNS files, plates, seams and sectors."""
import pathlib
import random

import h5py
import pytest

from cgns_files import su2_to_cgns
from conftest import PROGRAM, ROOT
from gmsh_meshes import CUBE, FLUID, SIDES, SQUARE, make_mesh
from samples import only_message, refusal

BLAST = """
[equation]
name = "euler"
[mesh]
file = "mesh.msh"
[initial]
density = 1
pressure = "x < 0.3 ? 3 : 1"
[boundary.all]
on = "*"
type = "wall"
[time]
end = 0.05
"""
HALVES = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 0.5, 1}; Rectangle(2) = {0.5, 0, 0, 0.5, 1}; MeshSize{:} = 0.15;
"""
SECTOR = (ROOT / "cases" / "sector.geo").read_text()


def mesh_as(extension, folder, geometry, option):
    if extension.endswith("cgns"):
        if b"libcgns" not in pathlib.Path(PROGRAM).read_bytes():
            pytest.skip("this build has no CGNS library")
        return su2_to_cgns(mesh_as("su2", folder, geometry, option), folder / "mesh.cgns",
                           mixed="mixed" in extension, offsets="old" not in extension)
    return make_mesh(folder, geometry, option, name=f"mesh.{extension}")


@pytest.mark.parametrize("extension", ["su2", "cgns", "mixed cgns", "old mixed cgns"])
@pytest.mark.parametrize("geometry, option, side", [
    (SQUARE + SIDES + FLUID, "-2", "left"),
    (CUBE + 'Physical Surface("left") = {1}; Physical Volume("gas") = {1};', "-3", "left")],
    ids=["2D", "3D"])
def test_each_format_gives_the_same_flow(rankine, extension, geometry, option, side):
    results = []
    for each in ("msh", extension):
        name = mesh_as(each, rankine.folder, geometry, option).name
        results.append(rankine.run(rankine.case(BLAST), {"mesh.file": name, "scheme.order": 3,
                                                         "output.surfaces": side},
                                   ranks=1 if each == "msh" else 3))
    assert results[1].summary["surfaces"][side]["area"] == pytest.approx(1)
    assert results[1].fields["pressure"] == pytest.approx(results[0].fields["pressure"], rel=1e-6)


def test_su2_files_as_people_save_them(rankine):
    mesh = make_mesh(rankine.folder, SQUARE + SIDES + FLUID, "-2", name="mesh.su2")
    case, text = rankine.case(BLAST.replace(".msh", ".su2")), mesh.read_text()
    plain = rankine.run(case)
    for variant in (text.replace("\n", "\r\n"), "\ufeff" + text, text.replace(" ", "\t"),
                    "% made by hand\n\n" + text.lower().replace("\nnpoin", "\n%\nnpoin")):
        mesh.write_bytes(variant.encode())
        assert rankine.run(case).same_bits(plain)


@pytest.mark.parametrize("extension", ["su2", "cgns"])
def test_a_damaged_file_gets_one_message(rankine, extension):
    mesh = mesh_as(extension, rankine.folder, SQUARE + SIDES + FLUID, "-2")
    case, whole = rankine.case(BLAST.replace("msh", extension)), mesh.read_bytes()
    chance = random.Random(1)
    for size, ranks in [(0, 1), (len(whole) // 3, 2), (len(whole) // 2, 1),
                        (2 * len(whole) // 3, 5)]:
        mesh.write_bytes(whole[:size])
        assert mesh.name in refusal(rankine, case, ranks=ranks)
    for _ in range(20 if extension == "su2" else 0):
        place = chance.randrange(len(whole))
        mesh.write_bytes(whole[:place] + chance.choice([b"9999999999", b"-", b"\n", b"=", b"x"])
                         + whole[place + 1:])
        process = rankine("check", case, timeout=30)
        assert process.returncode == 0 or (process.returncode == 2 and only_message(process))
        if chance.random() < 0.3:
            many = rankine("check", case, timeout=60, ranks=chance.randint(2, 5))
            assert many.returncode == process.returncode
            assert many.returncode == 0 or only_message(many)


def test_cgns_files_that_the_library_gives_up_on(rankine):
    mesh = mesh_as("cgns", rankine.folder, SQUARE + SIDES + FLUID, "-2")
    case, whole = rankine.case(BLAST.replace("msh", "cgns")), mesh.read_bytes()
    for place in random.Random(1).sample(range(len(whole) - 60), 12):
        mesh.write_bytes(whole[:place] + b"\x55" * 60 + whole[place + 60:])
        process = rankine("check", case, timeout=30)
        assert process.returncode == 0 or (process.returncode == 2 and only_message(process))
    mesh.write_bytes(whole)
    with h5py.File(mesh, "r+") as file:
        file["CGNSLibraryVersion/ data"][0] = 9.1
    assert "later version of CGNS" in refusal(rankine, case)


def test_scale_multiplies_the_coordinates(rankine):
    make_mesh(rankine.folder, SQUARE, "-2")
    result = rankine.run(rankine.case(BLAST), {"mesh.scale": 3})
    assert result.summary["totals"]["final"]["density"] == pytest.approx(9)


def test_a_plate_stops_the_flow(rankine):
    make_mesh(rankine.folder, HALVES + """Coherence; Physical Surface("gas") = {1, 2};
        Physical Curve("plate") = Curve In BoundingBox{0.4, -1, -1, 0.6, 2, 1};""", "-2")
    result = rankine.run(rankine.case(BLAST), {"boundary.plate.type": "wall", "time.end": 0.4,
                                               "output.surfaces": "plate"}, ranks=2)
    assert result.fields["pressure"][result.centres[:, 0] > 0.5] == pytest.approx(1, abs=1e-12)
    plate = result.summary["surfaces"]["plate"]
    assert plate["area"] == pytest.approx(2) and plate["force"][0] > 0.5


def test_blocks_that_only_touch_get_warnings(rankine):
    groups = 'Physical Curve("floor") = {1}; Physical Surface(1) = {1, 2};'
    make_mesh(rankine.folder, HALVES + groups, "-2")
    warnings = rankine.run(rankine.case(BLAST)).process.stderr
    assert "coincide" in warnings and "Coherence" in warnings and "no physical group" in warnings


def test_a_piece_of_a_split_mesh_is_refused(rankine):
    make_mesh(rankine.folder, SQUARE + SIDES + FLUID, "-2", "-part", "2", "-part_split")
    assert "piece" in refusal(rankine, rankine.case(BLAST), "--set", "mesh.file=mesh_1.msh")


def test_a_sector_has_the_flow_of_the_whole_ring(rankine):
    short = {"time.end": 0.5}
    ring = rankine.case((ROOT / "cases" / "sector.toml").read_text().replace(
        'file = "sector.msh"', 'upper = [1, "2*pi"]\ncells = [10, 96]\nperiodic = [false, true]\n'
        'map = ["(1 + x)*cos(y)", "(1 + x)*sin(y)"]'))
    whole = rankine.run(ring, {**short, "boundary.rims.on": "*",
                               "scheme.reconstruction": "ml-weno"})
    mesh = make_mesh(rankine.folder, SECTOR, "-2", "-setnumber", "h", "0.1")
    one, three = (rankine.run("sector", {**short, "mesh.file": str(mesh)}, ranks=n) for n in (1, 3))
    assert one.same_bits(three) and 6 * one.error() < 2 * whole.error() < 0.01
    totals = one.summary["totals"]
    assert totals["final"]["density"] == pytest.approx(totals["initial"]["density"], rel=1e-13)


def test_a_sector_of_constant_cells_has_its_vorticity_at_the_cuts_too(rankine):
    result = rankine.run("sector", {"scheme.reconstruction": "constant", "define.ripple": 0,
                                    "time.max_steps": 0, "output.fields": "vorticity"}, ranks=2)
    assert result.fields["vorticity"][:, 2] == pytest.approx(1)


@pytest.mark.parametrize("seed", range(9))
def test_damage_gets_the_same_message_on_any_rank_count(rankine, seed):
    kind = "su2" if seed > 5 else ["msh22", "msh41"][seed % 2]
    mesh = make_mesh(rankine.folder, SQUARE + SIDES + FLUID, "-2", "-format", kind)
    data = bytearray(mesh.read_bytes())
    first = data.index(b"NELEM" if kind == "su2" else b"$Nodes") + 50
    start = random.Random(seed).randrange(first, len(data) - 150)
    data[start:start + 100] = bytes(100)
    mesh.write_bytes(data)
    case = rankine.case(BLAST)
    one, many = (rankine("check", case, ranks=ranks) for ranks in (1, 3))
    assert one.returncode == many.returncode == 2 and one.stderr in many.stderr


@pytest.mark.parametrize("seed", range(8))
def test_a_file_that_is_cut_off_anywhere_gets_one_message(rankine, seed):
    name, *options = [("mesh.msh", "-bin"), ("mesh.msh", "-bin", "-format", "msh22"),
                      ("mesh.msh",), ("mesh.su2",)][seed % 4]
    mesh = make_mesh(rankine.folder, SQUARE + SIDES + FLUID, "-2", *options, name=name)
    data, chance = mesh.read_bytes(), random.Random(seed)
    mesh.write_bytes(data[:chance.randrange(len(data) // 5, len(data) - 50)])
    message = refusal(rankine, rankine.case(BLAST), "--set", f"mesh.file={name}",
                      ranks=chance.randint(2, 5))
    assert name in message and "cut off" in message
