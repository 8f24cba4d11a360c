"""Pictures of tables: histories, surfaces and lines."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._errors import BadInput
from .._result import Result
from .._snapshot import open_hdf5
from .._tables import Table
from .page import BLUE, LEFT, ORANGE, PAGE_WIDTH, new_page, plain
from .section import Plane

# What every history.csv has. Any other column is a residual or one of the user's integrals.
STANDARD = re.compile(r"step|time|dt|cfl|(total|min|max)_.*")


@dataclass
class Heading:
    title: str
    when: str
    width: int


def panels(heading: Heading, labels: list[str], across: str) -> list[Axes]:
    """One above the other, with a common horizontal axis."""
    height = 5.0 if len(labels) == 1 else min(2.8, 12 / len(labels)) * len(labels)
    whole = new_page(heading.title, heading.when, PAGE_WIDTH - LEFT - 0.6, height, heading.width)
    figure, place = whole.figure, whole.get_position()
    whole.remove()
    grid = figure.add_gridspec(len(labels), left=place.x0 + 0.03, right=place.x1 + 0.03,
                               bottom=place.y0, top=place.y1, hspace=0.12)
    stack = list(grid.subplots(sharex=True, squeeze=False)[:, 0])
    for axes, label in zip(stack, labels):
        axes.grid(color="0.92")
        axes.set_ylabel(plain(label))
    stack[-1].set_xlabel(across)
    return stack


def tables_by_column(result: Result) -> dict[str, Table]:
    tables = [result.history]
    tables += [result.forces] if (result.folder / "forces.csv").exists() else []
    tables += [result.probes] if (result.folder / "probes.csv").exists() else []
    return {name: table for table in tables for name in table if name not in ("step", "time")}


def usual_columns(result: Result, known: list[str]) -> list[str]:
    own = [name for name in result.history if not STANDARD.fullmatch(name)]
    forces = ([name for name in known if name.endswith(("_lift", "_drag"))]
              or [name for name in known if re.search(r"(?<!viscous)_force_x$|_mass_flow$", name)])
    extrema = [name for name in known if name.startswith(("min_", "max_"))]
    return list(dict.fromkeys(own + forces))[:8] or ["dt", *extrema[:2]]


def matching(wanted: str, known: list[str], cure: str) -> list[str]:
    """A column's name, or the end of several: `lift` stands for that of each side."""
    name = wanted.lower().replace("-", "_")
    simple = {column: column.lower().replace("-", "_") for column in known}
    found = ([column for column in known if simple[column] == name]
             or [column for column in known if simple[column].endswith("_" + name)])
    if not found:
        raise BadInput(f"no column '{wanted}'; this run has {', '.join(known)}. {cure}")
    return found


def draw_history(result: Result, wanted: list[str], heading: Heading) -> Figure:
    tables = tables_by_column(result)
    known = list(tables)
    cure = "Forces need output.surfaces, and their coefficients [reference] too"
    columns = ([column for name in wanted for column in matching(name, known, cure)]
               or usual_columns(result, known))
    steady = "residual" in result.history
    stack = panels(heading, columns, "iteration" if steady else "time")
    for axes, name in zip(stack, columns):
        table = tables[name]
        shown = slice(1 if name == "dt" else 0, None)  # no step leads to the initial state
        values = table[name][shown]
        axes.plot(table["step" if steady else "time"][shown], values, color=BLUE, linewidth=1.2,
                  marker="." if len(values) < 30 else "")
        if name in ("residual", "cfl") and (values > 0).any():
            axes.set_yscale("log")
        else:
            leave_out_the_start(axes, values)
    return stack[0].figure


