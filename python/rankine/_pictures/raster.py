"""Sampling a section at the pixels of a window. Pixels outside the mesh are NaN.

Colours and level lines both come from this image, so they cost the same on any mesh.
"""

from dataclasses import dataclass

import numpy as np

from .section import Grid, Polygons, Section

POLYGONS_PER_BATCH = 50_000  # bounds the memory of the temporaries


@dataclass
class Pixels:
    window: list[float]
    columns: int
    rows: int

    def to_pixels(self, points: np.ndarray) -> np.ndarray:
        """Coordinates in which the pixels' centres are the whole numbers."""
        left, right, bottom, top = self.window
        scale = [self.columns / (right - left), self.rows / (top - bottom)]
        return (points - [left, bottom]) * scale - 0.5

    def centres(self) -> tuple[np.ndarray, np.ndarray]:
        left, right, bottom, top = self.window
        return (left + (np.arange(self.columns) + 0.5) * (right - left) / self.columns,
                bottom + (np.arange(self.rows) + 0.5) * (top - bottom) / self.rows)


def rasterise(section: Section, values: np.ndarray, pixels: Pixels) -> np.ndarray:
    """`values` is shaped like `section.cells`. The image is continuous, and its row 0 is lowest."""
    if isinstance(section, Grid):
        x, y = pixels.centres()
        return resample_rows(resample_rows(values, section.y, y).T, section.x, x).T
    image = np.full((pixels.rows, pixels.columns), np.nan)
    at_points = point_values(section, values)
    points = pixels.to_pixels(section.points)
    for start in range(0, len(values), POLYGONS_PER_BATCH):
        batch = slice(start, start + POLYGONS_PER_BATCH)
        corners = section.corners[batch]
        nodes = np.dstack([points[corners], at_points[corners]])
        centres = np.column_stack([polygon_centres(points, corners), values[batch]])
        for side in range(corners.shape[1]):
            fill_triangles(image, np.stack([centres, nodes[:, side - 1], nodes[:, side]], axis=1))
    return image


def gradient_size(section: Section, values: np.ndarray) -> np.ndarray:
    """The length of the gradient within the section's plane, for each cell."""
    if isinstance(section, Grid):
        spacing = [section.y[1] - section.y[0], section.x[1] - section.x[0]]
        return np.hypot(*[np.gradient(values, spacing[axis], axis=axis)
                          if values.shape[axis] > 1 else 0 * values for axis in (0, 1)])
    # Green's theorem around each polygon.
    at_points = point_values(section, values)
    first = section.points[section.corners[:, 0]]
    area, circulation = np.zeros(len(values)), np.zeros((len(values), 2))
    for side in range(section.corners.shape[1]):
        start, end = section.corners[:, side - 1], section.corners[:, side]
        a, b = section.points[start] - first, section.points[end] - first
        area += (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
        circulation += ((at_points[start] + at_points[end]) / 2 - values)[:, None] * (b - a)
    # The slivers that a slice leaves of some cells are too small to have a gradient.
    sliver = np.abs(area) <= 1e-6 * np.median(np.abs(area))
    return np.hypot(*circulation.T) / np.where(sliver, np.inf, np.abs(area))


def resample_rows(values: np.ndarray, edges: np.ndarray, positions: np.ndarray) -> np.ndarray:
    last = len(values) - 1
    index = np.clip((positions - edges[0]) / (edges[1] - edges[0]) - 0.5, 0, last)
    low = index.astype(np.int64)
    rows = values[low] + (index - low)[:, None] * (values[np.minimum(low + 1, last)] - values[low])
    rows[(positions < edges[0]) | (positions > edges[-1])] = np.nan
    return rows


def distinct(corners: np.ndarray) -> np.ndarray:
    """False for the corners that only pad a short polygon."""
    return corners != np.roll(corners, 1, axis=1)


def polygon_centres(points: np.ndarray, corners: np.ndarray) -> np.ndarray:
    real = distinct(corners)
    return np.einsum("pc,pcd->pd", real / real.sum(axis=1, keepdims=True), points[corners])


def point_values(polygons: Polygons, values: np.ndarray) -> np.ndarray:
    """At each point, the mean of the cells around it."""
    real = distinct(polygons.corners)
    points, count = polygons.corners[real], len(polygons.points)
    total = np.bincount(points, np.repeat(values, real.sum(axis=1)), count)
    return total / np.maximum(np.bincount(points, minlength=count), 1)


def whole_numbers(low: np.ndarray, high: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Each number of 0..size-1 that lies in an interval, with the index of that interval."""
    slack = 1e-7  # so that rounding leaves no gap between neighbours
    first = np.clip(np.ceil(low - slack), 0, size).astype(np.int64)
    counts = np.maximum(np.clip(np.floor(high + slack) + 1, 0, size).astype(np.int64) - first, 0)
    owner = np.repeat(np.arange(len(low)), counts)
    return np.arange(len(owner)) + (first - np.cumsum(counts) + counts)[owner], owner


def fill_triangles(image: np.ndarray, triangles: np.ndarray) -> None:
    """Scan lines through (triangle, corner, [x, y, value]), with values linear in between."""
    order = np.argsort(triangles[..., 1], axis=1)
    triangles = np.take_along_axis(triangles, order[..., None], axis=1)
    row, owner = whole_numbers(triangles[:, 0, 1], triangles[:, 2, 1], image.shape[0])
    low, middle, high = triangles[owner].transpose(1, 0, 2)

    def between(start: np.ndarray, end: np.ndarray, axis: int, at: np.ndarray) -> np.ndarray:
        share = (at - start[:, axis]) / np.maximum(end[:, axis] - start[:, axis], 1e-12)
        return start + np.clip(share, 0, 1)[:, None] * (end - start)

    long_side = between(low, high, 1, row)
    short_side = np.where((row < middle[:, 1])[:, None],
                          between(low, middle, 1, row), between(middle, high, 1, row))
    swap = (long_side[:, 0] > short_side[:, 0])[:, None]
    left, right = np.where(swap, short_side, long_side), np.where(swap, long_side, short_side)
    column, line = whole_numbers(left[:, 0], right[:, 0], image.shape[1])
    image[row[line], column] = between(left[line], right[line], 0, column)[:, 2]
