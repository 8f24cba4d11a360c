"""The page that every picture is drawn on."""

from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Lengths in inches. The page keeps its width, and --width sets the resolution.
PAGE_WIDTH = 10.0
LEFT, RIGHT, BOTTOM, TOP = 0.9, 1.35, 0.6, 0.55
LARGEST_WIDTH, LARGEST_HEIGHT = PAGE_WIDTH - LEFT - RIGHT, 9.0

STYLE = {"font.size": 11, "axes.linewidth": 0.6, "axes.formatter.limits": (-4, 5)}
BLUE, ORANGE = "#1f6fb4", "#e07b1a"


@contextmanager
def own_style() -> Iterator[None]:
    """A user's matplotlibrc could crop the page or send the title to TeX."""
    with matplotlib.style.context(["default", STYLE]):
        yield


def new_page(title: str, when: str, width: float, height: float, pixels: int) -> Axes:
    """A page whose axes have the given size in inches."""
    page_height = BOTTOM + height + TOP
    figure = Figure(figsize=(PAGE_WIDTH, page_height), dpi=(pixels + 0.01) / PAGE_WIDTH)
    top = 1 - 0.35 / page_height
    heading = figure.text(LEFT / PAGE_WIDTH, top, printable(title, 90), weight="bold",
                          size=min(13.0, 660 / max(len(title[:90]), 1)))
    heading.set_parse_math(False)
    figure.text(1 - 0.3 / PAGE_WIDTH, top, when, ha="right", color="0.25")
    left = LEFT + max(LARGEST_WIDTH - width, 0) / 2
    return figure.add_axes([left / PAGE_WIDTH, BOTTOM / page_height,
                            width / PAGE_WIDTH, height / page_height])


def printable(text: str, longest: int) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= longest else text[:longest - 1] + "…"


def plain(text: str) -> str:
    """A user's name, safe from matplotlib's mathematics."""
    return printable(text, 40).replace("$", r"\$")
