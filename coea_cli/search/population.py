"""Evaluated points."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from coea_cli._helpers.array_types import Flags, Floats, Indices
from coea_cli.compiling.kernels import inlined, kernel

HUGE = sys.float_info.max
RankKey = tuple[float, float]  # a violation and an f; the smaller key is the better point


@dataclass(slots=True, eq=False)
class Population:
    """Points with their values. `x`, `g` and `h` have a row per point.

    `f` is always to be minimised. A point at which the problem is undefined has infinite `f` and
    `violation`, so that it ranks last by any rule.
    """

    # Storage is variable-major, a column per point, so that kernels vectorise across points.
    columns: Floats
    values: Floats  # rows: f, each g, each h, violation
    inequalities: int

    def __len__(self) -> int:
        return int(self.values.shape[1])

    @property
    def x(self) -> Floats:
        """What was evaluated, after clipping and rounding."""
        return self.columns.T

    @property
    def f(self) -> Floats:
        """The objective."""
        return self.values[0, :]

    @property
    def g(self) -> Floats:
        """The inequalities, which are met up to 0."""
        return self.values[1 : 1 + self.inequalities].T

    @property
    def h(self) -> Floats:
        """The equalities."""
        return self.values[1 + self.inequalities : -1].T

    @property
    def violation(self) -> Floats:
        """The summed excess of the constraints, at the run's tolerance."""
        return self.values[-1, :]

    @property
    def feasible(self) -> Flags:
        """Whether the violation is 0."""
        return np.asarray(self.violation == 0)

    @property
    def rank_key(self) -> RankKey:
        """Of the first point."""
        return float(self.values[-1, 0]), float(self.values[0, 0])

    def violation_at(self, epsilon: float, squared: bool = False) -> Floats:
        """The violation when |h| up to `epsilon` is forgiven, of plain or of squared excesses."""
        if len(self.values) == 2 + self.inequalities and not squared:
            return self.values[-1, :]
        return _violation(self.values, self.inequalities, float(epsilon), bool(squared))

    def judged_at(self, tolerance: float) -> "Population":
        """A copy whose violations are worked out afresh from g and h."""
        values = np.array(self.values, dtype=float, order="C")
        values[-1] = _violation(values, self.inequalities, float(tolerance), False)
        return Population(self.columns.copy(), values, self.inequalities)

    def beats(self, other: "Population") -> Flags:
        """Point by point, whether ours wins by Deb's feasibility rules: less violation wins, and
        of two feasible points the one with less f."""
        is_lower = self.feasible & other.feasible & (self.f < other.f)
        return np.asarray((self.violation < other.violation) | is_lower)

    def best(self, epsilon: float | None = None) -> "Population":
        """The one best point: the least violating, and of those the one with the least f."""
        violation = self.violation if epsilon is None else self.violation_at(epsilon)
        return self.take(np.lexsort((self.f, violation))[:1])

    def take(self, indices: Indices | Flags | Sequence[int] | int | slice) -> "Population":
        """The points that this numpy index picks."""
        indices = self._as_indices(indices)
        return Population(
            self.columns.take(indices, 1), self.values.take(indices, 1), self.inequalities
        )

    def put(self, places: Indices | Flags | Sequence[int], other: "Population") -> None:
        """Replace the points at these places by the other's."""
        indices = self._as_indices(places)
        if len(indices) != len(other) or other is self or not self._is_laid_out_like(other):
            self.columns[:, places], self.values[:, places] = other.columns, other.values
        elif not _put(self.columns, self.values, other.columns, other.values, indices.ravel()):
            raise IndexError(f"a place is beyond the population's {len(self)} points")

    def put_winners(self, wins: Flags, trials: "Population") -> None:
        """Replace each point for which `wins` holds by the trial at its place."""
        self.put(wins, trials.take(wins))

    def _as_indices(self, index: Any) -> Indices:
        if isinstance(index, np.ndarray) and index.ndim == 1:
            if index.dtype == np.int64:
                return index
            if index.dtype == np.bool_ and len(index) == len(self):
                return index.nonzero()[0]
        return np.ravel(np.arange(len(self))[index])

    def _is_laid_out_like(self, other: "Population") -> bool:
        return len(self.columns) == len(other.columns) and len(self.values) == len(other.values)

    def join(self, other: "Population") -> "Population":
        """These points, and then the other's."""
        columns, values = joined(self.columns, other.columns), joined(self.values, other.values)
        return Population(columns, values, self.inequalities)


@kernel
def _put(
    columns: Floats, values: Floats, new_columns: Floats, new_values: Floats, places: Indices
) -> bool:
    """numpy's own assignment takes several times as long. False if a place does not exist."""
    size = values.shape[1]
    for place in places:
        if not -size <= place < size:
            return False
    for k, place in enumerate(places):
        for j in range(len(columns)):
            columns[j, place] = new_columns[j, k]
        for row in range(len(values)):
            values[row, place] = new_values[row, k]
    return True


def column_bytes(columns: Floats) -> list[bytes]:
    """The bytes of each column, which can be keys of a dictionary."""
    return list(np.ascontiguousarray(columns.T).view(f"V{8 * len(columns)}").ravel().tolist())


def joined(left: Floats, right: Floats) -> Floats:
    join_into(left, right, out := np.empty((len(left), left.shape[1] + right.shape[1])))
    return out


@kernel
def join_into(left: Floats, right: Floats, out: Floats) -> None:
    for row in range(len(left)):
        for k in range(left.shape[1]):
            out[row, k] = left[row, k]
        for k in range(right.shape[1]):
            out[row, np.uint64(left.shape[1] + k)] = right[row, k]


@inlined
def ordered(value: float) -> np.int64:
    """An integer in the same order as the floats. LLVM vectorises the minimum of those alone."""
    return reordered(np.float64(value).view(np.int64))


@inlined
def reordered(bits: np.int64) -> np.int64:
    """From the bits of a float to its integer, and back."""
    return np.int64(bits ^ ((bits >> 63) & 0x7FFFFFFFFFFFFFFF))


@inlined
def sum_excess(
    values: Floats, inequalities: int, epsilon: float, squared: bool, out: Floats
) -> None:
    """ATM equation 1, and ADE equation 16 when squared."""
    count = len(out)
    for k in range(count):
        out[k] = 0.0
    for row in range(1, len(values) - 1):
        is_equality = row > inequalities
        for k in range(count):
            excess = abs(values[row, k]) - epsilon if is_equality else values[row, k]
            # The tiny term keeps a square from underflowing to "feasible".
            size = excess * excess + 1e-300 if squared else excess
            out[k] += size if excess > 0 else 0.0
    for k in range(count):
        out[k] = min(out[k], HUGE) if values[0, k] < np.inf else np.inf


@kernel
def _violation(values: Floats, inequalities: int, epsilon: float, squared: bool) -> Floats:
    out = np.empty(values.shape[1])
    sum_excess(values, inequalities, epsilon, squared, out)
    return out
