"""All snapshots of a run as a GIF or an MP4, on one colour scale."""

import itertools
import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .._errors import BadInput
from .._snapshot import open_snapshot
from .figure import Options, draw, value_range

SECONDS = 6  # that a movie lasts, at 2 to 25 frames a second


def write_movie(snapshots: list[Path], options: Options, output: Path) -> None:
    is_gif = output.suffix.lower() == ".gif"
    if not is_gif and not shutil.which("ffmpeg"):
        raise BadInput("an MP4 needs the program ffmpeg, which Debian and conda-forge have. "
                       "A .gif does not")
    partial = output.with_name(output.name + ".part")
    try:
        partial.touch()
        rate = min(max(round(len(snapshots) / SECONDS), 2), 25)
        (write_gif if is_gif else write_mp4)(figures(snapshots, options), rate, partial)
        partial.replace(output)
    except OSError as error:
        raise BadInput(f"cannot write {output}: {error.strerror}") from error
    finally:
        if partial.exists():
            partial.unlink()


def figures(snapshots: list[Path], options: Options) -> Iterator[Figure]:
    ranges = []
    for path in snapshots:
        with open_snapshot(path) as snapshot:
            try:
                ranges.append(value_range(snapshot, options))
            except BadInput as error:
                raise BadInput(f"{path}: {error}") from None
    common = replace(options, limits=options.limits or (np.min(ranges), np.max(ranges)))
    for path in snapshots:
        with open_snapshot(path) as snapshot:
            yield draw(snapshot, common)


def pixels_of(figure: Figure) -> np.ndarray:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3]


def write_gif(frames: Iterator[Figure], rate: int, path: Path) -> None:
    """One palette for all frames, or the colours would flicker."""
    first = next(frames)
    if images := first.axes[0].images:
        colours = np.vstack([images[0].get_cmap()(np.linspace(0, 1, 224))[:, :3],
                             np.linspace([0, 0, 0], [1, 1, 1], 32)])
        palette = Image.new("P", (1, 1))
        palette.putpalette((255 * colours).round().astype(np.uint8).tobytes())
    else:
        palette = Image.fromarray(pixels_of(first)).quantize()
    pictures = (Image.fromarray(pixels_of(figure)).quantize(palette=palette,
                                                            dither=Image.Dither.NONE)
                for figure in itertools.chain([first], frames))
    next(pictures).save(path, format="GIF", save_all=True, append_images=pictures,
                        duration=1000 // rate, loop=0)


def write_mp4(frames: Iterator[Figure], rate: int, path: Path) -> None:
    pictures = map(pixels_of, frames)
    first = next(pictures)
    # Half a bit a pixel keeps text sharp. Every encoder takes a rate, and only some a quality.
    bit_rate = first.shape[0] * first.shape[1] * max(rate, 10) // 2
    # Players want yuv420p, which wants an even width and height.
    words = ["ffmpeg", "-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", "rgb24", "-r", str(rate),
             "-s", f"{first.shape[1]}x{first.shape[0]}", "-i", "-", "-vf",
             "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p",
             "-b:v", str(bit_rate), "-f", "mp4", str(path.absolute())]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as encoder:
        assert encoder.stdin
        try:
            for picture in itertools.chain([first], pictures):
                encoder.stdin.write(picture.tobytes())
        except BrokenPipeError:
            pass  # its message says why
        complaint = encoder.communicate()[1].decode(errors="replace")
    if encoder.returncode != 0:
        raise BadInput(f"ffmpeg failed: {complaint}")
