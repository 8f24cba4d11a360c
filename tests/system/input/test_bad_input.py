"""Bad input gets one message with its place and cure, and status 2, and nothing is written."""
import re
import time

import pytest

from conftest import assignments
from samples import GAS, contents, line_of, only_message, refusal

DENSITY, PRESSURE, CELLS = 'density = "1 + bump"', 'pressure = "1 + 5*bump"', "cells = [13, 10]"
END = "end = 0.1"


def scheme(*lines):
    return "\n".join([END, "[scheme]", *lines])


# A line of GAS, what replaces it (the fault is on its last line), and words of the message.
FAULTS = {
    "misspelt key": ("gamma = 1.4", "gama = 1.4", 'Did you mean "gamma"'),
    "word from another code": (DENSITY, "rho = 1", 'Did you mean "density"'),
    "word that is near nothing": ('name = "euler"', 'name = "rans"', '"rans". The choices are'),
    "symbol that is near nothing": (DENSITY, 'density = "temperature"', 'ture". Give it a value'),
    "function from another code": (DENSITY, 'density = "pow(2, x)"', "Formulas have a^b"),
    "misspelt field": (DENSITY, "densty = 1", 'Did you mean "density"'),
    "key in another table": (END, END + "\ncells = [4, 4]", "Did you mean mesh.cells"),
    "misspelt choice": ('name = "euler"', 'name = "eular"', 'Did you mean "euler"'),
    "wrong type": (CELLS, "cells = [true, 4]", "must be a list of integers"),
    "fraction of a cell": (CELLS, "cells = [4.5, 4]", "must be a list of integers"),
    "no cells": (CELLS, "cells = [0, 4]", "at least 1"),
    "wrong length": (CELLS, "cells = [4, 4, 4]", "needs 2 entries"),
    "out of range": ("gamma = 1.4", "gamma = 1", "above 1"),
    "infinite number": (END, "end = inf", "must be a number"),
    "upside-down box": ("upper = [1.3, 1]", "upper = [-1, 1]", "above mesh.lower"),
    "not TOML": (DENSITY, "density = 1 + bump", "quotes"),
    "curly quotes": (DENSITY, "density = \u201c1\u201d", "straight quotes"),
    "list of tables": (END, END + "\n[[output]]", "single brackets, as in [output]"),
    "key twice": (END, END + "\nEnd = 1", "given twice"),
    "two step sizes": (END, END + "\ncfl = 0.5\ndt = 0.1", "Keep one"),
    "negative step": (END, END + '\ndt = "-h"', "must be positive"),
    "unknown symbol": (DENSITY, 'density = "1 + bunp"', 'Did you mean "bump"'),
    "open bracket": (DENSITY, 'density = "(1 + x"', "not a formula"),
    "empty formula": (DENSITY, 'density = ""', "not a formula"),
    "decimal comma": (DENSITY, 'density = "1,5"', "decimal mark is a point"),
    "Python's power": (DENSITY, 'density = "2**x"', "written with ^"),
    "assignment": (DENSITY, 'density = "x = 1 ? 1 : 2"', "=="),
    "constant that varies": (END, 'end = "x"', "cannot depend on x"),
    "circular definition": ("[define]", '[define]\nloop = "loop + 1"', "depends on itself"),
    "negative pressure": (PRESSURE, 'pressure = "y > 0.9 ? -1 : 1"', "pressure is -1 at ("),
    "NaN pressure": (PRESSURE, 'pressure = "sqrt(0.9 - y)"', "pressure is not a number"),
    "negative inflow": ('type = "inflow"', 'type = "inflow"\ndensity = -1', "density is -1"),
    "no such side": ("[boundary.left]", "[boundary.lift]", 'Did you mean "left"'),
    "two conditions": ('on = ["right", "bottom", "top"]', 'on = ["left", "right", "bottom", "top"]',
                       "already has a condition"),
    "probe outside": (END, END + "\n[output]\nprobes = [[5, 5]]", "outside the mesh"),
    "too large for memory": (CELLS, "cells = [2000000, 2000000]", "more nodes or fewer cells"),
    "beyond the index range": (CELLS, "cells = [2000000000, 2000000000]", "--with-64-bit-indices"),
    "folded cells": (CELLS, 'map = ["abs(x - 0.62)", "y"]\n' + CELLS, "one-to-one"),
    "map that does not close": (CELLS, CELLS + '\nperiodic = [true, false]\n'
                                'map = ["x", "y*(1 + x)"]', "does not close"),
    "all solid": (CELLS, CELLS + '\nsolid = "x > -1"', "removes every cell"),
    "missing mesh file": (CELLS, 'file = "absent.msh"', "relative to the case file"),
    "unsupported order": (END, scheme("order = 7"), "must be 5"),
    "bounds on a gas": (END, scheme("bounds = [0, 1]"), "for scalar equations"),
    "flux of another method": (END, scheme('method = "finite-difference"', 'flux = "hllc"'),
                               "These do: rusanov"),
    "later format": ('title = "A small blast"', "format = 2", "at most 1"),
}
# One of each stage of reading, and all that only some ranks can see.
IN_PARALLEL = ["misspelt key", "wrong type", "not TOML", "open bracket", "negative step",
               "negative pressure", "NaN pressure", "negative inflow", "no such side",
               "probe outside", "too large for memory", "beyond the index range", "folded cells",
               "map that does not close", "all solid", "missing mesh file"]


