"""From a field's name to one number per cell."""

import h5py
import numpy as np

from .._errors import BadInput
from .._snapshot import is_vector, no_field


def components(stored: dict[str, h5py.Dataset]) -> dict[str, tuple[str, int]]:
    """`velocity-x` and the like, each with its vector and axis."""
    return {f"{name}-{letter}": (name, axis) for name, data in stored.items() if is_vector(data)
            for axis, letter in enumerate("xyz")}


def choose_field(stored: dict[str, h5py.Dataset], wanted: str | None) -> str:
    if wanted is None:
        return next((name for name in ("density", "u") if name in stored), next(iter(stored)))
    known = [*stored, *components(stored), "schlieren"]
    for name in known:
        if name.lower().replace("_", "-") == wanted.lower().replace("_", "-"):
            return name
    raise BadInput(no_field(wanted, known))


def stored_name(stored: dict[str, h5py.Dataset], field: str) -> str:
    """The dataset that the field is computed from."""
    if field == "schlieren":
        return choose_field(stored, None)
    return components(stored).get(field, (field, 0))[0]


def cell_values(stored: dict[str, h5py.Dataset], field: str) -> np.ndarray:
    """For a schlieren picture, the field whose gradient it shows."""
    data = stored[stored_name(stored, field)]
    if not is_vector(data):
        return data[()].ravel().astype(float)
    vectors = data[()].reshape(-1, 3).astype(float)
    if field in stored:
        return np.linalg.norm(vectors, axis=1)
    return vectors[:, components(stored)[field][1]]


def label(stored: dict[str, h5py.Dataset], field: str) -> str:
    if field == "schlieren":
        return f"gradient of {stored_name(stored, field)}"
    return "speed" if field == "velocity" else field
