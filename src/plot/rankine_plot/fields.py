"""From a field's name to one number per cell."""

import h5py
import numpy as np

from .errors import BadInput

COMPONENTS = ["velocity-x", "velocity-y", "velocity-z"]


def choose_field(stored: dict[str, h5py.Dataset], wanted: str | None) -> str:
    if wanted is None:
        return "density" if "density" in stored else next(iter(stored))
    known = [*stored, *(COMPONENTS if "velocity" in stored else []), "schlieren"]
    if wanted.lower() not in known:
        raise BadInput(f"no field '{wanted}'; this snapshot has {', '.join(known)}")
    return wanted.lower()


def stored_name(stored: dict[str, h5py.Dataset], field: str) -> str:
    """The dataset that the field is computed from."""
    if field == "schlieren":
        return choose_field(stored, None)
    return "velocity" if field in COMPONENTS else field


def cell_values(stored: dict[str, h5py.Dataset], field: str) -> np.ndarray:
    """For a schlieren picture, the field whose gradient it shows."""
    data = stored[stored_name(stored, field)][()]
    if field == "velocity":
        return np.linalg.norm(data.reshape(-1, 3), axis=1)
    if field in COMPONENTS:
        return data.reshape(-1, 3)[:, COMPONENTS.index(field)]
    return data.ravel()


def label(stored: dict[str, h5py.Dataset], field: str) -> str:
    if field == "schlieren":
        return f"gradient of {stored_name(stored, field)}"
    return "speed" if field == "velocity" else field