@pytest.mark.parametrize("fault, ranks", [*((fault, 1) for fault in FAULTS),
                                          *((fault, 3) for fault in IN_PARALLEL)])
def test_a_fault_is_named_with_its_line_and_cure(rankine, fault, ranks):
    old, new, words = FAULTS[fault]
    case = rankine.case(GAS.replace(old, new))
    message = refusal(rankine, case, ranks=ranks)
    assert f"{case}:{line_of(GAS, old) + new.count(chr(10))}:" in message
    assert words in message


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_side_without_a_condition(rankine, ranks):
    case = rankine.case(GAS.replace(', "top"]', "]"))
    message = refusal(rankine, case, ranks=ranks)
    assert str(case) in message and '13 faces of side "top"' in message
    assert "Add [boundary.top]" in message


@pytest.mark.parametrize("line, key", [(END, "time.end"), (PRESSURE, "initial.pressure")])
def test_a_missing_key_points_at_its_table(rankine, line, key):
    case = rankine.case(GAS.replace(line, ""))
    header = line_of(GAS, f"[{key.split('.')[0]}]")
    assert f"{case}:{header}: {key} is missing" in refusal(rankine, case)


def test_each_key_misspelt(rankine):
    keys = re.findall(r"^\| `(\S+)` \|", rankine("list", "keys").stdout, re.MULTILINE)
    assert len(keys) > 45
    for key in keys:
        table, _, name = key.rpartition(".")
        header, wrong = f"[{table.replace('NAME', 'left')}]\n", f"{name}{name[-1]} = 1\n"
        text = GAS if header in GAS or not table else GAS + header
        text = text.replace(header, header + wrong) if table else wrong + text
        case = rankine.case(text)
        message = refusal(rankine, case)
        assert f"{case}:{line_of(text, wrong)}:" in message and f'mean "{name}"?' in message


@pytest.mark.parametrize("table", ["equation", "define", "mesh", "initial", "exact", "source",
                                   "boundary", "scheme", "time", "output"])
def test_each_table_misspelt(rankine, table):
    case = rankine.case(GAS + f"[{table[:-1]}]\n")
    message = refusal(rankine, case)
    assert f"{case}:{GAS.count(chr(10)) + 1}:" in message and f'mean "{table}"?' in message


def defining(lines):
    return GAS.replace("[define]", "\n".join(["[define]", *lines]))


EXCESSES = {
    "file size": (GAS + "# padding\n" * 110000, "1 MiB"),
    "line length": (GAS + "#" * 20000, "longer than 16000"),
    "formula length": (defining(['a = "' + "x+" * 5500 + '1"']), "10000 characters"),
    "brackets": (defining(['a = "' + "(" * 2000 + "1" + ")" * 2000 + '"']), "nest 100 deep"),
    "definitions": (defining([f'a{i} = "a{i + 1}"' for i in range(500)] + ["a500 = 1"]),
                    "nest 100 deep"),
    "keys": (defining(f"a{i}=1" for i in range(90000)), "2000 keys"),
    "tables": (GAS + "".join(f"[boundary.b{i}]\n" for i in range(50000)), "2000 keys"),
    "lists": (defining(["a = " + "[\n" * 100000]), "not TOML"),
    "dotted keys": (defining(["a" + ".a" * 7000 + " = 1"]), "must be a number"),
}


