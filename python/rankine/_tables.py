"""The CSV files of a run."""

import csv
import re
from pathlib import Path

import numpy as np

from ._errors import BadInput

Table = dict[str, np.ndarray]
"""A column for each name. `pandas.DataFrame` takes one as it is."""


def read_table(path: Path, cure: str) -> Table:
    """`cure` says how to get the file. A last row that a live run has half written is left out."""
    try:
        names, *rows = csv.reader(path.read_text().splitlines(keepends=True))
        if rows and not path.read_bytes().endswith(b"\n"):
            rows.pop()
        return dict(zip(names, np.array(rows, float).reshape(len(rows), len(names)).T))
    except FileNotFoundError:
        raise BadInput(f"{path} does not exist. {cure}") from None
    except (OSError, ValueError, csv.Error) as error:
        raise BadInput(f"{path} is not a readable table: {error}") from error


def companions(snapshot: Path, kind: str) -> dict[str, Path]:
    """The files KIND_NAME_NNNN.csv that were written with a snapshot, by name."""
    number = snapshot.stem.rpartition("_")[2]
    return {match[1]: file for file in sorted(snapshot.parent.iterdir())
            if (match := re.fullmatch(rf"{kind}_(.*)_{re.escape(number)}\.csv", file.name))}


def profile_file(snapshot: Path) -> Path:
    return snapshot.with_name(f"profile_{snapshot.stem.rpartition('_')[2]}.csv")


def surface_file(snapshot: Path, name: str) -> Path:
    files = companions(snapshot, "surface")
    if name in files:
        return files[name]
    # A side's signs and slashes are `_` in its file's name.
    alike = [file for label, file in files.items()
             if re.sub(r"\W", "_", label).lower() == re.sub(r"\W", "_", name).lower()]
    if len(alike) != 1:
        raise BadInput(f"{snapshot} has no surface '{name}'; it has {', '.join(files) or 'none'}. "
                       "List the side in output.surfaces")
    return alike[0]
