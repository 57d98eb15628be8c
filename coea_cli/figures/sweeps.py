"""The results over the values of a swept key."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from coea_cli._helpers.array_types import Floats
from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import flattened, spelled, with_values
from coea_cli.comparison.grid import Comparison, with_budget
from coea_cli.comparison.naming import column_names
from coea_cli.comparison.versions import engine_origin
from coea_cli.errors import InputError
from coea_cli.figures.axes import FigureOptions, make_room, quartiles
from coea_cli.figures.style import (
    Style,
    add_legend,
    columns_of,
    drop_repeated_labels,
    panels,
    plain,
    series_style,
)
from coea_cli.figures.value_axis import ValueAxis, best_found_note, value_axis
from coea_cli.records.record import Setting
from coea_cli.records.store import StoredRuns
from coea_cli.statistics.sample import Sample

COUNT_WIDTH = 0.3  # inches that a count of feasible runs needs
MOST_COUNTED_LINES = 3  # with more, the counts would cover the values
SIDE_BY_SIDE = 0.7  # the share of the gap between two named values that their markers take
BAR_MARKER_SIZE = 2.4


def swept_key(comparison: Comparison) -> str | None:
    """The key with the most values within one version of an algorithm on one problem."""
    counts: dict[str, int] = {}
    for row in comparison.rows.values():
        settings = (sample.setting for sample in row.values())
        for family in grouped(settings, lambda s: (s.algorithm, engine_origin(s))).values():
            for key in dict.fromkeys(key for setting in family for key in setting.changed):
                values = {spelled(_choices(s)[key]) for s in family if key in _choices(s)}
                counts[key] = max(counts.get(key, 0), len(values))
    return max((key for key in counts if counts[key] > 1), key=counts.__getitem__, default=None)


def _choices(setting: Setting) -> dict[str, Any]:
    """A handler with parameters of its own is a value of `handler` too, as `penalty:weight=1`."""
    if isinstance(handler := setting.parameters.get("handler"), dict) and "name" in handler:
        values = {key: value for key, value in handler.items() if key != "name"}
        return setting.choices | {"handler": with_values(handler["name"], values)}
    return setting.choices


def _series(comparison: Comparison, key: str) -> dict[Sample, str]:
    """Each sample's line, named as its column would be if the key did not exist."""

    def without_key(run_set: StoredRuns) -> StoredRuns:
        setting = run_set.setting
        update: dict[str, Any] = {
            name: {
                k: value
                for k, value in flattened(values).items()
                if key not in (k, k.split(".")[0])
            }
            for name, values in (("parameters", setting.parameters), ("changed", setting.changed))
        }
        if key == "handler":
            update["algorithm_origin"] = engine_origin(setting)
        return replace(run_set, setting=setting.model_copy(update=update))

    samples = comparison.samples
    names = column_names([without_key(sample.stored) for sample in samples])
    lines = grouped(zip(names, samples, strict=True), lambda pair: pair[0])
    found: dict[Sample, str] = {}
    for name, pairs in lines.items():
        line = [sample for _, sample in pairs]
        if comparison.budgets_differ and "evaluations" not in f"{key} {name}":
            name = with_budget(name, [sample.setting.budget for sample in line])
        found |= dict.fromkeys(line, name)
    return found


def sweep(comparison: Comparison, options: FigureOptions) -> Figure:
    """The median and quartiles of the feasible results. A setting that lacks the key is a
    horizontal line."""
    if (key := swept_key(comparison)) is None:
        raise InputError("No parameter varies in these runs. Give a config that has a sweep.")
    series = _series(comparison, key)
    swept = {s: _choices(s.setting)[key] for s in series if key in _choices(s.setting)}
    places = _places(key, list(swept.values()), options)
    names = list(dict.fromkeys(series.values()))
    styles = {name: series_style(i) for i, name in enumerate(names)}
    for name in set(names) - {series[sample] for sample in swept}:
        styles[name] |= {"marker": "", "linestyle": "--"}

    is_numeric = all(isinstance(value, int | float) for value in swept.values())
    figure, made = panels(list(comparison.rows), 1.9, width=options.width)
    panel_width = float(figure.get_figwidth()) / columns_of(made)
    has_counts = len(places) * COUNT_WIDTH < panel_width and len(names) <= MOST_COUNTED_LINES
    for row, (axes,) in zip(comparison.rows.values(), made, strict=True):
        axis = value_axis(list(row.values()), options, "y")
        rows_of_counts = 0
        for name, line in grouped(row.values(), series.__getitem__).items():
            at_tick = _by_tick(line, swept, places)
            x = np.array([places[tick] for tick in at_tick], dtype=float)
            samples = list(at_tick.values())
            style = styles[name]
            if is_numeric or not style["marker"]:
                _draw_line(axes, x, samples, axis, style)
            else:  # named values have no order, so they stand side by side and are not joined
                x += SIDE_BY_SIDE * ((names.index(name) + 0.5) / len(names) - 0.5)
                _draw_bars(axes, x, samples, axis, style)
            if all(sample.all_feasible for sample in line):
                continue
            _mark_infeasible(axes, x, samples, axis, style)
            if has_counts and any(sample.feasible_runs for sample in row.values()):
                _write_counts(axes, x, samples, style["color"], rows_of_counts)
                rows_of_counts += 1
        _key_axis(axes, key, places, options, panel_width)
        axis.finish(axes)
        make_room(axes, "y", 0.14 * rows_of_counts)
    drop_repeated_labels(made)
    for (axes,) in made[: -columns_of(made)] if columns_of(made) > 1 else []:
        axes.tick_params(labelbottom=False)
    note = f"{'Lines' if is_numeric else 'Markers'}: the median. "
    note += f"{'Bands' if is_numeric else 'Bars'}: the quartiles."
    if not all(sample.all_feasible for sample in series):
        note += " Hollow markers: some runs were infeasible."
        note += " (n): only n runs were feasible." if has_counts else ""
    note = f"{note} {best_found_note(figure)}".strip()
    add_legend(figure, names, [Line2D([], [], **styles[name]) for name in names], note)
    return figure


