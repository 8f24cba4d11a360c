"""The command line."""

import argparse
import logging
import math
import re
import sys
import warnings
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from matplotlib.figure import Figure

from .._errors import BadInput
from .._result import load
from .._snapshot import find_snapshot, open_snapshot, snapshots_in
from .._tables import profile_file, surface_file
from .curves import Heading, draw_history, draw_lines, draw_surface, section_of
from .figure import Options, draw
from .movie import write_movie
from .page import own_style
from .profiles import draw_profile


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


def unambiguous(word: str) -> str:
    if re.fullmatch(r"-[\d.]+[eE][-+]?\d+", word):
        return " " + word  # argparse takes -1e-3 for an option, unless a space hides the sign.
    name, equals, value = word.partition("=")
    # Short forms that were released before other options shared their letter.
    return {"--m": "--mesh", "--s": "--slice", "--h": "--help"}.get(name, name) + equals + value


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = Parser(prog="rankine plot", description="Draw a snapshot, a movie or a table.")
    parser.add_argument("source", type=Path, nargs="?", metavar="DIR|FILE",
                        help="a snapshot, or a run's folder for its last snapshot")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--movie", type=Path, metavar="FILE.gif|FILE.mp4",
                      help="every snapshot, on one colour scale")
    kind.add_argument("--history", nargs="*", metavar="COLUMN",
                      help="columns of history.csv, forces.csv or probes.csv; by default the "
                           "residual, forces and integrals")
    kind.add_argument("--surface", metavar="NAME", help="Cp and friction along a side")
    kind.add_argument("--lines", action="store_true", help="the field along each of output.lines")
    kind.add_argument("--profile", nargs="*", metavar="COLUMN",
                      help="the statistics of output.average_over; by default the means, and "
                           "beside a wall the velocity in wall units")
    parser.add_argument("--field", metavar="F",
                        help="density or u (default), any other stored field, a vector's component "
                             "such as velocity-x, or schlieren")
    parser.add_argument("--output", type=Path, metavar="PNG",
                        help="default: beside the file that is drawn")
    parser.add_argument("--mesh", action="store_true", help="draw the cells' edges")
    parser.add_argument("--contours", type=lambda text: whole_number(text, 0, 1000), default=0,
                        metavar="N", help="draw N evenly spaced level lines")
    parser.add_argument("--slice", type=slice_plane, metavar="AXIS=VALUE",
                        help="the plane to draw in 3D (default: the middle of z)")
    parser.add_argument("--window", type=finite_number, nargs=4, metavar=("X0", "X1", "Y0", "Y1"),
                        help="the part to show; for a curve, Y0 and Y1 are its values")
    parser.add_argument("--range", type=finite_number, nargs=2, metavar=("LOW", "HIGH"),
                        help="the ends of the colour scale, or of a curve's axis")
    parser.add_argument("--width", type=lambda text: whole_number(text, 200, 8000),
                        metavar="PIXELS", help="default: 1600, and 1000 for a movie")
    parsed = parser.parse_args(list(map(unambiguous, arguments)))
    if parsed.source is None:
        if not (columns := parsed.history or parsed.profile):
            raise BadInput("the following arguments are required: DIR|FILE")
        parsed.source = Path(columns.pop())  # It stood after those.
    if parsed.source.match("profile_*.csv"):
        parsed.profile = parsed.profile or []
        number = parsed.source.stem.rpartition("_")[2]
        parsed.source = parsed.source.with_name(f"solution_{number}.vtkhdf")
    if parsed.window and not (parsed.window[0] < parsed.window[1]
                              and parsed.window[2] < parsed.window[3]):
        raise BadInput("--window needs X0 < X1 and Y0 < Y1")
    if parsed.output and parsed.output.suffix.lower() != ".png":
        raise BadInput(f"--output must end in .png, and '{parsed.output}' does not")
    if parsed.range and not parsed.range[0] < parsed.range[1]:
        raise BadInput("--range needs LOW < HIGH")
    if parsed.movie and parsed.movie.suffix.lower() not in (".gif", ".mp4"):
        raise BadInput(f"--movie must end in .gif or .mp4, and '{parsed.movie}' does not")
    refuse_idle_options(parsed)
    parsed.width = parsed.width or (1000 if parsed.movie else 1600)
    return parsed


