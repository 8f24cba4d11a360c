"""The picture of a snapshot."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import FuncNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._errors import BadInput
from .._snapshot import Snapshot, UniformBox
from .fields import cell_values, choose_field, label, stored_name
from .page import BLUE, BOTTOM, LARGEST_HEIGHT, LARGEST_WIDTH, LEFT, PAGE_WIDTH, new_page
from .raster import Pixels, gradient_size, rasterise
from .section import Grid, Plane, Section, axes_in_plane, make_section, middle_plane


@dataclass
class Options:
    field: str | None
    mesh: bool
    contours: int
    plane: Plane | None
    window: list[float] | None
    width: int
    limits: tuple[float, float] | None = None  # of the colours, or in 1D of the vertical axis


def draw(snapshot: Snapshot, options: Options) -> Figure:
    if options.plane and snapshot.dimension < 3:
        raise BadInput(f"--slice is for 3D, and this snapshot is {snapshot.dimension}D")
    field = choose_field(snapshot.fields, options.field)
    if snapshot.dimension == 1:
        return draw_line(snapshot, field, options)
    return draw_section(snapshot, field, options)


def value_range(snapshot: Snapshot, options: Options) -> tuple[float, float]:
    """Of what draw() would show."""
    field = choose_field(snapshot.fields, options.field)
    values = (cell_values(snapshot.fields, field) if snapshot.dimension == 1
              else sample(snapshot, field, options).image)
    return values.min(), values.max()


def line_cells(snapshot: Snapshot) -> np.ndarray:
    """The two ends of each cell of a 1D mesh."""
    mesh = snapshot.mesh
    if isinstance(mesh, UniformBox):
        return np.column_stack([mesh.edges(0)[:-1], mesh.edges(0)[1:]])
    return mesh.points[mesh.corners(np.arange(len(mesh.types)), 2), 0]


def draw_line(snapshot: Snapshot, field: str, options: Options) -> Figure:
    if field == "schlieren" or options.contours:
        raise BadInput("schlieren and --contours are for 2D and 3D, and this snapshot is 1D")
    ends = line_cells(snapshot)
    order = np.argsort(ends.mean(axis=1))
    x = ends.mean(axis=1)[order]
    window = options.window or [ends.min(), ends.max()]
    few = np.count_nonzero((x >= window[0]) & (x <= window[1])) <= 400

    axes = new_page(snapshot.title, snapshot.when, PAGE_WIDTH - LEFT - 0.3, 5.0, options.width)
    axes.plot(x, cell_values(snapshot.fields, field)[order], color=BLUE, label="computed",
              linewidth=0.7 if few else 1.6, marker="o" if few else "", markersize=4,
              markerfacecolor="white", markeredgewidth=0.9)
    if stored_name(snapshot.fields, field) in snapshot.exact:
        axes.plot(x, cell_values(snapshot.exact, field)[order], color="black", linewidth=0.9,
                  label="exact")
        axes.legend(frameon=False, loc="best")
    if options.mesh:
        axes.vlines(np.unique(ends), 0, 1, transform=axes.get_xaxis_transform(), color="0.8",
                    linewidth=0.4, zorder=0)
    else:
        axes.grid(color="0.92")
    axes.set(xlabel="x", ylabel=label(snapshot.fields, field), xlim=window[:2])
    if options.window:
        axes.set_ylim(window[2:])
    elif options.limits:
        low, high = options.limits
        margin = (high - low or abs(high) or 1) / 20
        axes.set_ylim(low - margin, high + margin)
    return axes.figure


class Sample(NamedTuple):
    """A section's values at the pixels of axes of that width and height in inches."""

    plane: Plane | None
    section: Section
    pixels: Pixels
    image: np.ma.MaskedArray
    width: float
    height: float


