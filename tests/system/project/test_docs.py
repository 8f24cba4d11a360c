"""The manual's examples run, its links resolve, and its tables are the program's.

Run as a module from tests/system, it rewrites those tables.
"""
import re
import shlex
import subprocess
import sys

import pytest

from conftest import ENVIRONMENT, PROGRAM, ROOT, Rankine, assignments

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
GENERATED = re.compile(r"(<!-- begin: rankine ([\w ]+) -->\n).*?(<!-- end -->)", re.DOTALL)
FEW_STEPS = ["--set", "time.max_steps=2"]
UNCONVERGED = "did not converge: in 2 iterations"  # which ends a steady run that is cut so short

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def output_of(process):
    assert process.returncode == 0 or UNCONVERGED in process.stderr, \
        f"{process.args}\n{process.stdout}{process.stderr}"
    return process.stdout


def call(words, folder):
    environment = {**ENVIRONMENT, "PYTHONPATH": str(ROOT / "python"), "RANKINE": PROGRAM}
    output_of(subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True,
                             timeout=600, check=False))


def shrunk(arguments):
    """With a limit on the steps, unless the command sets one."""
    if arguments[0] not in ("run", "converge") or any("max_steps" in word for word in arguments):
        return arguments
    end = arguments.index("--") if "--" in arguments else len(arguments)
    return arguments[:end] + FEW_STEPS + arguments[end:]


def run_line(rankine, line):
    """Building, installing and submitting have tests of their own."""
    words, ranks, target = shlex.split(line, comments=True), 1, None
    if words[:2] == ["mpirun", "-n"]:
        words, ranks = words[3:], min(int(words[2]), 2)
    if words[-2:-1] == [">"]:
        words, target = words[:-2], words[-1]
    if words[:1] in (["rankine"], ["build/rankine"]):
        printed = output_of(rankine(*shrunk(words[1:]), ranks=ranks))
        if target:
            (rankine.folder / target).write_text(printed)
    elif words[:1] == ["gmsh"]:
        call(words, rankine.folder)
    elif words and words[0].startswith(("scripts/", "jobscripts/")):
        assert (ROOT / words[0]).is_file()


@each_page
def test_examples_run(page, rankine):
    cases = []
    for language, text in BLOCK.findall(page.read_text()):
        if named := re.match(r"(?:#|//) ([\w-]+\.\w+)\n", text):
            (rankine.folder / named[1]).write_text(text)
        if language == "toml":
            cases.append(rankine.case(text))
        elif language == "python":
            call([sys.executable, "-B", "-c", text], rankine.folder)
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                run_line(rankine, line)
    for case in cases:  # last, as the commands may make their meshes
        assert "has no effect" not in output_of(rankine("run", case, *FEW_STEPS))


def prose(page):
    return BLOCK.sub("", page.read_text())


def test_commands_in_sentences(rankine):
    for command in {found for page in PAGES
                    for found in re.findall(r"`rankine ([^`]+)`", prose(page))}:
        words = command.split()
        complete = words[0] in ("list", "--version")
        output_of(rankine(*(words if complete else [words[0], "--help"])))


def regenerated(page, rankine):
    def replace(match):
        text = output_of(rankine(*match[2].split()))
        if not text.startswith("|"):  # a list in aligned columns comes first
            aligned, rest = text.split("\n\n", 1)
            text = f"```text\n{aligned}\n```\n\n{rest}"
        return match[1] + text + match[3]
    return GENERATED.sub(replace, page.read_text())


@pytest.mark.parametrize("name", ["case-reference.md", "schemes.md"])
def test_tables_are_the_programs(name, rankine):
    page = ROOT / "docs" / name
    assert GENERATED.search(page.read_text())
    assert page.read_text() == regenerated(page, rankine), "run this file as a script"


STRETCHED = {"mesh.map": ["x + x^2/4", "y"]}
DIFFERENCES = {"scheme.method": "finite-difference"}
COLUMNS = [{}, STRETCHED, {"mesh.map": ["x + y^2/9", "y"]}, {"mesh.type": "triangles"},
           DIFFERENCES, {**STRETCHED, **DIFFERENCES}]
# By a word of each row.
FEATURES = {
    "Euler": {"equation.gravity": [0, -1], "boundary.all.type": "far-field"},
    "Navier": {"equation.name": "navier-stokes", "equation.viscosity": 0.1},
    "turbulence": {"equation.name": "navier-stokes", "equation.viscosity": 0.1,
                   "equation.turbulence": "spalart-allmaras", "boundary.all.type": "no-slip"},
    "Tracers": {"equation.tracers": ["dye"], "source.dye": "-dye*temperature",
                "fluid.water.gamma": 4},
    "Mixtures": {"fluid.a.gamma": 1.4, "fluid.b.gamma": 4, "initial.fraction_a": 0.5},
    "Implicit": {"time.integrator": "dirk-l3"},
    "Steady": {"time.steady": True},
    "Axisymmetric": {"mesh.axisymmetric": True},
    "Solid": {"mesh.solid": "x < 0.3 && y < 0.3"},
    "central": {"scheme.smooth": "central"},
    "Orders": {"scheme.reconstruction": "cweno", "scheme.order": 7},
    "Profiles": {"output.average_over": ["x"]},
    "Forces": {"output.surfaces": ["left"], "output.lines": [[[0, 0], [1, 1]]],
               "output.average_from": 0, "output.fields": ["vorticity"], "output.compact": True}}


def test_the_table_of_features_is_true(rankine):
    table = (ROOT / "docs/features.md").read_text()
    case = rankine.case('''
        equation.name = "euler"
        mesh = {upper = [1, 1], cells = [12, 12]}
        initial = {temperature = 1, pressure = 1}
        boundary.all = {on = "*", type = "wall"}
        scheme.method = "finite-volume"
        time.max_steps = 1''')
    for word, settings in FEATURES.items():
        (row,) = re.findall(rf"^\|[^|]*{word}[^|]*\|(.*)\|$", table, re.MULTILINE)
        statuses = [rankine("check", case, *assignments({**column, **settings})).returncode
                    for column in COLUMNS]
        assert statuses == [2 if cell.strip() == "-" else 0 for cell in row.split("|")], word


def anchors(page):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)}


def links(page):
    return re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose(page))


@each_page
def test_links_resolve(page):
    for path, anchor in links(page):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_readme_lists_every_page():
    assert set(PAGES[1:]) <= {ROOT / path for path, _ in links(PAGES[0])}


if __name__ == "__main__":
    for each in PAGES:
        if (fresh := regenerated(each, Rankine(ROOT))) != each.read_text():
            each.write_text(fresh)
