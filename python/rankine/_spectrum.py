"""Spectra on periodic boxes."""

import numpy as np


def shell_spectrum(values: np.ndarray, spacing: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`values` have an axis for each spacing, and then one for their components.

    A shell is as thick as the lowest wavenumber along the shortest side, so that none is empty by
    chance. A side of one cell has no wave.
    """
    shape = values.shape[:-1]
    energy = sum(abs(np.fft.fftn(values[..., k].astype(float), norm="forward"))**2 / 2
                 for k in range(values.shape[-1]))
    axes = [2 * np.pi * np.fft.fftfreq(n, h) for n, h in zip(shape, spacing)]
    thickness = max((abs(axis[1]) for axis in axes if len(axis) > 1), default=1)
    size = np.sqrt(sum(k**2 for k in np.meshgrid(*axes, indexing="ij", sparse=True)))
    energies = np.bincount(np.floor(size / thickness + 0.5).astype(int).ravel(), np.ravel(energy))
    return thickness * np.arange(len(energies)), energies