def sample(snapshot: Snapshot, field: str, options: Options) -> Sample:
    plane = (options.plane or middle_plane(snapshot.mesh)) if snapshot.dimension == 3 else None
    section = make_section(snapshot, plane)
    values = cell_values(snapshot.fields, field)[section.cells]
    if field == "schlieren":
        values = gradient_size(section, values)

    window = options.window or section.bounds()
    shape = (window[3] - window[2]) / (window[1] - window[0])
    width = min(LARGEST_WIDTH, LARGEST_HEIGHT / shape)
    height = width * shape
    per_inch = options.width / PAGE_WIDTH
    pixels = Pixels(window, max(round(width * per_inch), 2), max(round(height * per_inch), 2))
    image = np.ma.masked_invalid(rasterise(section, values, pixels))
    if not image.count():
        raise BadInput("nothing to draw: the window holds no cell with a finite value")
    return Sample(plane, section, pixels, image, width, height)


def draw_section(snapshot: Snapshot, field: str, options: Options) -> Figure:
    plane, section, pixels, image, width, height = sample(snapshot, field, options)
    window, when = pixels.window, snapshot.when
    if plane:
        when = f"{'xyz'[plane[0]]} = {plane[1]:.4g},  {when}"
    axes = new_page(snapshot.title, when, width, height, options.width)
    low, high = options.limits or (image.min(), image.max())
    varies = high - low > 1e-12 * max(abs(low), abs(high))
    if not varies:  # do not blow rounding error up into a pattern
        low, high = low - (abs(low) or 1) / 20, high + (abs(high) or 1) / 20
    colours, scale = colour_scale(field, low, high)
    picture = axes.imshow(image, cmap=colours, norm=scale, extent=window, origin="lower",
                          interpolation="nearest", aspect="auto")
    if colours != "turbo":  # Their white would hide a body.
        axes.set_facecolor("0.6")
    if options.contours and varies and image.min() < image.max():
        axes.contour(*pixels.centres(), image, np.linspace(low, high, options.contours + 2)[1:-1],
                     colors="black", linewidths=0.35, linestyles="solid")
    if options.mesh:
        draw_edges(axes, section, window)
    across, up = axes_in_plane(plane[0] if plane else 2)
    axes.set(xlabel="xyz"[across], ylabel="xyz"[up], xlim=window[:2], ylim=window[2:])

    # The bar of a flat domain reaches down into the margin, to leave room for its numbers.
    drop = min(max(0.9 - height, 0), BOTTOM - 0.1) / height
    bar_axes = axes.inset_axes([1 + 0.2 / width, -drop, 0.16 / width, 1 + drop])
    ticks = MaxNLocator(4 if height < 1.5 else 7, steps=[1, 2, 5, 10])
    if field == "schlieren":
        ticks = [0, *(float(f"{high * share:.1g}") for share in (0.03, 0.15, 0.7))]
    bar = axes.figure.colorbar(picture, cax=bar_axes, ticks=ticks, format="%.8g")
    bar.set_label(label(snapshot.fields, field))
    return axes.figure


def colour_scale(field: str, low: float, high: float) -> tuple[str, Normalize]:
    if field == "schlieren":
        # Saturating early lets slip lines and weak waves show beside the shocks.
        knee = high / 100
        return "Greys", FuncNorm((lambda size: np.arcsinh(size / knee),
                                  lambda shade: knee * np.sinh(shade)), 0, high)
    signed = field[-2:] in ("-x", "-y", "-z") or field in ("divergence", "q_criterion")
    if signed and min(-low, high) > 0.1 * max(-low, high):
        return "RdBu_r", Normalize(-max(-low, high), max(-low, high))
    return "turbo", Normalize(low, high)


def draw_edges(axes: Axes, section: Section, window: list[float]) -> None:
    style = {"color": "0.1", "linewidth": 0.25}
    if isinstance(section, Grid):
        axes.vlines(section.x, section.y[0], section.y[-1], **style)
        axes.hlines(section.y, section.x[0], section.x[-1], **style)
        return
    corners = section.within(window).corners
    following, count = np.roll(corners, -1, axis=1), len(section.points)
    edges = np.unique(np.minimum(corners, following) * count + np.maximum(corners, following))
    # A few long paths broken by NaN draw far faster than one line per edge.
    for batch in np.array_split(edges, len(edges) // 20_000 + 1):
        start, end = section.points[batch // count], section.points[batch % count]
        path = np.stack([start, end, np.full_like(start, np.nan)], axis=1).reshape(-1, 2)
        axes.plot(*path.T, snap=False, **style)
