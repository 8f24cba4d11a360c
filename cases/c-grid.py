#!/usr/bin/env python3
"""Writes a Plot3D C-grid about a symmetric NACA section of chord 1, or about a swept wing of it.

The map w = sqrt(z - z0) unwraps the section and its wake cut into a low bump. Grid lines rise
straight from that bump (Jameson 1974).
"""
import argparse
import cmath
import math
from collections.abc import Callable

FAR = 500  # chords to the outer boundary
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


def section(thickness: float, cells: int, layers: int, height: float) -> list[list[complex]]:
    """For each place from the lower end of the wake to the upper, its points from the wall on."""
    focus = 0.55 * thickness**2  # half the radius of the nose
    turns = [s * (0.25 + 1.5 * s - 0.75 * s**2) for s in (i / cells for i in range(cells + 1))]
    xs = [0.1 * s**2 + 0.9 * (1 - math.cos(math.pi * s)) / 2 for s in turns]  # closest at the nose
    wall = [complex(x, thickness * half_thickness(x)) for x in xs[:-1]]
    wall += [complex(1 + x) for x in stretched(1 - xs[-2], FAR, cells * 5 // 8)]
    rises = stretched(height / 2, math.sqrt(FAR), layers)[1:]
    upper = [[z] + [focus + (cmath.sqrt(z - focus) + 1j * rise)**2 for rise in rises] for z in wall]
    return [[z.conjugate() for z in line] for line in upper[:0:-1]] + upper


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--thickness", type=float, default=0.12)
    parser.add_argument("--cells", type=int, default=64, help="from the nose to the edge")
    parser.add_argument("--layers", type=int, default=60, help="from the wall outward")
    parser.add_argument("--height", type=float, default=1e-5,
                        help="of the cells on the wall, at the edge")
    parser.add_argument("--span", type=int, default=0, metavar="CELLS",
                        help="along a wing that is 2 long, and is swept by 30 degrees")
    given = parser.parse_args()

    stations = [(0.0, 1.0)]  # each z, and the share of the thickness there
    if count := given.span:
        stations = [(2 * math.sin(math.pi / 2 * k / count), 1.0) for k in range(count)]
        stations += [(2 + z, 0.0) for z in stretched(2 - stations[-1][0], 20, count)]
    points = []
    for z, share in stations:
        lines = section(share * given.thickness, given.cells, given.layers, given.height)
        points += [(line[j].real + z * math.tan(math.radians(30)), line[j].imag, z)
                   for j in range(given.layers + 1) for line in lines]
    sizes = [len(lines), given.layers + 1, len(stations)][:3 if given.span else 2]
    with open(given.file, "w", encoding="ascii") as file:
        print(1, file=file)
        print(*sizes, file=file)
        for axis in range(len(sizes)):
            print(*(point[axis] for point in points), sep="\n", file=file)


if __name__ == "__main__":
    main()