def refuse_idle_options(parsed: argparse.Namespace) -> None:
    of_snapshots = ["mesh", "contours"]
    idle = {"movie": ["output"], "history": ["field", "slice", *of_snapshots],
            "surface": ["field", *of_snapshots], "lines": ["slice", *of_snapshots],
            "profile": ["field", "slice", *of_snapshots]}
    for kind, names in idle.items():
        for name in names:
            if getattr(parsed, kind) not in (None, False) and getattr(parsed, name):
                raise BadInput(f"--{name} does not go with --{kind}")


def parse_keywords(source: Path, options: dict[str, Any]) -> argparse.Namespace:
    """True stands for an option without a value."""
    words = [str(source)]
    for name, value in options.items():
        if value is not None and value is not False:
            words += [f"--{name}", *([] if value is True else map(str, np.ravel(value)))]
    return parse(words)


def options_of(arguments: argparse.Namespace) -> Options:
    return Options(field=arguments.field, mesh=arguments.mesh, contours=arguments.contours,
                   plane=arguments.slice, window=arguments.window, width=arguments.width,
                   limits=arguments.range)


@own_style()
def draw_chosen(arguments: argparse.Namespace) -> tuple[Figure, Path]:
    """With the file that it goes to by default."""
    source = find_snapshot(arguments.source)
    with open_snapshot(source) as snapshot:
        if (arguments.history, arguments.surface, arguments.profile) == (None,) * 3 \
                and not arguments.lines:
            return draw(snapshot, options_of(arguments)), source.with_suffix(".png")
        heading = Heading(snapshot.title, snapshot.when, arguments.width)
    figure, usual = draw_table(source, arguments, heading)
    for axes in figure.axes:
        if arguments.window:
            axes.set_xlim(*arguments.window[:2])
        if limits := arguments.range or (arguments.window or [])[2:]:
            axes.set_ylim(*sorted(limits, reverse=bool(axes.yaxis_inverted())))
    return figure, usual


def draw_table(source: Path, arguments: argparse.Namespace,
               heading: Heading) -> tuple[Figure, Path]:
    result = load(source)
    if arguments.history is not None:
        heading.when = ""
        return draw_history(result, arguments.history, heading), source.with_name("history.png")
    if arguments.profile is not None:
        return (draw_profile(result.profile, arguments.profile, heading),
                profile_file(source).with_suffix(".png"))
    if arguments.lines:
        return (draw_lines(result.lines, source, arguments.field, heading),
                source.with_name(source.stem.replace("solution", "lines") + ".png"))
    faces, file = result.surface(arguments.surface), surface_file(source, arguments.surface)
    if arguments.slice:
        faces = section_of(faces, arguments.slice, file.with_suffix(".vtkhdf"))
    return draw_surface(faces, heading), file.with_suffix(".png")


@own_style()
def save(figure: Figure, output: Path) -> Path:
    try:
        figure.savefig(output, format="png", dpi=figure.dpi)
    except OSError as error:
        raise BadInput(f"cannot write {output}: {error.strerror}") from error
    return output


@own_style()
def plot(arguments: argparse.Namespace) -> Path:
    if not arguments.movie:
        figure, usual = draw_chosen(arguments)
        return save(figure, arguments.output or usual)
    snapshots = snapshots_in(find_snapshot(arguments.source).parent)
    if not arguments.source.is_dir():
        raise BadInput(f"--movie needs the folder of a run, and {arguments.source} is a file")
    write_movie(snapshots, options_of(arguments), arguments.movie)
    if len(snapshots) < 3:
        print("rankine: warning: the run has no snapshots between its first and last. With "
              "steps in time, output.snapshots gives more frames", file=sys.stderr)
    return arguments.movie


def main(arguments: list[str]) -> int:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    warnings.filterwarnings("ignore", message="Glyph .* missing")
    try:
        print(plot(parse(arguments)))
    except (BadInput, OSError) as error:
        print("rankine:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    return 0