@pytest.mark.parametrize("excess", EXCESSES)
def test_a_limit_is_met_with_a_quick_refusal(rankine, excess):
    text, words = EXCESSES[excess]
    start = time.monotonic()
    message = refusal(rankine, rankine.case(text))
    assert words in message and len(message) < 500
    assert time.monotonic() - start < 10


@pytest.mark.parametrize("settings", [{"mesh.cells": [5, 5]},
                                      {"mesh.cells": [1, 1], "mesh.type": "triangles"}])
def test_more_ranks_than_the_mesh_can_feed(rankine, settings):
    message = refusal(rankine, rankine.case(GAS), *assignments(settings), ranks=3)
    assert "over 3 ranks" in message and "fewer ranks" in message


@pytest.mark.parametrize("settings, words", [
    ({"mesh.type": "triangles", "scheme.reconstruction": "weno-js"}, "These do: swenoz-ao"),
    ({"mesh.perturb": 0.2, "scheme.reconstruction": "weno-z"}, "These do: swenoz-ao"),
    ({"mesh.map": ["x + 0.1*y", "y"], "scheme.reconstruction": "cweno"}, "These run on this mesh"),
    ({"mesh.perturb": 0.2, "scheme.method": "finite-difference"}, 'Use "finite-volume"'),
    ({"mesh.type": "polygons", "mesh.solid": "x > 1"}, "Use a Gmsh file"),
    ({"time.integrator": "dirk-l3", "time.jacobian": "analytic"}, 'Use "matrix-free"')])
def test_a_scheme_that_does_not_fit_the_mesh(rankine, settings, words):
    assert words in refusal(rankine, rankine.case(GAS), *assignments(settings), ranks=3)


@pytest.mark.parametrize("arguments, words", [
    (["double-mack"], 'Did you mean "double-mach"'),
    (["."], "is a folder"),
    ([], "CASE is required"),
    (["sod", "--ouput", "x"], "--ouput"),
    (["sod", "--set", "mesh.cells"], "KEY=VALUE"),
    (["sod", "--set", "mesh.cels=[4]"], "--set mesh.cels: unknown key"),
    (["sod", "--set", "mesh.cells=[4"], "Close its brackets"),
    (["sod", "--wall-time", "1h"], "HH:MM:SS"),
    (["sod", "--restart"], "Leave out --restart"),
    (["sod", "--", "-ts_type", "unheard-of"], "unheard-of")])
def test_a_bad_command_line(rankine, arguments, words):
    assert words in refusal(rankine, *arguments)


def test_a_bad_command_line_is_reported_once(rankine):
    assert "--ouput" in refusal(rankine, "sod", "--ouput", "x", ranks=3)


@pytest.mark.parametrize("data, words", [(b"", "equation.name is missing"),
                                         (b"\x89HDF\r\n\x1a\n\0\0", "not a text file")])
def test_a_file_that_is_no_case(rankine, data, words):
    (rankine.folder / "other.toml").write_bytes(data)
    assert words in refusal(rankine, "other.toml")


@pytest.mark.parametrize("ranks", [1, 3])
def test_results_are_replaced_only_on_request(rankine, ranks):
    case = rankine.case(GAS)
    folder = rankine.run(case, output="out").folder
    before = contents(folder)
    assert "--overwrite" in refusal(rankine, case, "--output", folder, ranks=ranks)
    bad = rankine("run", case, "--output", folder, "--overwrite", "--set", "initial.density=-1")
    assert bad.returncode == 2 and "density is -1" in only_message(bad)
    assert contents(folder) == before
    again = rankine.run(case, {"time.end": 0.05}, "--overwrite", output="out", ranks=ranks)
    assert again.summary["time"] == 0.05
