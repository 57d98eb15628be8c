"""A problem's variables as algorithms see them: a finite box, with a grid.

A variable with a catalogue is the index of its value there. An open side gets a bound some way from
the start, which only the box has: points are clipped to the true limits.
"""

import math
import sys

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.compiling.kernels import inlined, kernel
from coea_cli.problems.bounds import grid_ends
from coea_cli.problems.problem import Problem

NO_BOUND = 1e20  # from here on, people mean that there is none
WIDEST = 1e150  # so that the square of a width is still finite
OPEN_SIDE = 10  # an open side of the box is so many times the start's size away from it


class SearchSpace:
    def __init__(self, problem: Problem) -> None:
        self.catalogues = problem.catalogues
        lower = problem.lower.copy()
        upper = problem.upper.copy()
        self.steps = problem.steps.copy()
        self.start = None if problem.start is None else np.array(problem.start)
        for j, values in self.catalogues.items():
            lower[j] = 0
            upper[j] = len(values) - 1
            self.steps[j] = 1
            if self.start is not None:
                self.start[j] = np.abs(values - self.start[j]).argmin()
        self.limits = lower, upper
        self.lower, self.upper = _box(lower, upper, self.steps, self.start)
        self.allowed = _allowed(lower, upper, self.steps)

    def admitted(self, columns: Floats) -> Floats:
        """The nearest points that the limits and the grid allow."""
        out = np.empty(columns.shape)
        clip_and_round(columns, self.allowed, out)
        return out

    def values_at(self, columns: Floats) -> Floats:
        """Admitted points as the formula takes them."""
        if self.catalogues:
            columns = columns.copy()
            for j, values in self.catalogues.items():
                columns[j] = values[columns[j].astype(int)]
        return columns

    def columns_of(self, values: Floats) -> Floats:
        """The reverse of `values_at`: a catalogue's value becomes its index."""
        columns = np.array(values, dtype=float, order="C")
        for j, allowed in self.catalogues.items():
            columns[j] = np.searchsorted(allowed[:-1] / 2 + allowed[1:] / 2, values[j])
        return columns

    @property
    def design_count(self) -> float:
        """How many different points there are, which is infinite if any variable is continuous."""
        counts = (
            1.0 if low == high else np.rint((high - low) / step) + 1 if step else math.inf
            for low, high, step in self.allowed.tolist()
        )
        return math.prod(map(float, counts))


def _box(lower: Floats, upper: Floats, steps: Floats, start: Floats | None) -> tuple[Floats, ...]:
    """Finite lower and upper bounds. With a start, an open side ends some way from it."""
    if start is not None:
        is_open = lower <= -NO_BOUND, upper >= NO_BOUND
        near = np.where(is_open[0], start, lower), np.where(is_open[1], start, upper)
        size = np.max([np.abs(start), near[1] - near[0], steps], axis=0)
        distance = OPEN_SIDE * np.where(size > 0, size, 1)
        lower = np.where(is_open[0], np.maximum(start - distance, lower), lower)
        upper = np.where(is_open[1], np.minimum(start + distance, upper), upper)
    return np.maximum(lower, np.minimum(-WIDEST, upper)), np.minimum(
        upper, np.maximum(WIDEST, lower)
    )


def _allowed(lower: Floats, upper: Floats, steps: Floats) -> Floats:
    """A row per variable: the lowest and highest value allowed, and the step."""
    rows = np.column_stack([lower, upper, steps])
    for j in np.flatnonzero(steps):
        ends = [_on_grid(k, steps[j]) for k in grid_ends(lower[j], upper[j], steps[j])]
        rows[j, :2] = np.clip(ends, lower[j], upper[j])
    return rows.clip(-sys.float_info.max, sys.float_info.max)


@kernel
def _on_grid(k: float, step: float) -> float:
    per_unit = 1 / step
    return k / per_unit if per_unit == np.rint(per_unit) else k * step  # 3 / 10, not 3 * 0.1


@kernel
def clip_and_round(columns: Floats, box: Floats, out: Floats) -> None:
    """Round to the grid and clip to the bounds. NaN becomes the lower bound."""
    for j in range(len(box)):
        lower, upper, step = box[j, 0], box[j, 1], box[j, 2]
        if step:
            for k in range(columns.shape[1]):
                out[j, k] = _clipped(_on_grid(np.rint(columns[j, k] / step), step), lower, upper)
        else:
            for k in range(columns.shape[1]):
                out[j, k] = _clipped(columns[j, k], lower, upper)


@inlined
def _clipped(x: float, lower: float, upper: float) -> float:
    """Unlike `min` and `max`, it turns NaN into a number."""
    x = x if x > lower else lower
    return x if x < upper else upper
