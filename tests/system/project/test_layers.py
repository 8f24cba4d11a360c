"""The includes follow the table of layers in docs/architecture.md."""
import re

from conftest import ROOT

SECTION = (ROOT / "docs/architecture.md").read_text().split("## Layers")[1].split("\n## ")[0]
LAYERS = re.findall(r"^\| `([\w/]+)` \|", SECTION, re.MULTILINE)
FOLDERS = [ROOT / "include/rankine", ROOT / "src"]
SOURCES = {path: path.relative_to(folder).as_posix()
           for folder in FOLDERS for path in folder.rglob("*.[ch]pp")}
GENERATED = "version.hpp"


def level(name):
    """The row of the most specific layer that holds a file."""
    holders = [layer for layer in LAYERS if name.startswith((layer + "/", layer + "."))]
    assert holders, f"{name} is in no layer"
    return LAYERS.index(max(holders, key=len))


def includes(path):
    return re.findall(r'^\s*#\s*include\s*([<"])([^>"]+)', path.read_text(), re.MULTILINE)


def own_includes(path):
    return [name for mark, name in includes(path)
            if name != GENERATED and (mark == '"' or name.startswith("rankine/"))]


def test_every_file_has_a_layer_and_every_layer_a_file():
    assert {level(name) for name in SOURCES.values()} == set(range(len(LAYERS)))


def test_includes_point_up():
    assert not [(name, other) for path, name in SOURCES.items() for other in own_includes(path)
                if level(other.removeprefix("rankine/")) > level(name)]


def test_the_core_needs_no_parallel_library():
    core = LAYERS[:LAYERS.index("parallel")]
    assert {"math", "equations", "riemann", "weno"} <= set(core)
    assert not [(name, other) for path, name in SOURCES.items() for _, other in includes(path)
                if level(name) < len(core) and re.match("mpi|petsc|hdf5|H5", other)]


def test_installed_headers_need_no_others():
    assert not [(name, other) for path, name in SOURCES.items() for other in own_includes(path)
                if FOLDERS[0] in path.parents and not (ROOT / "include" / other).is_file()]
