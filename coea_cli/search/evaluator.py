"""The one gate to the problem. It owns the budget, the bounds, the grid, undefined points, the
best point so far and the history, so that no algorithm can cheat on them or forget them."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from coea_cli.arrays import Floats, Indices
from coea_cli.kernels import kernel
from coea_cli.problems.compiled import Batch, batch_of
from coea_cli.problems.plain import Interrupted
from coea_cli.problems.problem import Problem
from coea_cli.problems.space import Space
from coea_cli.protocol import CHECKPOINTS, SUCCESS_ERROR
from coea_cli.search.population import Population, sum_excess

USED, UNDEFINED, SUCCESS_AT, NEXT_MARK, GAINS = range(5)  # the entries of the tally
F, VIOLATION, MARK = range(3)  # the rows of the history


class RunOver(BaseException):
    """Ends the run from inside `evaluate`. Not an Exception, so wrapped libraries let it pass."""


class StartOver(BaseException):
    """Has the algorithm called again on the budget that is left, since what it has evaluated so far
    no longer fits: the number of constraints has become known, or their weights have changed."""


class Evaluator:
    def __init__(
        self,
        problem: Problem,
        budget: int,
        tolerance: float,
        stop_at_target: bool = False,
        batch: Batch | None = None,
    ) -> None:
        self.budget, self.used, self.tolerance = budget, 0, tolerance
        self.space = Space(problem)
        self.observers: list[Callable[[Population], None]] = []  # each sees every batch
        self.weights: Floats | None = None  # what each h is multiplied by before it is judged
        self.checkpoints: dict[int, Population] = {}  # the best point by then
        self._batch = batch or batch_of(problem)
        self._sign = problem.sign
        self._target = np.nan if problem.best_known is None else problem.sign * problem.best_known
        self._stop_at_target = stop_at_target
        self._tally = np.zeros(5, np.int64)
        marks = history_marks(budget)
        self._history = np.array([np.full(len(marks), np.inf)] * 2 + [marks])
        self._best = np.empty(0)  # x, then its values
        self._due = sorted(problem.checkpoints, reverse=True)

    def evaluate(self, columns: Floats) -> Population:
        """Evaluate variable-major points. If they exceed the budget, those that fit end the run."""
        room = self.budget - self.used
        if columns.shape[1] > room:
            if room:
                self.evaluate(columns[:, :room].copy())
            raise RunOver
        admitted = self.space.admitted(columns)
        try:
            values = self._batch(self.space.values_at(admitted))
        except Interrupted as interruption:
            self._enter(admitted[:, : interruption.values.shape[1]].copy(), interruption.values)
            raise KeyboardInterrupt from None
        is_news = self.used and len(self._best) != len(admitted) + len(values)
        population = self._enter(admitted, values)
        for observer in self.observers:
            observer(population)
        if self._stop_at_target and self.success_at:
            raise RunOver
        if is_news:
            raise StartOver
        return population

    def _enter(self, columns: Floats, values: Floats) -> Population:
        count, inequalities = columns.shape[1], self._batch.inequalities
        if len(self._best) != len(columns) + len(values):
            self._best = np.full(len(columns) + len(values), np.nan)
        if self.weights is not None:
            values[1 + inequalities : -1] *= self.weights[:, None]
        is_due = self._due and self._due[-1] <= self.used + count
        earlier = self.best if is_due and self.used else None
        _account(
            columns, values, inequalities, self._sign, self.tolerance, self._target,
            self._best, self._tally, self._history,
        )  # fmt: skip
        self.used += count
        population = Population(columns, values, inequalities)
        if is_due:
            self._pass_checkpoints(earlier, population)
        return population

    def reweigh(self, weights: Floats) -> None:
        """Judge the equalities by other weights from now on, beginning with the best point."""
        best = self.best
        best.h[0] *= weights / (1 if self.weights is None else self.weights)
        self.weights, self.best = weights, best.judged_at(self.tolerance)
        self._tally[SUCCESS_AT] *= self.best.feasible[0]

    def _pass_checkpoints(self, earlier: Population | None, latest: Population) -> None:
        while self._due and (mark := self._due[-1]) <= self.used:
            within = latest.take(slice(len(latest) - (self.used - mark)))
            self.checkpoints[self._due.pop()] = (earlier.join(within) if earlier else within).best()

    @property
    def best(self) -> Population:
        column, n = self._best[:, None].copy(), len(self.space.steps)
        return Population(column[:n], column[n:], self._batch.inequalities)

    @best.setter
    def best(self, point: Population) -> None:
        self._best = np.concatenate([point.columns[:, 0], point.values[:, 0]])

    @property
    def gains(self) -> int:
        """How many batches have brought a new best point."""
        return int(self._tally[GAINS])

    @property
    def undefined_points(self) -> int:
        return int(self._tally[UNDEFINED])

    @property
    def success_at(self) -> int | None:
        return int(self._tally[SUCCESS_AT]) or None

    def history(self) -> tuple[Indices, Floats, Floats]:
        """Evaluation counts, ending with the last, and the best f and its violation at each."""
        passed = self._history[:, self._history[MARK] < self.used]
        last = [[self.best.f[0]], [self.best.violation[0]], [self.used]]
        f, violation, marks = np.hstack([passed, last])
        return marks.astype(np.int64), f, violation


@lru_cache(maxsize=64)
def history_marks(budget: int) -> Floats:
    """At most 75 evaluation counts, dense enough for a logarithmic axis and for a linear one."""
    marks = [*np.geomspace(1, budget, 41), *np.linspace(0, budget, 33)[1:], *CHECKPOINTS]
    return np.array(sorted({float(max(round(mark), 1)) for mark in marks if mark < budget + 0.5}))


@kernel
def _account(
    columns: Floats,
    values: Floats,
    inequalities: int,
    sign: float,
    tolerance: float,
    target: float,
    best: Floats,
    tally: Indices,
    history: Floats,
) -> None:
    """Complete the values and enter them, in order, in the books."""
    n, count = columns.shape
    f, violation = values[0], values[-1]
    for k in range(count):
        f[k] = sign * f[k] if abs(f[k]) < np.inf else np.inf
    for row in range(1, len(values) - 1):
        for k in range(count):
            f[k] = f[k] if abs(values[row, k]) < np.inf else np.inf
    sum_excess(values, inequalities, tolerance, False, violation)

    winner, undefined, used = -1, 0, tally[USED]
    best_f, best_violation = best[n], best[-1]
    mark = history[MARK, tally[NEXT_MARK]] if count else 0.0
    for k in range(count):
        undefined += f[k] == np.inf
        worse = (violation[k] > best_violation) | (
            (violation[k] == best_violation) & (f[k] >= best_f)
        )
        if not worse:  # also when there is no best yet, which is NaN
            winner, best_f, best_violation = k, f[k], violation[k]
            if best_violation == 0 and best_f - target <= SUCCESS_ERROR and not tally[SUCCESS_AT]:
                tally[SUCCESS_AT] = used + k + 1
        if used + k + 1 == mark:
            history[F, tally[NEXT_MARK]] = best_f
            history[VIOLATION, tally[NEXT_MARK]] = best_violation
            tally[NEXT_MARK] = min(tally[NEXT_MARK] + 1, history.shape[1] - 1)
            mark = history[MARK, tally[NEXT_MARK]]
    if winner >= 0:
        tally[GAINS] += 1
        for j in range(n):
            best[j] = columns[j, winner]
        for row in range(len(values)):
            best[n + row] = values[row, winner]
    tally[USED] += count
    tally[UNDEFINED] += undefined
