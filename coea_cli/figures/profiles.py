"""One curve for each algorithm over all problems: the data profile, and the ECDF of targets."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure

from coea_cli._helpers.array_types import Floats
from coea_cli._helpers.cec2006_constants import SUCCESS_ERROR
from coea_cli.comparison.grid import Comparison
from coea_cli.errors import InputError
from coea_cli.figures.axes import NOTHING_FEASIBLE, FigureOptions
from coea_cli.figures.convergence_data import add_curves_legend, evaluations_axis
from coea_cli.figures.style import curve_style, panels, write_message
from coea_cli.statistics.histories import best_so_far
from coea_cli.statistics.sample import Sample

TARGETS = np.logspace(2, -8, 51)
POINTS = 200  # of a curve
APART = 0.02  # curves have parted when their shares differ by this much

# From a sample, its problem's optimum as a cost, and counts of evaluations, to a share at each.
Share = Callable[[Sample, float, Floats], Floats]


def profile(comparison: Comparison, options: FigureOptions) -> Figure:
    """The share of problems solved within each budget (Moré and Wild 2009). A problem counts by
    the share of its runs that have succeeded."""

    def solved(sample: Sample, optimum: float, counts: Floats) -> Floats:
        setting = sample.setting
        if setting.best_known is not None and not setting.is_imported:  # only they have success_at
            return np.asarray((sample.success_at[:, None] <= counts).mean(axis=0))
        return np.asarray((_errors(sample, optimum, counts) <= SUCCESS_ERROR).mean(axis=0))

    title = f"solved to {SUCCESS_ERROR:.0e}".replace("-0", "-")
    return _draw(comparison, options, solved, title, "share of problems solved")


def ecdf(comparison: Comparison, options: FigureOptions) -> Figure:
    """The share of (problem, run, target) triples that are reached within each budget."""

    def reached(sample: Sample, optimum: float, counts: Floats) -> Floats:
        errors = _errors(sample, optimum, counts)
        return np.asarray((errors[:, :, None] <= TARGETS).mean(axis=(0, 2)))

    return _draw(comparison, options, reached, "errors 1e2 to 1e-8", "share of targets reached")


def _draw(
    comparison: Comparison, options: FigureOptions, share: Share, title: str, label: str
) -> Figure:
    """Over the problems that every column has. A curve ends at its column's largest budget."""
    columns = [column for column in comparison.columns if comparison.column(column)]
    rows = [row for row in comparison.rows.values() if len(row) == len(columns)]
    if not rows:
        raise InputError("These settings share no problem. Narrow them with --compare.")
    title = f"{len(rows)} {'problems' if len(rows) > 1 else 'problem'}, {title}"
    figure, [[axes]] = panels([title], 2.5, width=options.width)
    spaced = np.geomspace if options.is_log("x", True) else np.linspace
    last = max(sample.setting.budget for row in rows for sample in row.values())
    curves = []
    for column in columns:
        counts = np.round(spaced(1, max(row[column].setting.budget for row in rows), POINTS))
        shares = np.mean([share(row[column], _optimum(row), counts) for row in rows], axis=0)
        curves.append((counts, shares))
    first = _first_count(curves, last) if options.is_log("x", True) else 0
    for column, (counts, shares) in zip(columns, curves, strict=True):
        start = max(int(counts.searchsorted(first, "right")) - 1, 0)
        axes.plot(counts[start:], shares[start:], **curve_style(comparison.columns.index(column)))
    evaluations_axis(axes, options, first, last)
    axes.set(xlabel="evaluations", ylabel=label, ylim=(-0.02, 1.02))
    if options.is_log("y", False):
        axes.set_ylim(1e-3, 1.1)
        axes.set_yscale("log")
    if not any(sample.feasible_runs for row in rows for sample in row.values()):
        write_message(axes, NOTHING_FEASIBLE)
    unknown = sum(row[columns[0]].setting.best_known is None for row in rows)
    where = f"For {unknown} of the problems, no" if unknown < len(rows) else "No"
    note = f"{where} best value is known, so the best found stands in."
    add_curves_legend(figure, comparison, note if unknown else "")
    return figure


def _first_count(curves: list[tuple[Floats, Floats]], last: int) -> float:
    """Where the curves (counts, shares) part, or a single one rises. A decade is always left."""
    counts = np.geomspace(1, max(last / 10, 1), POINTS)
    shares = np.array([np.interp(counts, *curve) for curve in curves])
    lowest = shares.min(axis=0) if len(curves) > 1 else 0.0
    is_apart = shares.max(axis=0) - lowest > APART
    return float(counts[max(is_apart.argmax() - 1, 0)] if is_apart.any() else counts[-1])


def _optimum(row: dict[str, Sample]) -> float:
    """The best known cost, or else the best that these runs have found."""
    setting = next(iter(row.values())).setting
    if setting.best_known is not None:
        return setting.sign * setting.best_known
    return float(min(sample.cost[sample.feasible].min(initial=1e300) for sample in row.values()))


def _errors(sample: Sample, optimum: float, counts: Floats) -> Floats:
    cost, violation = best_so_far(sample, counts)
    return np.where(violation == 0, cost - optimum, np.inf)
