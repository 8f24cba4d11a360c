"""Case files as people save them, and the text that they put there."""
import codecs
import re
import tomllib

import h5py
import pytest

from conftest import Rankine
from samples import GAS, line_of, refusal, table


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    rankine = Rankine(tmp_path_factory.mktemp("clean"))
    return rankine.run(rankine.case(GAS))


def in_capitals(text):
    text = re.sub(r"^\[\S+\]|^(?!bump)\w+ =", lambda match: match[0].upper(), text, flags=re.M)
    return text.replace('"euler"', '"Euler"').replace('"wall"', '"WALL"').replace('"top"', '"Top"')


SAVED = {
    "byte-order mark": GAS.encode("utf-8-sig"),
    "CRLF": GAS.replace("\n", "\r\n").encode(),
    "CR": GAS.replace("\n", "\r").encode(),
    "UTF-16": GAS.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + GAS.encode("utf-16-be"),
    "UTF-16 unmarked": GAS.encode("utf-16-le"),
    "UTF-32": GAS.encode("utf-32"),
    "Latin-1 comments": ("# 30\u00b0\n" + GAS.replace("off centre", "d\u00e9cal\u00e9"))
    .encode("latin-1"),
    "letter case": in_capitals(GAS).encode(),
    "no last line end": GAS.rstrip().encode(),
    "tabs and trailing spaces": GAS.replace(" = ", "\t=\t").replace("\n", "  \n\t").encode(),
    "no-break spaces": GAS.replace(" = ", "\u00a0=\u00a0").encode(),
    "reals for integers": GAS.replace("[13, 10]", "[13.0, 1e1]").replace("[0, 0]", "[0.0, 0]")
    .encode(),
    "numbers in quotes": GAS.replace("1.4", '"1.4"').replace("= 0.1", '= "1/10"').encode(),
    "formula over two lines": GAS.replace('"1 + bump"', '"""1 +\n  bump"""').encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_saved_case_gives_the_clean_bits(rankine, clean, way):
    (rankine.folder / "saved.toml").write_bytes(SAVED[way])
    assert rankine.run("saved.toml").same_bits(clean)


def test_a_code_page_outside_comments_is_not_guessed(rankine):
    (rankine.folder / "saved.toml").write_bytes(GAS.replace("small", "30\u00b0").encode("latin-1"))
    assert "saved.toml:1: the text is not UTF-8" in refusal(rankine, "saved.toml")


def test_lines_are_counted_as_in_the_editor(rankine):
    text = GAS.replace("gamma", "gama")
    (rankine.folder / "saved.toml").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert f"saved.toml:{line_of(text, 'gama')}:" in refusal(rankine, "saved.toml")


@pytest.mark.parametrize("place",
                         ["my cases/it's 30\u00b0 {0} %s", "a:b", "/".join(["d" * 200] * 5)],
                         ids=["spaces", "colon", "long"])
def test_any_path_serves_for_a_run_and_a_restart(rankine, clean, place):
    folder = rankine.folder / place
    folder.mkdir(parents=True)
    case = folder / "my case.toml"
    case.write_text(GAS)
    rankine.run(case, {"time.max_steps": 2}, output=folder / "the results", ranks=2)
    result = rankine.run(case, {}, "--restart", output=folder / "the results", ranks=3)
    assert result.same_bits(clean)
    assert rankine("diff", result.folder, clean.folder).returncode == 0


def test_users_text_stays_text(rankine):
    title = '=1+1, "x" \\ {} %s $(a) $\\frac{$ \n\t\u00e9\u6d41'
    text = GAS.replace("[boundary.rest]", '[boundary."=the, \\"rest\\""]')
    result = rankine.run(rankine.case(text), {"title": title, "output.probes": [[0.5, 0.5]],
                                              "output.plot": True})
    assert result.summary["title"] == title
    written = tomllib.loads((result.folder / "case.toml").read_text())
    assert written["title"] == title and '=the, "rest"' in written["boundary"]
    with h5py.File(result.snapshot) as file:
        assert file["Rankine"].attrs["title"].decode() == title
    for name in ("history.csv", "probes.csv"):
        assert len(table(result.folder / name)) == result.summary["steps"] + 1
    assert result.snapshot.with_suffix(".png").exists(), result.process.stderr


@pytest.mark.parametrize("case, settings", [
    ("double-mach", {"mesh.cells": [24, 8]}),
    ("sod", {"mesh.cells": [30], "scheme.method": "finite-difference", "time.dt": "0.1*h"}),
    ("sod", {"mesh.cells": [30], "output.probes": [[i / 1201] for i in range(1200)]}),
    ("density-wave", {"mesh.cells": [9, 8], "mesh.perturb": 0.2, "mesh.seed": 10**15}),
    ("rotation-implicit", {"mesh.cells": [8, 8]}),
    ("step-triangles", {})])
def test_the_written_case_runs_again_as_it_is(rankine, case, settings):
    first = rankine.run(case, {**settings, "time.max_steps": 2})
    second = rankine.run(first.folder / "case.toml")
    assert second.same_bits(first)
    assert (second.folder / "case.toml").read_text() == (first.folder / "case.toml").read_text()
    assert "no effect" not in second.process.stdout
