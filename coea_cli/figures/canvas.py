"""What all figures share: size, type, colours, panels, and saving."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

COLUMN, PAGE = 3.5, 7.2  # a journal's column and page, in inches

# Okabe and Ito's colour-blind safe palette, with grey for its yellow, which fades on white.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888"]
MARKERS = "os^DvPX*<>h"

_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "coea",
    "text.usetex": False,
}


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def plain(text: str, width: int = 32) -> str:
    """A name that is wrapped, and not read as mathematics."""
    return textwrap.fill(text, width, break_on_hyphens=False).replace("$", r"\$")


def look(index: int) -> dict[str, Any]:
    """A colour and a marker, so that series also differ in black and white."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def curve_look(index: int) -> dict[str, Any]:
    """With only a few markers, which each curve has at other places."""
    return look(index) | {"markevery": (0.03 * (index % len(COLOURS)), 0.25)}


def panels(
    titles: Sequence[str], height: float = 2.2, strip: bool = False, most: int = 3
) -> tuple[Figure, list[list[Axes]]]:
    """A panel per title: one axes, or with `strip` a second, low one under it.

    Up to three panels stack in one column, and more take the width of the page.
    """
    across = 1 if len(titles) <= 3 else 2 if len(titles) == 4 else most
    down = math.ceil(len(titles) / across)
    figure = Figure((COLUMN if across == 1 else PAGE, height * down + 0.3), layout="constrained")
    ratios = [2.3, 1] if strip else [1]
    grid = figure.add_gridspec(down * len(ratios), across, height_ratios=ratios * down)
    made = []
    for i, title in enumerate(titles):
        row, column = i // across * len(ratios), i % across
        made.append([figure.add_subplot(grid[row, column])])
        made[-1][0].set_title(plain(title))
        if strip:
            made[-1].append(figure.add_subplot(grid[row + 1, column], sharex=made[-1][0]))
            made[-1][0].tick_params(labelbottom=False)
    return figure, made


def add_legend(figure: Figure, names: Sequence[str]) -> None:
    """Under the panels, in as many columns as fit. The figure grows to make room."""
    labels = [plain(name) for name in names]
    longest = max(len(line) for label in labels for line in label.splitlines() or [""])
    across = max(1, min(len(names), int(figure.get_figwidth() / (0.062 * longest + 0.55))))
    lines = math.ceil(len(names) / across) * max(label.count("\n") + 1 for label in labels)
    figure.set_figheight(figure.get_figheight() + 0.16 * lines)
    handles = [Line2D([], [], **look(i)) for i in range(len(names))]
    figure.legend(handles, labels, loc="outside lower center", ncols=across, frameon=False)


def say(axes: Axes, text: str) -> None:
    """In place of data that does not exist."""
    axes.text(0.5, 0.5, text, ha="center", va="center", color="#555555", transform=axes.transAxes)


def rendered(figure: Figure, kind: str, dpi: int = 200) -> bytes:
    """Without a date, so that the same data gives the same file."""
    out = io.BytesIO()
    undated = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
    with house_style():
        figure.savefig(out, format=kind, dpi=dpi, metadata=undated[kind])
    return out.getvalue()
