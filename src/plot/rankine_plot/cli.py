"""The command line."""

import argparse
import logging
import math
import re
import sys
import warnings
from pathlib import Path
from typing import NoReturn

from .errors import BadInput
from .figure import Options, draw
from .snapshot import find_snapshot, read_snapshot


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadInput(message)


def whole_number(text: str, lowest: int, highest: int) -> int:
    if not text.isdecimal() or not lowest <= int(text) <= highest:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a whole number from {lowest} to {highest}")
    return int(text)


def finite_number(text: str) -> float:
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a finite number")


def slice_plane(text: str) -> tuple[int, float]:
    match = re.fullmatch(r"\s*([xyz])\s*=(.*)", text.lower())
    if not match:
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form x=0.5, y=0.5 or z=0.5")
    return "xyz".index(match[1]), finite_number(match[2])


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = Parser(prog="rankine plot", description="Draw a snapshot as a PNG.")
    parser.add_argument("source", type=Path, metavar="DIR|FILE",
                        help="a snapshot, or a run's folder for its last snapshot")
    parser.add_argument("--field", metavar="F",
                        help="density or u (default), any other stored field, a vector's component "
                             "such as velocity-x, or schlieren")
    parser.add_argument("--output", type=Path, metavar="PNG",
                        help="default: the snapshot's path with .png")
    parser.add_argument("--mesh", action="store_true", help="draw the cells' edges")
    parser.add_argument("--contours", type=lambda text: whole_number(text, 0, 1000), default=0,
                        metavar="N", help="draw N evenly spaced level lines")
    parser.add_argument("--slice", type=slice_plane, metavar="AXIS=VALUE",
                        help="the plane to draw in 3D (default: the middle of z)")
    parser.add_argument("--window", type=finite_number, nargs=4, metavar=("X0", "X1", "Y0", "Y1"),
                        help="the part to show; in 1D, Y0 and Y1 are values of the field")
    parser.add_argument("--width", type=lambda text: whole_number(text, 200, 8000), default=1600,
                        metavar="PIXELS", help="the picture's width (default 1600)")
    # argparse takes -1e-3 for an option, unless a space hides the sign.
    parsed = parser.parse_args(
        [" " + word if re.fullmatch(r"-[\d.]+[eE][-+]?\d+", word) else word for word in arguments])
    if parsed.window and not (parsed.window[0] < parsed.window[1]
                              and parsed.window[2] < parsed.window[3]):
        raise BadInput("--window needs X0 < X1 and Y0 < Y1")
    if parsed.output and parsed.output.suffix.lower() != ".png":
        raise BadInput(f"--output must end in .png, and '{parsed.output}' does not")
    return parsed


def plot(arguments: argparse.Namespace) -> Path:
    source = find_snapshot(arguments.source)
    options = Options(field=arguments.field, mesh=arguments.mesh, contours=arguments.contours,
                      plane=arguments.slice, window=arguments.window, width=arguments.width)
    figure = draw(read_snapshot(source), options)
    output = arguments.output or source.with_suffix(".png")
    try:
        figure.savefig(output, format="png", dpi=figure.dpi)
    except OSError as error:
        raise BadInput(f"cannot write {output}: {error.strerror}") from error
    return output


def main(arguments: list[str]) -> int:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    warnings.filterwarnings("ignore", message="Glyph .* missing")
    try:
        print(plot(parse(arguments)))
    except (BadInput, OSError) as error:
        print("rankine:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    return 0
