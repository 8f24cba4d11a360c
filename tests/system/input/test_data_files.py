"""Tables and arrays as names in formulas."""
import numpy as np
import pytest

from samples import refusal
from schemes import DIFFERENCES, MESHES

X = np.array([0, 0.125, 0.25, 0.5, 0.625, 0.875, 1])
ROWS = [(f"{x:g}", f"{1.5 + 2.25 * x:g}") for x in X]
LINE = """
    equation = { name = "advection", velocity = [1] }
    data.files = ["data.csv"]
    mesh = { upper = [1], cells = 8, periodic = true }
    initial.u = "given"
    time.end = 0
"""


def text(header="x,given", rows=ROWS, mark=",", end="\n"):
    return end.join([header, *(mark.join(row) for row in rows)]) + end


def commas(rows):
    return [[cell.replace(".", ",") for cell in row] for row in rows]


SAVED = {
    "plain": text(),
    "mark and CRLF": "\ufeff" + text(end="\r\n"),
    "old Mac": text(end="\r"),
    "UTF-16 with tabs": text("x\tgiven", mark="\t").encode("utf-16"),
    "semicolons": "sep=;\n" + text("x;given", commas(ROWS), ";"),
    "quoted commas": text('"x","given"', [[f'"{cell}"' for cell in row] for row in commas(ROWS)]),
    "title": "Profile at x = 0, run 7\n2024,5\n\n" + text(),
    "title of names": "given against x\n" + text(),
    "title in a code page": "Geschwindigkeit ü\n".encode("cp1252") + text().encode(),
    "empty rows and columns": text("x,given,,", [ROWS[0], ("", "", ""), (), *ROWS[1:], ("",)]),
    "falling": text(rows=ROWS[::-1]),
    "shuffled": text(rows=ROWS[1::2] + ROWS[::2]),
    "numpy.savetxt": text("# x given", [(f" {x:.6E} ", f"{1.5 + 2.25 * x:+.9e}") for x in X], " "),
    "pandas": text(",given,x", [(str(i), v, x) for i, (x, v) in enumerate(ROWS)]),
    "remarks": text("x,note,given", [(x, "fine" * (x == "0"), v) for x, v in ROWS]) + "# end, 3\n",
    "taken on a line": text("x, y, given", [(x, "7", v) for x, v in ROWS], ", "),
}


