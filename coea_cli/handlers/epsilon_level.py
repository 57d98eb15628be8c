"""T. Takahama and S. Sakai, "Constrained optimization by the epsilon constrained differential
evolution with gradient-based mutation and feasible elites", IEEE Congress on Evolutionary
Computation, 2006.

A violation up to the level is forgiven, and f decides between equal violations. The level is not
`epsilon`, which is the tolerance of the equalities.
"""

from abc import abstractmethod
from typing import Annotated

import numpy as np
from pydantic import Field

from coea_cli._helpers.array_types import Flags, Floats, Floats1D, Indices
from coea_cli.compiling.kernels import kernel
from coea_cli.handlers.handler import BaseHandler
from coea_cli.search.population import Population
from coea_cli.search.rng import u64
from coea_cli.search.run import Run

THETA = 0.2  # the eighth of 40
UNLIMITED_LEVEL = 1e300  # a level that forgives all but undefined points


class LevelComparison(BaseHandler):
    """A level that starts from the first defined points that the handler is shown, and falls."""

    _start: float | None = None

    @abstractmethod
    def _violation(self, points: Population) -> Floats: ...

    @abstractmethod
    def _first_level(self, violation: Floats) -> float:
        """From the violations of some defined points."""

    @abstractmethod
    def _share_of_first_level(self) -> float: ...

    def level(self, violation: Floats) -> float:
        """The level that is now in force. The first defined violations fix its start."""
        if self._start is None:
            if not len(defined := violation[violation < np.inf]):
                return 0.0
            self._start = self._first_level(defined)
        return self._start * self._share_of_first_level()

    def _order(self, points: Population, count: int) -> Indices:
        violation = self._violation(points)
        return epsilon_level_order(points.f, violation, self.level(violation))[:count]

    def _contest(self, trials: Population, members: Population) -> Flags:
        violation = self._violation(members)
        level = self.level(violation)
        return beats_at_level(trials.f, self._violation(trials), members.f, violation, level)


class EpsilonLevel(LevelComparison):
    """f decides between points whose violations are within a level that falls to 0."""

    def __init__(
        self,
        run: Run,
        theta: Annotated[
            float,
            Field(ge=0, le=1, description="quantile of the first violations that is the level"),
        ] = THETA,
        cp: Annotated[float, Field(gt=0, description="power with which the level falls")] = 5,
        until: Annotated[
            float, Field(gt=0, le=1, description="share of the budget with a level above 0")
        ] = 0.2,
    ) -> None:
        super().__init__(run)
        self.theta = theta
        self.cp = cp
        self.until = until

    def _violation(self, points: Population) -> Floats:
        return points.violation_at(self.tolerance)

    def _first_level(self, violation: Floats) -> float:
        return first_level(violation, self.theta)

    def _share_of_first_level(self) -> float:
        return level_share(self.progress / self.until, self.cp)


def first_level(violation: Floats, theta: float) -> float:
    """The violation of the point at this quantile of the defined ones, or 0 if there are none."""
    defined = violation[violation < np.inf]
    return float(np.quantile(defined, theta, method="inverted_cdf")) if len(defined) else 0.0


def level_share(t: float, cp: float) -> float:
    """The level over the first level, when the share t of its time has passed."""
    return float(max(1 - t, 0) ** cp)


@kernel
def beats_at_level(
    f: Floats, violation: Floats, other_f: Floats, other_violation: Floats, level: float
) -> Flags:
    """For each pair, whether the first is strictly better."""
    out = np.empty(len(f), np.bool_)
    for k in range(len(f)):
        ours, theirs = max(violation[k], level), max(other_violation[k], level)
        out[k] = (ours < theirs) | ((ours == theirs) & (f[k] < other_f[k]))
    return out


@kernel
def epsilon_level_order(f: Floats1D, violation: Floats1D, level: float) -> Indices:
    """Indices from best to worst: by violation, of which up to `level` is forgiven, then by f, then
    by position. It is a merge sort, since restarts make populations of many thousands."""
    size = len(f)
    width = 1
    order = np.arange(size)
    merged = np.empty(size, np.int64)
    while width < size:
        for start in range(0, size, 2 * width):
            middle, end = min(start + width, size), min(start + 2 * width, size)
            left, right = start, middle
            for place in range(start, end):
                a, b = u64(order[u64(min(left, end - 1))]), u64(order[u64(min(right, end - 1))])
                of_a, of_b = max(violation[a], level), max(violation[b], level)
                is_b_better = (of_b < of_a) | ((of_b == of_a) & (f[b] < f[a]))
                takes_b = (left == middle) | ((right < end) & is_b_better)
                merged[u64(place)] = b if takes_b else a
                left = left + 1 - takes_b
                right = right + takes_b
        order, merged = merged, order
        width *= 2
    return order
