"""Small cases, and checks, that several test files share."""
import csv
import json

GAS = '''\
title = "A small blast"

[equation]
name = "euler"
gamma = 1.4

[define]
bump = "exp(-20*((x - 0.4)^2 + (y - 0.3)^2))"  # off centre

[mesh]
lower = [0, 0]
upper = [1.3, 1]
cells = [13, 10]

[initial]
density = "1 + bump"
velocity = [0.5, "0.1*x"]
pressure = "1 + 5*bump"

[boundary.left]
type = "inflow"

[boundary.rest]
on = ["right", "bottom", "top"]
type = "wall"

[time]
end = 0.1
'''


def line_of(text, words):
    return text[:text.index(words)].count("\n") + 1


def only_message(process):
    """The program's one line on standard error. mpirun may add a framed notice of its own."""
    lines = process.stderr.splitlines()
    messages = [line for line in lines if line.startswith("rankine: ")]
    assert len(messages) == 1, process.stderr
    if process.args[0] != "mpirun":
        assert lines == messages, process.stderr
    assert "PETSC ERROR" not in process.stderr and "HDF5-DIAG" not in process.stderr
    return messages[0]


def refusal(rankine, *arguments, ranks=1):
    """The message of a `run` that must end as bad input, promptly and with nothing written."""
    before = sorted(rankine.folder.rglob("*"))
    process = rankine("run", *arguments, ranks=ranks, timeout=60)
    assert process.returncode == 2, process.stdout + process.stderr
    assert sorted(rankine.folder.rglob("*")) == before
    return only_message(process)


def table(path):
    with open(path, newline="") as file:
        return [{name: float(value) for name, value in row.items()} for row in csv.DictReader(file)]


def series(folder):
    files = json.loads((folder / "solution.vtkhdf.series").read_text())["files"]
    return [(file["name"], file["time"]) for file in files]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}