def save(rankine, content, name="data.csv"):
    (rankine.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize("content", SAVED.values(), ids=list(SAVED))
def test_tables_as_people_save_them(rankine, content):
    save(rankine, content)
    result = rankine.run(rankine.case(LINE))
    np.testing.assert_allclose(result.fields["u"], 1.5 + 2.25 * result.centres[:, 0], rtol=1e-13)


BAD = {
    "gap": (text(rows=[*ROWS[:2], ("0.3", "")]), 'data.csv:4: the column "given" has a gap'),
    "NaN": (text(rows=[*ROWS, ("2", "nan")]), 'data.csv:9: the column "given" has "nan"'),
    "spreadsheet's error": (text(rows=[*ROWS[:2], ("#DIV/0!", "1"), *ROWS[3:]]), '"#DIV/0!"'),
    "units": (text(rows=[("m", "K"), *ROWS]), 'data.csv:2: the column "x" has "m"'),
    "bare commas": (text(rows=commas(ROWS)), "Decimal commas need semicolons"),
    "both marks": (text("x;given", [("0", "1.234"), ("1", "0,5")], ";"), "may group thousands"),
    "thousands": (text(rows=[("0", '"1,234"'), ("1", "900")]), '"1,234" in line 2'),
    "no header": (text("0,1"), "has no header"),
    "no rows": (text(rows=[]), "has no numbers"),
    "one row": (text(rows=ROWS[:1]), "two points or more"),
    "twice": (text(rows=[*ROWS, ROWS[3]]), "lines 5 and 9 both have x = 0.5"),
    "hole": ("x,y,given\n0,0,1\n1,0,1\n1,1,1\n", "no row has x = 0, y = 1"),
    "short": (text(rows=ROWS[:-1]), 'is outside the data of "given"'),
    "function": (text("x,sin"), 'cannot have the name "sin"'),
    "same names": ("x,given,given\n0,1,2\n1,1,2\n", 'cannot have the name "given"'),
    "no name": (text("x,given (m/s)"), 'cannot have the name "given (m/s)"'),
    "large": ("x,given\n" + "0,0\n" * (1 << 24), "larger than 64 MiB"),
}


@pytest.mark.parametrize("name", BAD)
def test_bad_tables(rankine, name):
    save(rankine, BAD[name][0])
    assert BAD[name][1] in refusal(rankine, rankine.case(LINE), ranks=2 if name == "gap" else 1)


TWO = np.array([0.0, 1])
BAD_ARRAYS = {
    "turned": ({"x": X, "y": TWO, "given": np.ones((7, 2))}, "(y, x) ask for (2, 7)"),
    "meshgrid": ({"x": np.ones((2, 2)), "given": np.ones((2, 2))}, "must have one axis"),
    "gap": ({"x": TWO, "given": [1, np.nan]}, "has a gap: it is nan at x = 1"),
    "twice": ({"x": [0, 1, 1], "given": [1, 1, 2]}, "has a value twice"),
    "no grid": ({"given": TWO}, "has no array x, y, z or t"),
    "large": ({"x": TWO, "given": np.zeros(1 << 25, np.int8)}, "the limit for data is 33554432"),
}


@pytest.mark.parametrize("name", BAD_ARRAYS)
def test_bad_arrays(rankine, name):
    np.savez_compressed(rankine.folder / "data.npz", **BAD_ARRAYS[name][0])
    assert BAD_ARRAYS[name][1] in refusal(rankine, rankine.case(LINE.replace(".csv", ".npz")))


@pytest.mark.parametrize("setting, words", [
    ("define.given=1", "formulas already have that name"),
    ("time.end=given", 'cannot depend on x, as "given"'),
    ('data.files=["none.csv"]', "none.csv, which does not exist"),
    ("source.u=-u", '"u" is both a field of the flow and a name in'),
    ("source.u=given integrals.given=1", "both an integral and a name in"),
    ("initial.u=given(x)", "write given alone"),
    ('mesh.upper=[2] mesh.map=["given"] initial.u=0', "is outside the data"),
])
def test_names_and_places(rankine, setting, words):
    save(rankine, "x,given,u\n0,0,0\n1,1,1\n")
    settings = [word for each in setting.split() for word in ("--set", each)]
    assert words in refusal(rankine, rankine.case(LINE), *settings)


@pytest.mark.parametrize("formula", ["given > 0", "max(given, 0)", "min(1, given)", "given ? 1 : 2",
                                     "given != 0", "sign(given)", "given || 1"])
def test_no_formula_hides_a_point_outside(rankine, formula):
    save(rankine, text(rows=ROWS[:4]))
    case = rankine.case(LINE)
    assert "whose x runs from 0 to 0.5" in refusal(rankine, case, "--set", f"initial.u={formula}")
    rankine.run(case, {"initial.u": f"x < 0.5 ? {formula} : 0"})


def test_an_exact_solution_beyond_its_data_is_named(rankine):
    save(rankine, text(rows=ROWS[:4]))
    result = rankine.run(rankine.case(LINE), {"initial.u": 0, "exact.u": "given"})
    assert any("is outside the data" in warning for warning in result.summary["warnings"])


@pytest.mark.parametrize("settings", [*MESHES.values(), DIFFERENCES], ids=[*MESHES, "differences"])
def test_data_serve_as_their_formulas(rankine, settings):
    """An inlet's profile and signal, a velocity and a source, on uneven and falling grids."""
    x, y, t = np.linspace(1.3, -0.3, 9), np.linspace(0, 1, 41)**1.2, np.linspace(0, 0.3, 16)
    np.savez(rankine.folder / "inlet.npz", y=y, t=t, inlet=np.outer(np.sin(9 * t), np.sin(3 * y)))
    np.savez(rankine.folder / "flow.npz", x=x, y=x, speed=np.asfortranarray(1 + np.outer(x, x**2)))
    save(rankine, text("t,feed", [(f"{s:.6g}", f"{np.cos(5 * s):.9g}") for s in t]))
    case = rankine.case("""
        equation = { name = "advection", velocity = ["speed", 0] }
        mesh = { upper = [1, 1], cells = 12 }
        initial.u = 0
        source.u = "feed*x"
        boundary.left = { type = "inflow", u = "inlet" }
        boundary.rest = { on = "*", type = "outflow" }
        time = { end = 0.3, dt = 0.004 }
    """)
    written = rankine.run(case, {**settings, "define.speed": "1 + x^2*y", "define.feed": "cos(5*t)",
                                 "define.inlet": "sin(9*t)*sin(3*y)"})
    settings = {**settings, "data.files": ["inlet.npz", "flow.npz", "data.csv"]}
    read = rankine.run(case, settings)
    assert abs(read.fields["u"] - written.fields["u"]).max() < 2e-3 * written.fields["u"].max()
    assert read.same_bits(rankine.run(read.folder / "case.toml", ranks=2))

    late = rankine.run(case, {**settings, "time.end": 0.4}, status=1)
    assert "whose t runs from 0 to 0.3" in late.process.stderr


def test_a_mesh_from_data_starts_another_run(rankine):
    save(rankine, text("x,wall", [(f"{x:g}", f"{1 + x * x:g}") for x in X]))
    case = rankine.case("""
        equation.name = "burgers"
        data.files = ["data.csv"]
        mesh = { upper = [1, 1], cells = 8, map = ["x", "y*wall"] }
        initial.u = 3
        boundary.all = { on = "*", type = "outflow" }
        time.end = 0
    """)
    first = rankine.run(case)
    assert first.summary["totals"]["final"]["u"] == pytest.approx(4, rel=1e-5)
    second = rankine.run(case, {"initial.file": str(first.snapshot), "mesh.cells": 12})
    np.testing.assert_allclose(second.fields["u"], 3, rtol=1e-12)


def test_data_that_end_within_an_inlets_last_face(rankine):
    save(rankine, "y,given\n0,1\n0.95,1\n")
    assert "is outside the data" in refusal(rankine, rankine.case("""
        equation.name = "burgers"
        data.files = ["data.csv"]
        mesh = { upper = [1, 1], cells = 6 }
        initial.u = 1
        boundary.left = { type = "inflow", u = "given" }
        boundary.rest = { on = "*", type = "outflow" }
        time.end = 1
    """))


def test_a_chain_of_comparisons_is_named(rankine):
    save(rankine, text())
    warnings = rankine.run(rankine.case(LINE), {"initial.u": "1 < given < 2"}).summary["warnings"]
    assert len(warnings) == 1 and "a < b && b < c" in warnings[0]
