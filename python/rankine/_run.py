"""Starting the program."""

import itertools
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ._errors import BadInput, RunError
from ._result import Result, load

EXIT_BAD_INPUT, EXIT_STOPPED = 2, 75
WARNING = "rankine: warning: "


def run(case: str | os.PathLike[str] | Mapping[str, Any], settings: Mapping[str, Any] | None = None,
        *, output: str | os.PathLike[str] | None = None, ranks: int = 1, overwrite: bool = False,
        restart: bool = False, quiet: bool = True) -> Result:
    """Runs a case to its end, and returns its last snapshot.

    `case` is a file, a shipped case's name, or a dict of the file's tables. `settings` are those of
    --set, as in {"mesh.cells": [80, 20]}. The default `output` is the first unused folder of
    results/NAME, results/NAME-2 and so on. Raises BadInput, or RunError if the run does not finish.
    """
    if not isinstance(settings, Mapping | None):
        raise BadInput(f"settings are a dict, as in {{'time.end': 1}}, and not {settings!r}")
    if ranks < 1:
        raise BadInput(f"ranks must be at least 1, not {ranks}")
    with tempfile.TemporaryDirectory() as scratch:
        if isinstance(case, Mapping):
            text = "".join(f"{key} = {toml(value)}\n" for key, value in entries(case))
            case = Path(scratch) / "case.toml"
            case.write_text(text, encoding="utf-8")
        usual = Path("results") / Path(case).stem
        folder = Path(output or (last_folder(usual) if restart else usual if overwrite
                                 else claim_folder(usual)))
        try:
            words = [find_program(), "run", os.fspath(case), "--output", str(folder)]
            for key, value in entries(settings or {}):
                words += ["--set", f"{key}={toml(value)}"]
            flags = {"--overwrite": overwrite, "--restart": restart, "--quiet": quiet}
            words += [flag for flag, wanted in flags.items() if wanted]
            execute([*launcher(ranks), *words], folder, scratch)
        finally:
            if not output and folder.is_dir() and not any(folder.iterdir()):
                folder.rmdir()
    return load(folder)


def launcher(ranks: int) -> list[str]:
    if ranks == 1:
        return []
    return [*shlex.split(os.environ.get("RANKINE_LAUNCHER") or "mpirun"), "-n", str(ranks)]


def last_folder(usual: Path) -> Path:
    """The one that claim_folder() gave out last."""
    folder, numbers = usual, itertools.count(2)
    while (later := usual.with_name(f"{usual.name}-{next(numbers)}")).exists():
        folder = later
    return folder


def claim_folder(usual: Path) -> Path:
    """Makes it at once, so that runs in other threads take other folders."""
    folder, numbers = usual, itertools.count(2)
    while True:
        try:
            folder.mkdir(parents=True)
            return folder
        except FileExistsError:
            folder = usual.with_name(f"{usual.name}-{next(numbers)}")


def find_program() -> str:
    """$RANKINE, the one installed with this package, that on PATH, or the checkout's."""
    above = Path(__file__).resolve().parent.parent
    places: list[str | Path]
    places = [above / "../../../bin/rankine", "rankine", above / "../build/rankine"]
    if os.environ.get("RANKINE"):
        places = [os.environ["RANKINE"]]
    for place in places:
        if found := shutil.which(str(place)):
            return os.path.realpath(found)
    raise BadInput("cannot find the program rankine. Put it on PATH, or set RANKINE to its path")


def execute(words: list[str], folder: Path, scratch: str) -> None:
    # os.environ lacks the variables that an h5py with MPI sets, which would mislead the launcher.
    try:
        process = subprocess.Popen(words, env=dict(os.environ), stdin=subprocess.DEVNULL,
                                   stderr=subprocess.PIPE, text=True, errors="replace")
    except OSError as error:
        raise BadInput(f"cannot start {words[0]}: {error.strerror}. For several ranks, set "
                       "RANKINE_LAUNCHER to mpiexec, srun or the like") from error
    try:
        errors = process.communicate()[1]
    except KeyboardInterrupt:
        try:  # A terminal has told the run too, but a notebook has not.
            process.wait(2)
        except subprocess.TimeoutExpired:
            process.terminate()
        process.communicate()  # while it writes its checkpoint
        raise
    # A dict has no lines to point to.
    errors = re.sub(re.escape(scratch) + r"/case\.toml[:\d]*", "the case:", errors)
    if process.returncode == 0:
        for line in errors.splitlines(keepends=True):
            if line.startswith(WARNING):
                warnings.warn(line.removeprefix(WARNING).strip(), stacklevel=3)
            else:
                sys.stderr.write(line)
        return
    if process.returncode == EXIT_STOPPED:
        raise RunError(f"the run in {folder} was stopped. Go on with restart=True")
    own = re.findall(r"^rankine: (?!warning)(.*)", errors, re.MULTILINE)
    message = own[-1] if own else errors.strip() or f"it ended with status {process.returncode}"
    raise (BadInput if process.returncode == EXIT_BAD_INPUT else RunError)(message)


def entries(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested tables as dotted keys. Files are found from the working folder."""
    for name, value in tables.items():
        bare = re.fullmatch(r"[\w-]+" if prefix else r"[\w.-]+", name, re.ASCII)
        key = prefix + (name if bare else toml(name))
        if isinstance(value, Mapping) and value and not isinstance(value, Result):
            yield from entries(value, key + ".")
        elif key.endswith(".file") and isinstance(value, (str, os.PathLike)) \
                and os.path.exists(value):
            yield key, os.path.abspath(value)
        else:
            yield key, value


def toml(value: Any) -> str:
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, (str, bool)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, (int, float)):
        return repr(value)
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(map(toml, value))}]"
    if value == {}:
        return "{}"
    raise BadInput(f"a case holds numbers, strings, flags and lists of those, not {value!r}")
