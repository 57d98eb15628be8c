"""The one gate to the problem. It owns the budget, the bounds, the grid, undefined points, the
best point so far and the history, so that no algorithm can cheat on them or forget them."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from coea_cli.arrays import Floats, Indices
from coea_cli.kernels import kernel
from coea_cli.problems.compiled import batch_of
from coea_cli.problems.problem import Problem, grid_ends
from coea_cli.protocol import CHECKPOINTS, SUCCESS_ERROR
from coea_cli.search.population import Population, sum_excess

USED, UNDEFINED, SUCCESS_AT, NEXT_MARK = range(4)  # the entries of the tally
F, VIOLATION, MARK = range(3)  # the rows of the history


class RunOver(BaseException):
    """Ends the run from inside `evaluate`. Not an Exception, so wrapped libraries let it pass."""


class StartOver(BaseException):
    """The first defined point has told how many constraints there are. All points before it were
    undefined, so the algorithm loses nothing by starting again on the budget that is left."""


class Evaluator:
    def __init__(
        self, problem: Problem, budget: int, tolerance: float, stop_at_target: bool = False
    ) -> None:
        self.budget, self.used, self.tolerance = budget, 0, tolerance
        self.observer: Callable[[Population], None] | None = None
        self._batch = batch_of(problem)
        self._box = _box(problem)
        self._sign = problem.sign
        self._target = np.nan if problem.best_known is None else problem.sign * problem.best_known
        self._stop_at_target = stop_at_target
        self._tally = np.zeros(4, np.int64)
        marks = history_marks(budget)
        self._history = np.array([np.full(len(marks), np.inf)] * 2 + [marks])
        self._best = np.empty(0)  # x, then its values
        self.checkpoints: dict[int, Population] = {}  # the best point by then
        self._due = sorted(problem.checkpoints, reverse=True)

    def evaluate(self, columns: Floats) -> Population:
        """Evaluate variable-major points. If they exceed the budget, those that fit end the run."""
        room = self.budget - self.used
        if columns.shape[1] > room:
            if room:
                self.evaluate(columns[:, :room].copy())
            raise RunOver
        admitted = np.empty(columns.shape)
        _admit(columns, self._box, admitted)
        values = self._batch(admitted)
        if is_news := len(self._best) != len(admitted) + len(values):
            self._best = np.full(len(admitted) + len(values), np.nan)
        inequalities = self._batch.inequalities
        is_due = self._due and self._due[-1] <= self.used + columns.shape[1]
        earlier = self.best if is_due and self.used else None
        succeeded = _account(
            admitted, values, inequalities, self._sign, self.tolerance, self._target,
            self._best, self._tally, self._history,
        )  # fmt: skip
        self.used += columns.shape[1]
        population = Population(admitted, values, inequalities)
        if is_due:
            self._pass_checkpoints(earlier, population)
        if self.observer:
            self.observer(population)
        if succeeded and self._stop_at_target:
            raise RunOver
        if is_news and self.used > len(population):
            raise StartOver
        return population

    def _pass_checkpoints(self, earlier: Population | None, latest: Population) -> None:
        while self._due and (mark := self._due[-1]) <= self.used:
            within = latest.take(slice(len(latest) - (self.used - mark)))
            self.checkpoints[self._due.pop()] = (earlier.join(within) if earlier else within).best()

    @property
    def best(self) -> Population:
        x, values = np.split(self._best[:, None].copy(), [self._box.shape[0]])
        return Population(x, values, self._batch.inequalities)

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


def _box(problem: Problem) -> Floats:
    """A row per variable: the lowest and highest value allowed, and the step."""
    box = np.column_stack([problem.lower, problem.upper, np.zeros(problem.dimension)])
    for j in np.flatnonzero(problem.steps):
        lower, upper, step = problem.lower[j], problem.upper[j], problem.steps[j]
        ends = np.array([_on_grid(float(k), step) for k in grid_ends(lower, upper, step)])
        box[j] = *ends.clip(lower, upper), step
    return box


@kernel
def _on_grid(k: float, step: float) -> float:
    per_unit = 1 / step
    return k / per_unit if per_unit == np.rint(per_unit) else k * step  # 3 / 10, not 3 * 0.1


@kernel
def _admit(columns: Floats, box: Floats, out: Floats) -> None:
    """Round to the grid and clip to the bounds. NaN becomes the lower bound."""
    for j in range(len(box)):
        lower, upper, step = box[j, 0], box[j, 1], box[j, 2]
        for k in range(columns.shape[1]):
            x = _on_grid(np.rint(columns[j, k] / step), step) if step else columns[j, k]
            x = x if x > lower else lower
            out[j, k] = x if x < upper else upper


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
) -> bool:
    """Complete the values and enter them, in order, in the books. True once the target is met."""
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
        for j in range(n):
            best[j] = columns[j, winner]
        for row in range(len(values)):
            best[n + row] = values[row, winner]
    tally[USED] += count
    tally[UNDEFINED] += undefined
    return bool(tally[SUCCESS_AT] > 0)
