"""The figures of `coea plot`."""

from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from coea_cli.arrays import Floats
from coea_cli.comparison.contrasts import friedman
from coea_cli.comparison.grid import Comparison
from coea_cli.errors import InputError
from coea_cli.figures.canvas import (
    COLUMN,
    add_legend,
    curve_look,
    house_style,
    look,
    panels,
    plain,
    say,
)
from coea_cli.groups import grouped
from coea_cli.records.record import Setting
from coea_cli.spelling import printable, spelled, with_values
from coea_cli.statistics.histories import progress
from coea_cli.statistics.sample import Sample

ERROR_FLOOR = 1e-10  # the best known values have no more digits
TARGETS = np.logspace(2, -8, 51)
NOTHING_FEASIBLE = "no feasible run"


def _shown(setting: Setting, cost: Floats) -> Floats:
    """The error where the optimum is known, and otherwise f in the user's sign."""
    if setting.best_known is None:
        return setting.sign * cost
    return np.maximum(cost - setting.sign * setting.best_known, ERROR_FLOOR)


def _value_axis(axes: Axes, which: str, samples: Iterable[Sample], is_empty: bool) -> None:
    setting = next(iter(samples)).setting
    axis = getattr(axes, f"{which}axis")
    axis.set_label_text("f" if setting.best_known is None else "error")
    if is_empty:
        axis.set_ticks([])
    elif setting.best_known is not None:
        _log_axis(axes, which)


def _log_axis(axes: Axes, which: str, ticks: int = 5) -> None:
    """Over whole decades, so that there are always two plain labels."""
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    low, high = np.log10(np.clip([axis.get_minpos(), axis.get_data_interval()[1]], 1e-99, 1e99))
    low, high = np.floor(min(low, high)), np.ceil(high)
    margin = 0.03 * (high - low) or 1
    axes.set(**{f"{which}lim": (10 ** (low - margin), 10 ** (high + margin))})
    axis.set_major_locator(LogLocator(numticks=ticks))
    axis.set_minor_locator(NullLocator())


