"""Checking a user's compiled formula: the reported points are evaluated again in plain Python."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.problems.compiled_evaluation import agree
from coea_cli.problems.problem import Problem
from coea_cli.problems.python_evaluation import PlainBatch
from coea_cli.search.evaluator import Evaluator
from coea_cli.search.population import Population

MOST_EARLIER_BESTS = 1000


class Disagreement(Exception):
    """Compiled and plain differ by more than rounding."""


class CompiledResultCheck:
    """Rounding alone can break an active constraint, and then the next best point stands in."""

    def __init__(self, problem: Problem, evaluator: Evaluator, sizes: Floats) -> None:
        self._plain = PlainBatch(problem, quiet=True)
        self._sign = problem.sign
        self._evaluator = evaluator
        self._sizes = sizes
        self._earlier_bests: deque[Population] = deque(maxlen=MOST_EARLIER_BESTS)
        self._gains = 0
        self._judged_by = evaluator.weights, evaluator.pairs
        evaluator.observers.append(self._observe)

    def _observe(self, _: Population) -> None:
        self._forget_if_judged_otherwise()
        if self._evaluator.gains != self._gains:
            self._gains = self._evaluator.gains
            self._earlier_bests.appendleft(self._evaluator.best)

    def _forget_if_judged_otherwise(self) -> None:
        weights, pairs = self._judged_by
        if weights is not self._evaluator.weights or pairs is not self._evaluator.pairs:
            self._judged_by = self._evaluator.weights, self._evaluator.pairs
            self._earlier_bests.clear()

    def best(self) -> Population:
        """The run's best point, with plain Python's values."""
        self._forget_if_judged_otherwise()
        return self.first_of(
            [self._evaluator.best, *self._earlier_bests], self._evaluator.tolerance
        )

    def first_of(self, ranked: Iterable[Population], epsilon: float) -> Population:
        """The first point that is as feasible in plain Python, and as good as the very first."""
        leader = None
        for point in ranked:
            leader = leader or point
            checked = self._in_plain(point)
            if not agree(checked.values[:1, 0], leader.values[:1, 0], self._sizes[:1]):
                break
            if not checked.violation_at(epsilon)[0] or leader.violation_at(epsilon)[0]:
                return checked
        raise Disagreement

    def _in_plain(self, point: Population) -> Population:
        """The point with plain Python's values, which must agree with those that it has."""
        evaluator = self._evaluator
        try:
            values = self._plain(evaluator.space.values_at(point.columns))
        except Exception:
            raise Disagreement from None
        if not np.isfinite(values[:-1]).all():
            if np.isfinite(point.f[0]):
                raise Disagreement
            return point
        compiled = evaluator.as_given(point)
        compiled.f[0] *= self._sign
        if not agree(values[:-1, 0], compiled.values[:-1, 0], self._sizes):
            raise Disagreement
        return evaluator.judged(point.columns, values)