def _by_tick(
    line: list[Sample], swept: dict[Sample, Any], places: dict[str, float]
) -> dict[str, Sample]:
    """In the order of the ticks. A sample that lacks the key stands at every tick."""
    found: dict[str, Sample] = {}
    for sample in line:
        found |= dict.fromkeys([spelled(swept[sample])] if sample in swept else places, sample)
    return {tick: found[tick] for tick in places if tick in found}


def _draw_line(axes: Axes, x: Floats, samples: list[Sample], axis: ValueAxis, style: Style) -> None:
    low, median, high = _quartiles(samples, axis)
    if np.isfinite(median).any():
        axes.plot(x, median, **style)
        axes.fill_between(x, low, high, color=style["color"], alpha=0.18, linewidth=0)


def _draw_bars(axes: Axes, x: Floats, samples: list[Sample], axis: ValueAxis, style: Style) -> None:
    low, median, high = _quartiles(samples, axis)
    if np.isfinite(median).any():
        axes.plot(x, median, **style, linestyle="", markersize=BAR_MARKER_SIZE)
        axes.vlines(x, low, high, color=style["color"], linewidth=0.7)


def _mark_infeasible(
    axes: Axes, x: Floats, samples: list[Sample], axis: ValueAxis, style: Style
) -> None:
    """Hollow out the markers of the samples that have infeasible runs."""
    median = _quartiles(samples, axis)[1]
    is_partly = np.isfinite(median) & [not sample.all_feasible for sample in samples]
    if is_partly.any() and style["marker"]:
        axes.scatter(
            x[is_partly], median[is_partly], s=BAR_MARKER_SIZE**2, marker=style["marker"],
            color="white", linewidths=0, zorder=3,
        )  # fmt: skip


def _write_counts(axes: Axes, x: Floats, samples: list[Sample], colour: str, row: int) -> None:
    """The numbers of feasible runs, in this row from the top of the panel."""
    for sample, place in dict(zip(samples[::-1], x[::-1], strict=True)).items():
        if not sample.all_feasible:
            axes.annotate(
                f"({sample.feasible_runs})", (place, 1), xytext=(0, -7 * row),
                textcoords="offset points", xycoords=axes.get_xaxis_transform(), color=colour,
                fontsize=6, ha="center", va="top",
            )  # fmt: skip


def _quartiles(samples: list[Sample], axis: ValueAxis) -> Floats:
    """Of the feasible runs: a row for each quartile, and a column for each sample."""
    missing = np.full(3, np.nan)
    columns = [quartiles(s.cost[s.feasible]) if s.feasible_runs else missing for s in samples]
    return axis.shown(np.array(columns).T)


def _places(key: str, values: list[Any], options: FigureOptions) -> dict[str, float]:
    """Where each value stands: evenly spaced, unless a scale was asked for. Numbers are sorted."""
    values = sorted(
        {spelled(value): value for value in values}.values(),
        key=lambda value: (0, value) if isinstance(value, int | float) else (1, 0),
    )
    if not options.xscale:
        return {spelled(value): place for place, value in enumerate(values)}
    for value in values:
        if not isinstance(value, int | float) or (options.is_log("x", False) and value <= 0):
            raise InputError(
                f"--xscale {options.xscale}: {key}={spelled(value)} has no place on that scale. "
                "Leave the option out to space the values evenly."
            )
    return {spelled(value): value for value in values}


def _key_axis(
    axes: Axes, key: str, places: dict[str, float], options: FigureOptions, inches: float
) -> None:
    ends = np.array([min(places.values()), max(places.values())], dtype=float)
    if options.is_log("x", False):
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xlim(ends * (ends[1] / ends[0]) ** np.array([-0.1, 0.1]))
    else:
        margin = 0.1 * np.ptp(ends) if options.xscale else 0.5
        axes.set_xlim(ends[0] - margin, ends[1] + margin)
    is_crowded = len(places) * (max(map(len, places)) + 1) > 13 * inches
    axes.set_xticks(list(places.values()), map(plain, places), rotation=90 * is_crowded)
    axes.set_xlabel(plain(key))