def leave_out_the_start(axes: Axes, values: np.ndarray) -> None:
    """The spike of an impulsive start would flatten the rest of the curve."""
    later = values[len(values) // 20:]
    if len(values) >= 100 and 0 < 0.05 * abs(later).max() < np.ptp(later) < 0.2 * np.ptp(values):
        axes.set_ylim(later.min() - 0.3 * np.ptp(later), later.max() + 0.3 * np.ptp(later))


def section_of(faces: Table, plane: Plane, grid: Path) -> Table:
    """The faces that the plane cuts. Without the `grid` of their corners they count as squares."""
    axis, place = plane
    if grid.exists():
        with open_hdf5(grid) as file:
            points, corners, offsets = (file["VTKHDF"][name][()]
                                        for name in ("Points", "Connectivity", "Offsets"))
        low = np.minimum.reduceat(points[corners, axis], offsets[:-1])
        high = np.maximum.reduceat(points[corners, axis], offsets[:-1])
    else:
        low, high = faces["xyz"[axis]] + np.outer([-0.5, 0.5], np.sqrt(faces["area"]))
    return {name: column[(low <= place) & (place <= high)] for name, column in faces.items()}


def draw_surface(faces: Table, heading: Heading) -> Figure:
    """A dot for each face, since they come in no order along the side."""
    if not len(faces["x"]):
        raise BadInput("nothing to draw: the side has no face there")
    extents = {axis: np.ptp(faces[axis]) for axis in "xyz"}
    across = next(axis for axis in "xyz" if extents[axis] >= 0.2 * max(extents.values()))
    if np.isfinite(faces["cp"]).all():
        curves = {"Cp": faces["cp"], "Cf": faces["cf"]}
    else:
        curves = {"pressure": faces["pressure"], f"shear_{across}": faces[f"shear_{across}"]}
    curves["heat flux"] = faces["heat_flux"]
    curves = {name: values for i, (name, values) in enumerate(curves.items())
              if i == 0 or values.any()}
    stack = panels(heading, list(curves), across)
    up = "y" if across == "x" else "x"
    above = faces[f"normal_{up}"] < 0  # Normals point out of the gas.
    halves = {"": above | ~above}
    if 0.2 < above.mean() < 0.8:
        halves = {f"facing +{up}": above, f"facing −{up}": ~above}
    for axes, values in zip(stack, curves.values()):
        for (name, half), colour in zip(halves.items(), (BLUE, ORANGE)):
            axes.plot(faces[across][half], values[half], ".", color=colour, markersize=4,
                      label=name)
    if len(halves) > 1:
        stack[0].legend(frameon=False)
    if "Cp" in curves:
        stack[0].invert_yaxis()
    return stack[0].figure


def gaps_in(distance: np.ndarray) -> np.ndarray:
    """The rows before which a line has passed through a body, judged by the steps about them."""
    if len(distance) < 7:
        return np.array([], int)
    steps = np.diff(distance)
    near = np.lib.stride_tricks.sliding_window_view(np.pad(steps, 3), 7)[:, [0, 1, 2, 4, 5, 6]]
    return 1 + np.flatnonzero(steps > 4 * near.max(axis=1))


def draw_lines(lines: list[Table], snapshot: Path, field: str | None, heading: Heading) -> Figure:
    if not lines:
        raise BadInput(f"{snapshot} has no lines. List pairs of points in output.lines")
    known = list(lines[0])[4:]  # after the distance and the position
    columns = known[:1]
    if field:
        parts = [name for name in known if name[:-2] == field and name[-2:] in ("_x", "_y", "_z")]
        columns = parts or matching(field, known, "output.fields adds more")[:1]
    stack = panels(heading, columns, "distance along the line")
    for axes, name in zip(stack, columns):
        for number, line in enumerate(lines):
            gaps = gaps_in(line["distance"])
            axes.plot(np.insert(line["distance"], gaps, np.nan),
                      np.insert(line[name], gaps, np.nan), linewidth=1, label=f"line {number}",
                      marker="." if len(line[name]) <= 400 else "")
    if len(lines) > 1:
        stack[0].legend(frameon=False)
    return stack[0].figure
