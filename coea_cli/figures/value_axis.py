"""The axis that shows results: which quantity, and on which scale, for one problem."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from coea_cli._helpers.array_types import Floats
from coea_cli.errors import InputError
from coea_cli.figures.axes import LEAST_EXPONENT, NOTHING_FEASIBLE, FigureOptions, log_axis
from coea_cli.figures.style import write_message
from coea_cli.records.tie_tolerance import TieRule
from coea_cli.statistics.options import Scale, Values
from coea_cli.statistics.sample import Sample

ABOVE_BEST_FOUND = "f − best"
BELOW_BEST_FOUND = "best − f"  # of a maximum
WIDE = 3  # results whose medians are this many times the best show their differences in log f
NARROW = 1e-3  # results that are closer than this, relative to f, need too long a label
VISIBLE = 0.01  # the share of an axis from which two values can be told apart


@dataclass(frozen=True)
class ValueAxis:
    """It shows `sign * cost - offset`. On a log scale, less than 10**floor is drawn there."""

    which: str  # x or y
    label: str
    sign: float = 1.0
    offset: float = 0.0
    floor: int | None = None  # None on a linear scale

    def shown(self, cost: Floats) -> Floats:
        values = self.sign * cost - self.offset
        return values if self.floor is None else np.maximum(values, 10.0**self.floor)

    def finish(self, axes: Axes, empty: str = "") -> None:
        """Once the values are drawn. `empty` says why there are none."""
        axis = getattr(axes, f"{self.which}axis")
        axis.set_label_text(self.label)
        if not axes.lines:
            axis.set_ticks([])
            write_message(axes, empty or NOTHING_FEASIBLE)
        elif self.floor is None:
            axis.get_major_locator().set_params(nbins=3 if self.which == "x" else 4)
        else:
            log_axis(axes, self.which, floor=self.floor)
            if axis.get_data_interval()[1] <= 10.0**self.floor:
                what = "errors" if self.label == "error" else "values"
                write_message(axes, f"all {what} ≤ 1e{self.floor}", 0.6)


def value_axis(
    samples: Sequence[Sample], options: FigureOptions, which: str, on_the_way: Floats | None = None
) -> ValueAxis:
    """The axis that shows the differences between the samples of one problem.

    That is the error on a logarithmic scale, if a best value is known. Otherwise it is log f where
    the results reach 0 or differ by factors. The rest get log(f - the best found), if plain f would
    hide their differences or the figure also has the costs `on_the_way`, and otherwise plain f.
    """
    setting = samples[0].setting
    tie = samples[0].tie
    scale = options.xscale if which == "x" else options.yscale
    feasible = [sample.cost[sample.feasible] for sample in samples if sample.feasible_runs]
    costs = np.concatenate([[], *feasible, [] if on_the_way is None else on_the_way])
    costs = costs[np.isfinite(costs)]

    def logarithmic(label: str, sign: float, offset: float) -> ValueAxis:
        floor = _floor(sign * costs - offset, tie.threshold(offset))
        return ValueAxis(which, label, sign, offset, floor)

    if options.values is Values.ERROR and setting.best_known is not None:
        known = setting.sign * setting.best_known
        if scale is Scale.LINEAR:
            return ValueAxis(which, "error", offset=known)
        return logarithmic("error", 1.0, known)
    asks_for_plain_f = options.values is Values.F and scale is None
    if scale is Scale.LINEAR or asks_for_plain_f or not len(costs):
        return ValueAxis(which, "f", setting.sign)

    zero = tie.threshold(0.0)
    results = np.concatenate(feasible or [costs])
    is_narrow = 0 < np.ptp(results) < NARROW * np.abs(results).max()
    suits_log = not setting.maximize and _spans_factors(feasible, costs.min(), zero)
    asks_for_log = scale and (options.values is Values.F or not is_narrow)
    if (setting.sign * costs).min() >= -zero and (suits_log or asks_for_log):
        return logarithmic("f", setting.sign, 0.0)
    if options.values is Values.F:
        raise InputError(
            f"--{which}scale log: f is negative on {setting.problem}. Leave out --values f, to "
            "show the distance from the best result."
        )
    suits_linear = not (is_narrow or _leaders_overlap(feasible, tie))
    if scale is None and on_the_way is None and suits_linear:
        return ValueAxis(which, "f", setting.sign)
    label = BELOW_BEST_FOUND if setting.maximize else ABOVE_BEST_FOUND
    return logarithmic(label, 1.0, float(costs.min()))


def best_found_note(figure: Figure) -> str:
    """What the labels mean by `best`, if any has it."""
    labels = {label for axes in figure.axes for label in (axes.get_xlabel(), axes.get_ylabel())}
    is_used = labels & {ABOVE_BEST_FOUND, BELOW_BEST_FOUND}
    return "best: the best f that any of these runs found." if is_used else ""


def _spans_factors(results: list[Floats], best: float, tie: float) -> bool:
    return best <= tie or any(np.median(costs) >= WIDE * best for costs in results)


def _leaders_overlap(results: list[Floats], tie: TieRule) -> bool:
    """Whether a linear axis would draw the best median on top of another that differs from it."""
    if not results:
        return False
    best, *others = sorted(float(np.median(costs)) for costs in results)
    extent = np.ptp(np.concatenate(results))
    return any(other - best < VISIBLE * extent and not tie.is_tie(best, other) for other in others)


def _floor(values: Floats, tie: float) -> int:
    """The exponent of the tie. Where there is none, as at f = 0, one below every other value."""
    if tie:
        return max(math.ceil(math.log10(tie) - 1e-9), LEAST_EXPONENT)
    positive = values[values > 0]
    least = positive.min() if len(positive) else np.finfo(float).eps
    return max(math.floor(math.log10(least)) - 1, LEAST_EXPONENT)
