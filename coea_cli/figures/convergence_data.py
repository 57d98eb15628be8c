"""What the figures over the evaluations share. They need the runs' histories."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, LogLocator, NullLocator

from coea_cli.comparison.grid import Comparison
from coea_cli.errors import InputError, notices
from coea_cli.figures.axes import FigureOptions
from coea_cli.figures.style import COLOURS, add_legend, series_style
from coea_cli.statistics.sample import Sample


def columns_without_history(comparison: Comparison) -> list[str]:
    """Those that were imported without a competition's checkpoints, and so have no history."""
    return [c for c in comparison.columns if any(map(_lacks_history, comparison.column(c)))]


def _lacks_history(sample: Sample) -> bool:
    records = sample.stored.records() if sample.setting.is_imported else ()
    return any(len(record.history.evaluations) < 2 for record in records)


def with_histories(comparison: Comparison) -> Comparison:
    """Without the imported runs. The other columns keep their places, and so their colours."""
    if not (imported := columns_without_history(comparison)):
        return comparison
    if imported == comparison.columns:
        raise InputError("Imported runs have no histories to draw. Try `coea plot box`.")
    notices.warning(_left_out(imported))
    measured = comparison.with_columns([c for c in comparison.columns if c not in imported])
    return Comparison(comparison.result, comparison.columns, measured.rows)


def _left_out(columns: list[str]) -> str:
    return f"Left out, as imported runs have no history: {', '.join(columns)}." if columns else ""


def add_curves_legend(figure: Figure, comparison: Comparison, note: str = "") -> None:
    drawn = [column for column in comparison.columns if comparison.column(column)]
    if len(drawn) > 2 * len(COLOURS):
        notices.warning(
            f"{len(drawn)} curves are hard to tell apart. Choose a few with --compare, or see them "
            "all with `coea plot ranks`."
        )
    handles = [Line2D([], [], **series_style(comparison.columns.index(c))) for c in drawn]
    imported = [c for c in comparison.columns if c not in drawn and c.endswith("(imported)")]
    note = f"{note} {_left_out(imported)}".strip()
    add_legend(figure, list(map(comparison.heading, drawn)), handles, note)


def evaluations_axis(axes: Axes, options: FigureOptions, first: float, last: float) -> None:
    """Logarithmic from `first`, or linear from 0."""
    if options.is_log("x", True):
        axes.set(xscale="log", xlim=(0.9 * first, 1.15 * last))
        decades = math.log10(last / first)
        multiples = (1, 2, 5) if decades < 1.4 else (1, 3) if decades < 2.2 else (1,)
        axes.xaxis.set_major_locator(LogLocator(subs=multiples, numticks=7))
        axes.xaxis.set_minor_locator(NullLocator())
    else:
        axes.set_xlim(0, 1.02 * last)
        axes.locator_params(axis="x", nbins=4, integer=True)
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