def _quartiles(values: Floats) -> Floats:
    """Along the runs. Each is a run's own value, so that infinity needs no arithmetic."""
    quartiles = np.quantile(values, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
    return np.where(np.isfinite(quartiles), quartiles, np.nan)


def _marks(sample: Sample) -> Floats:
    """The counts of evaluations at which the histories have entries, up to 200 of them."""
    marks = sorted({mark for run in sample.shelf.records() for mark in run.history.evaluations})
    places = np.unique(np.linspace(0, len(marks) - 1, 200).astype(int))
    return np.array([marks[place] for place in places], dtype=float)


def convergence(comparison: Comparison) -> Figure:
    """The median run and its quartiles. Until it is feasible, its violation shows underneath."""
    curves = {}
    for problem, row in comparison.rows.items():
        for column, sample in row.items():
            marks = _marks(sample)
            marks = marks[marks >= min(10, marks[-1])]
            cost, violation = progress(sample, marks)
            values = _shown(sample.setting, _quartiles(np.where(violation == 0, cost, np.inf)))
            excess = _quartiles(violation)[1]
            curves[problem, column] = marks, values, np.where(excess > 0, excess, np.nan)
    has_strip = any(np.isfinite(excess).sum() > 1 for _, _, excess in curves.values())
    figure, made = panels(list(comparison.rows), 2.6 if has_strip else 2.1, has_strip)
    for (problem, row), (axes, *strip) in zip(comparison.rows.items(), made, strict=True):
        for column in row:
            marks, (low, median, high), excess = curves[problem, column]
            index = comparison.columns.index(column)
            style = curve_look(index)
            if np.isfinite(median).any():
                axes.plot(marks, median, **style)
                axes.fill_between(marks, low, high, color=style["color"], alpha=0.18, linewidth=0)
            if np.isfinite(excess).sum() > 1:
                strip[0].plot(marks, excess, linestyle="--", **style)
        spans = [curves[problem, column][0] for column in row]
        axes.set(
            xscale="log", xlim=(0.8 * min(m[0] for m in spans), 1.2 * max(m[-1] for m in spans))
        )
        _value_axis(axes, "y", row.values(), is_empty=not axes.lines)
        if not axes.lines:
            some = any(sample.feasible_runs for sample in row.values())
            say(axes, "most runs infeasible" if some else NOTHING_FEASIBLE)
        for below in strip:
            below.set_ylabel("violation")
            if below.lines:
                _log_axis(below, "y", ticks=3)
            else:
                below.set_yticks([])
                say(below, "feasible throughout" if axes.lines else "undefined")
        (strip or [axes])[0].set_xlabel("evaluations")
    add_legend(figure, comparison.columns)
    return figure


def box(comparison: Comparison) -> Figure:
    """Every feasible result. `(28)` after a name says that only 28 runs were feasible."""
    is_wide = max(map(len, comparison.columns)) > 10
    height = 0.9 + 0.24 * len(comparison.columns) * (1 + (max(map(len, comparison.columns)) > 20))
    figure, made = panels(list(comparison.rows), height, most=2 if is_wide else 3)
    for row, (axes,) in zip(comparison.rows.values(), made, strict=True):
        for place, (column, sample) in enumerate(row.items()):
            values = _shown(sample.setting, sample.cost[sample.feasible])
            colour = look(comparison.columns.index(column))["color"]
            if len(values):
                axes.boxplot(
                    values, positions=[place], widths=0.6, orientation="horizontal",
                    showfliers=False, patch_artist=True, manage_ticks=False,
                    boxprops={"facecolor": (colour, 0.25), "edgecolor": colour},
                    medianprops={"color": "black"},
                )  # fmt: skip
                spread = place + np.linspace(-0.22, 0.22, len(values))
                axes.plot(values, spread, ".", color=colour, markersize=3)
        names = [c if s.all_feasible else f"{c} ({s.feasible_runs})" for c, s in row.items()]
        axes.set_yticks(range(len(row)), [plain(name, 20) for name in names])
        axes.set_ylim(len(row) - 0.5, -0.5)
        axes.locator_params(axis="x", nbins=3)
        _value_axis(axes, "x", row.values(), is_empty=not axes.lines)
        if not axes.lines:
            say(axes, NOTHING_FEASIBLE)
    return figure


def swept_key(comparison: Comparison) -> str | None:
    """The key with the most values within one algorithm on one problem."""
    counts: dict[str, int] = {}
    for row in comparison.rows.values():
        for family in grouped((s.setting for s in row.values()), lambda s: s.algorithm).values():
            for key in family[0].choices:
                values = {spelled(s.choices[key]) for s in family if key in s.choices}
                counts[key] = max(counts.get(key, 0), len(values))
    key = max(counts, key=counts.__getitem__)
    return key if counts[key] > 1 else None


def sweep(comparison: Comparison) -> Figure:
    """The median and quartiles of the feasible results over the values of the swept key."""
    if (key := swept_key(comparison)) is None:
        raise InputError("No parameter varies in these runs. Give a config that has a sweep.")
    samples = [sample for sample in comparison.samples if key in sample.setting.choices]
    values = sorted(
        {spelled(s.setting.choices[key]): s.setting.choices[key] for s in samples}.values(),
        key=lambda value: (0, value) if isinstance(value, int | float) else (1, spelled(value)),
    )
    ticks = list(map(spelled, values))

    def series(sample: Sample) -> str:
        others = {k: v for k, v in sample.setting.changed_parameters.items() if k != key}
        name = sample.setting.label or sample.setting.algorithm
        return printable(with_values(name, others))

    names = list(dict.fromkeys(map(series, samples)))
    figure, made = panels(list(comparison.rows), 1.9)
    for row, (axes,) in zip(comparison.rows.values(), made, strict=True):
        for name, line in grouped((s for s in row.values() if s in samples), series).items():
            points, style = np.full((3, len(ticks)), np.nan), look(names.index(name))
            for sample in line:
                place = ticks.index(spelled(sample.setting.choices[key]))
                if sample.feasible_runs:
                    points[:, place] = _shown(
                        sample.setting, _quartiles(sample.cost[sample.feasible])
                    )
                if not sample.all_feasible:
                    axes.text(
                        place, 0.98 - 0.09 * names.index(name), f"({sample.feasible_runs})",
                        color=style["color"], fontsize=6.5, ha="center", va="top",
                        transform=axes.get_xaxis_transform(),
                    )  # fmt: skip
            if np.isfinite(points).any():
                axes.plot(points[1], **style)
                axes.fill_between(
                    range(len(ticks)), *points[::2], color=style["color"], alpha=0.18, linewidth=0
                )
        is_crowded = sum(len(tick) + 2 for tick in ticks) > 30
        axes.set_xticks(range(len(ticks)), map(plain, ticks), rotation=40 * is_crowded)
        axes.set(xlabel=plain(key), xlim=(-0.4, len(ticks) - 0.6))
        _value_axis(axes, "y", row.values(), is_empty=not axes.lines)
        if not axes.lines:
            say(axes, NOTHING_FEASIBLE)
    add_legend(figure, names)
    return figure


def ecdf(comparison: Comparison) -> Figure:
    """The share of (problem, run, target) triples reached, over the problems that all have."""
    rows = comparison.full_rows
    if not rows:
        raise InputError("These settings share no problem. Narrow them with --compare.")
    figure, [[axes]] = panels(
        [f"{len(rows)} problem{'s' * (len(rows) > 1)}, errors 1e2 to 1e-8"], 2.5
    )
    for index, column in enumerate(comparison.columns):
        marks = np.geomspace(1, max(row[column].setting.budget for row in rows), 200)
        shares = []
        for row in rows:
            setting = row[column].setting
            found = min(s.cost[s.feasible].min(initial=1e300) for s in row.values())
            optimum = found if setting.best_known is None else setting.sign * setting.best_known
            cost, violation = progress(row[column], np.ceil(marks))
            error = np.where(violation == 0, cost - optimum, np.inf)
            shares.append((error[:, :, None] <= TARGETS).mean(axis=(0, 2)))
        axes.plot(marks, np.mean(shares, axis=0), **curve_look(index))
    axes.set(
        xscale="log", xlabel="evaluations", ylabel="share of targets reached", ylim=(-0.02, 1.02)
    )
    if not any(sample.feasible_runs for row in rows for sample in row.values()):
        say(axes, NOTHING_FEASIBLE)
    add_legend(figure, comparison.columns)
    return figure


def ranks(comparison: Comparison) -> Figure:
    """A critical-difference diagram: a bar joins those that Nemenyi's test cannot tell apart."""
    if (ranking := friedman(comparison)) is None:
        raise InputError("Ranks need two or more algorithms that share two or more problems.")
    names, means = zip(*sorted(ranking.mean_ranks.items(), key=lambda pair: pair[1]), strict=True)
    count, critical = len(names), ranking.critical_difference
    reach = [max(j for j in range(count) if means[j] - mean < critical) for mean in means]
    cliques = [(i, j) for i, (before, j) in enumerate(pairwise([-1, *reach])) if j > max(before, i)]

    labels = [plain(f"{name} ({mean:.2f})", 18) for name, mean in zip(names, means, strict=True)]
    pitch = max(label.count("\n") for label in labels) * 0.8 + 1
    top = 0.5 * len(cliques) + 1
    depth = top + pitch * (count - 1) // 2 + pitch
    figure = Figure((COLUMN, 0.95 + 0.17 * depth), layout="constrained")
    axes = figure.add_subplot()
    for i, (name, mean) in enumerate(zip(names, means, strict=True)):
        is_left = i < (count + 1) // 2
        level = top + pitch * (i if is_left else count - 1 - i)
        edge = 1 - 0.03 * count if is_left else count * 1.03
        colour = look(comparison.columns.index(name))["color"]
        axes.plot([mean, mean, edge], [0, level, level], color=colour, clip_on=False)
        text = f"{labels[i]} " if is_left else f" {labels[i]}"
        axes.text(edge, level, text, ha="right" if is_left else "left", va="center", fontsize=7)
    for place, (i, j) in enumerate(cliques):
        ends = [means[i] - 0.01 * count, means[j] + 0.01 * count]
        axes.plot(ends, [0.5 + 0.5 * place] * 2, color="black", linewidth=2.5, clip_on=False)
    axes.set(
        xlim=(1, count), ylim=(depth, 0), yticks=[], xticks=range(1, count + 1, count // 12 + 1)
    )
    axes.xaxis.tick_top()
    axes.grid(False)
    for side, spine in axes.spines.items():
        spine.set_visible(side == "top")
    figure.suptitle(
        f"Mean rank over {ranking.problems} problems\ncritical difference {critical:.2f} at 0.05",
        fontsize=8,
    )
    return figure


KINDS: dict[str, Callable[[Comparison], Figure]] = {
    each.__name__: each for each in (convergence, box, sweep, ecdf, ranks)
}


def draw(kind: str, comparison: Comparison) -> Figure:
    with house_style():
        return KINDS[kind](comparison)
