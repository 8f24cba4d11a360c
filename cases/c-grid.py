#!/usr/bin/env python3
"""Writes a Plot3D C-grid about a symmetric NACA section of chord 1, or about a swept wing of it.

The map w = sqrt(z - z0) unwraps the section and its wake cut into a low bump. Grid lines rise
straight from that bump (Jameson 1974).
"""
import argparse
import cmath
import math
from collections.abc import Callable

WAKE_GROWTH = 1.4  # from one cell to the next along it
WAKE_SPREAD = 0.005  # the slope at which each layer widens, as the wake itself does
SWEEP = math.radians(30)
SHARP_EDGE = 1.008930411365  # where the section's formula closes


def solve(rising: Callable[[float], float], wanted: float) -> float:
    low, high = 1e-6, 60.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < wanted else (low, middle)
    return low


def stretched(first: float, length: float, cells: int) -> list[float]:
    """Points from 0 to `length` whose steps grow by one factor."""
    rate = solve(lambda rate: math.expm1(rate) / math.expm1(rate / cells), length / first)
    return [length * math.expm1(rate * j / cells) / math.expm1(rate) for j in range(cells + 1)]


def half_thickness(x: float) -> float:
    """Of a section that is as thick as it is long."""
    s = x * SHARP_EDGE
    return 5 * (0.2969 * math.sqrt(s) - 0.126 * s - 0.3516 * s**2 + 0.2843 * s**3
                - 0.1015 * s**4) / SHARP_EDGE


def upper_half(thickness: float, cells: int, layers: int, height: float,
               far: float) -> list[list[complex]]:
    """For each place from the nose to the end of the wake, its points from the wall on."""
    focus = 0.55 * thickness**2  # half the radius of the nose
    turns = [s * (0.25 + 1.5 * s - 0.75 * s**2) for s in (i / cells for i in range(cells + 1))]
    xs = [0.1 * s**2 + 0.9 * (1 - math.cos(math.pi * s)) / 2 for s in turns]  # closest at the nose
    wall = [complex(x, thickness * half_thickness(x)) for x in xs[:-1]]
    first = 1 - xs[-2]
    count = math.ceil(math.log(1 + (WAKE_GROWTH - 1) * far / first, WAKE_GROWTH))
    wall += [complex(1 + x) for x in stretched(first, far, count)]
    distances = stretched(height, far, layers)

    def line(foot: complex) -> list[complex]:
        spread = WAKE_SPREAD * max(foot.real - 1, 0)
        rises = [math.sqrt(1 + distances[j] + spread * j) - 1 for j in range(1, layers + 1)]
        return [foot] + [focus + (cmath.sqrt(foot - focus) + 1j * rise)**2 for rise in rises]

    return [line(foot) for foot in wall]


def wing(upper: list[list[complex]], cells: int) -> list[list[list[tuple[float, ...]]]]:
    """The half section moves out along the top, turns about its chord at the tip, and comes back
    along the bottom. Indexed [k][j][i]."""
    out = [(2 * math.sin(math.pi / 2 * k / cells), 0.0) for k in range(cells)]
    around = [(2.0, math.pi / 2 * k / cells) for k in range(2 * cells + 1)]
    stations = out + around + [(z, math.pi) for z, _ in out[::-1]]

    def place(point: complex, station: float, angle: float) -> tuple[float, ...]:
        z = station + point.imag * math.sin(angle)
        return point.real + z * math.tan(SWEEP), point.imag * math.cos(angle), z

    return [[[place(point, *station) for point in layer] for layer in zip(*upper)]
            for station in stations]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("file")
    parser.add_argument("--thickness", type=float, default=0.12, help="as a share of the chord")
    parser.add_argument("--cells", type=int, default=64, help="from the nose to the edge")
    parser.add_argument("--layers", type=int, default=64, help="from the wall outward")
    parser.add_argument("--height", type=float, default=8e-6,
                        help="of the cells on the wall, at the edge")
    parser.add_argument("--far", type=float, default=500, help="chords to the outer boundary")
    parser.add_argument("--span", type=int, default=0, metavar="CELLS",
                        help="along a wing that is 2 long, swept by 30 degrees, with a round tip")
    given = parser.parse_args()
    if not 0 < given.thickness <= 0.4:
        parser.error("--thickness must be above 0 and at most 0.4; a NACA 0012 has 0.12")
    if min(given.cells, given.layers) < 4 or given.span < 0 or not 0 < given.height < given.far:
        parser.error("give at least 4 cells and layers, and a --height between 0 and --far")

    upper = upper_half(given.thickness, given.cells, given.layers, given.height, given.far)
    if given.span:
        grid = wing(upper, given.span)
    else:
        lines = [[z.conjugate() for z in line] for line in upper[:0:-1]] + upper
        grid = [[[(z.real, z.imag) for z in layer] for layer in zip(*lines)]]
    points = [point for plane in grid for layer in plane for point in layer]
    sizes = [len(grid[0][0]), len(grid[0]), len(grid)][:len(points[0])]
    with open(given.file, "w", encoding="ascii") as file:
        print(1, file=file)
        print(*sizes, file=file)
        for axis in range(len(sizes)):
            print(*(point[axis] for point in points), sep="\n", file=file)


if __name__ == "__main__":
    main()
