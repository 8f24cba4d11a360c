"""Runs the test programs that are built beside `rankine`."""
import json
import pathlib
import subprocess

from conftest import ENVIRONMENT, PROGRAM, assignments, launcher


def check(program, case, settings, ranks=1, quiet=False):
    path = pathlib.Path(PROGRAM).parent / "tests" / program
    process = subprocess.run(
        [*launcher(ranks), path, case, *assignments(settings)[1::2]],
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
        check=True,
        timeout=300,
    )
    if not quiet:
        print(process.stdout)
    return json.loads(process.stdout)
