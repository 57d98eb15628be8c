"""The one gate to the problem. It owns the budget, the bounds, the grid, undefined points, the
best point so far and the history, so that no algorithm can cheat on them or forget them."""

from collections.abc import Callable, Sequence

import numpy as np

from coea_cli._helpers.array_types import Floats, Indices
from coea_cli.problems.compiled_evaluation import Batch, CompiledBatch, batch_of
from coea_cli.problems.problem import Problem
from coea_cli.problems.python_evaluation import Interrupted
from coea_cli.problems.search_space import SearchSpace
from coea_cli.search import run_state
from coea_cli.search.archive import Archive
from coea_cli.search.merged_pairs import MergedPairs, Pair
from coea_cli.search.population import Population
from coea_cli.search.run_state import evaluate_and_account

STRICT_WEIGHT = 2.0**60  # leaves an equality next to no tolerance


class RunOver(BaseException):
    """Ends the run from inside `evaluate`. Not an Exception, so wrapped libraries let it pass."""


class StartOver(BaseException):
    """Has the algorithm called again on the budget that is left, since what it has evaluated so far
    no longer fits: the number of constraints has become known, their weights or their pairs have
    changed, or there is a better point to begin from."""


class Evaluator:
    def __init__(
        self,
        problem: Problem,
        budget: int,
        tolerance: float,
        stop_at_target: bool = False,
        batch: Batch | None = None,
    ) -> None:
        self.budget = budget
        self.tolerance = tolerance
        self.used = 0
        self.repeats = 0  # requests for a design whose values were known, which cost nothing
        self.space = SearchSpace(problem)
        self.observers: list[Callable[[Population], None]] = []  # each sees every batch
        self.weights: Floats | None = None  # what each h is multiplied by before it is judged
        self.pairs: MergedPairs | None = None  # inequalities that are judged as equalities
        self.checkpoints: dict[int, Population] = {}  # the best point by then
        self.known = np.empty((0, problem.dimension))  # earlier designs, a row each, the best first
        self.skip_constraints = np.empty(0, np.int64)  # f is undefined wherever one is broken
        self._batch = batch or batch_of(problem)
        self._stop_at_target = stop_at_target
        target = np.nan if problem.best_known is None else problem.sign * problem.best_known
        self._state = run_state.initial_state(budget, problem.sign, tolerance, target)
        self._rows = self._inequalities = 0  # of a batch's values
        # The checkpoints that are still to come, with the next one last.
        self._pending_checkpoints = sorted([budget + 1, *problem.checkpoints], reverse=True)
        self._archive: Archive | None = None
        self._address = 0  # of the compiled formula's loop
        self._loop = 0  # that address, while one kernel can do it all
        if isinstance(self._batch, CompiledBatch) and not problem.catalogues:
            self._loop = self._address = self._batch.address
            self._make_room(self._batch.rows, self._batch.inequalities)

    def evaluate(self, columns: Floats) -> Population:
        """Evaluate variable-major points. If they exceed the budget, those that fit end the run."""
        count = columns.shape[1]
        rows, used = self._rows, self.used
        if used + count > self.budget:
            if used < self.budget:
                self.evaluate(columns[:, : self.budget - used].copy())
            raise RunOver
        admitted, values = np.empty(columns.shape), np.empty((rows, count))
        if (
            self._loop
            and used + count < self._pending_checkpoints[-1]
            and evaluate_and_account(
                columns, self.space.allowed, self._loop, admitted, values, self._state
            )
        ):
            self.used += count
            population = Population(admitted, values, self._inequalities)
        else:
            population = self._evaluate_in_steps(columns)
        for observer in self.observers:
            observer(population)
        if self._stop_at_target and self.success_at:
            raise RunOver
        if rows != self._rows and used:
            raise StartOver
        return population

    def _evaluate_in_steps(self, columns: Floats) -> Population:
        """The general way to evaluate, for when one kernel cannot do it all."""
        admitted = self.space.admitted(columns)
        try:
            values = self._batch(self.space.values_at(admitted))
        except Interrupted as interruption:
            finished = np.ascontiguousarray(admitted[:, interruption.places])
            if finished.size:
                self._account(finished, interruption.values)
            raise interruption.cause from None
        return self._account(admitted, values)

    def _account(self, columns: Floats, values: Floats) -> Population:
        """Count these evaluations, and update the best point, the history and the checkpoints."""
        if self._rows != len(values):
            self._make_room(len(values), self._batch.inequalities)
        if self._archive and not self._archive.is_full:
            self._archive.add(columns, values)
            self._choose_way_to_evaluate()
        values = self._merged_and_weighted(columns, values)
        pending = self._pending_checkpoints
        earlier = self.best if 0 < self.used >= pending[-1] - columns.shape[1] else None
        run_state.account(columns, values, self._state)
        self.used += columns.shape[1]
        if self.pairs and self.pairs.is_full:
            best = self.as_given(self.best)
            self.pairs.forget_older_half()
            self.pairs.merge(best.columns, best.values)
        population = Population(columns, values, self._inequalities)
        while (mark := pending[-1]) <= self.used:
            within = population.take(slice(len(population) - self.used + mark))
            self.checkpoints[pending.pop()] = (earlier.join(within) if earlier else within).best()
        return population

    def _merged_and_weighted(self, columns: Floats, values: Floats) -> Floats:
        """It may change `values`."""
        if self.pairs:
            values = self.pairs.merge(columns, values)
        if self.weights is not None:
            values[1 + self._inequalities : -1] *= self.weights[:, None]
        return values

    def as_given(self, points: Population) -> Population:
        """The points with the problem's own g and h, without weights and merged pairs."""
        values = points.values.copy()
        if self.weights is not None:
            values[1 + self._inequalities : -1] /= self.weights[:, None]
        if self.pairs:
            values = self.pairs.split(points.columns, values)
        return Population(points.columns, values, points.inequalities)

    def tolerances(self, epsilon: float) -> tuple[Floats, Floats]:
        """What each of the problem's own g and |h| may reach, when the run forgives `epsilon`."""
        pairs = list(self.pairs or ())
        count = self._rows - 2 - self._inequalities
        of_h = np.full(count + len(pairs), epsilon) / (1 if self.weights is None else self.weights)
        of_g = np.zeros(self._inequalities)
        for pair, tolerance in zip(pairs, of_h[count:], strict=True):
            of_g[[pair.first, pair.second]] = tolerance, tolerance / pair.ratio
        return of_g, of_h[:count]

    def fits(self, values: Floats, inequalities: int) -> bool:
        """Whether these values have as many g and h as the problem has given."""
        return (len(values), inequalities) == (self._rows, self._inequalities)

    def judged(self, columns: Floats, values: Floats) -> Population:
        """Points with values as the problem gave them, as the run sees them. Nothing is counted."""
        values = self._merged_and_weighted(columns, np.array(values, order="C"))
        run_state.account(columns, values, self._state.copy())
        return Population(columns, values, self._inequalities)

    def offer(self, columns: Floats, values: Floats, inequalities: int) -> None:
        """Take the best of these earlier evaluations as the best point, if it is better."""
        if self._rows != len(values):
            self._make_room(len(values), inequalities)
        self._keep_if_better(self.judged(columns, values))

    def _keep_if_better(self, points: Population) -> None:
        candidate = points.best()
        if not self.has_best or candidate.rank_key < self.best.rank_key:
            self.best = candidate

    def _make_room(self, rows: int, inequalities: int) -> None:
        """Make room in the state for a best point with so many values."""
        self._rows = rows
        self._inequalities = inequalities
        self._forget_best()

    def _forget_best(self) -> None:
        best = np.full(len(self.space.steps) + self._rows + len(self.pairs or ()), np.nan)
        self._state = np.concatenate([self._state[: run_state.BEST], best])
        self._state[run_state.INEQUALITIES] = self._inequalities

    def reweigh(self, weights: Floats) -> None:
        """Judge the equalities by other weights from now on."""
        best = self.as_given(self.best)
        self.weights = weights
        self._judge_again(best)

    def merge(self, pairs: Sequence[Pair], is_weighted: bool) -> None:
        """Judge these pairs of inequalities as equalities from now on, in place of any others.

        If they are to be weighted, they hold as strictly as they are written until `reweigh`.
        """
        best = self.as_given(self.best)
        if is_weighted:
            own = np.ones(best.h.size) if self.weights is None else self.weights[: best.h.size]
            weights = np.concatenate([own, np.full(len(pairs), STRICT_WEIGHT)])
            self.weights = weights if weights.size else None
        self.pairs = MergedPairs(pairs) if pairs else None
        self._forget_best()
        self._judge_again(best)

    def _judge_again(self, best: Population) -> None:
        """Choose the best point anew, from the archive and the one with these values as given."""
        best.f[0] *= self._state[run_state.SIGN]
        self.best = self.judged(best.columns, best.values)
        if self._archive and len(archive := self.archive(with_known=False)):
            self._keep_if_better(archive)
        self._state[run_state.SUCCESS_AT] *= self.best.feasible[0]
        self._choose_way_to_evaluate()

    def _choose_way_to_evaluate(self) -> None:
        is_archiving = self._archive and not self._archive.is_full
        self._loop = 0 if is_archiving or self.pairs or self.weights is not None else self._address

    def keep_archive(self) -> Archive:
        """From now on, unless it is kept already."""
        self._archive = self._archive or Archive()
        self._choose_way_to_evaluate()
        return self._archive

    def archive(self, with_known: bool = True) -> Population:
        """The archive's points, as the run judges them now."""
        archive = self.keep_archive()
        columns, values = archive.contents(len(self.space.steps), self._rows or 2, with_known)
        return self.judged(columns, values) if self._rows else Population(columns, values, 0)

    @property
    def has_best(self) -> bool:
        return bool(self._rows) and not np.isnan(self._state[run_state.BEST])

    @property
    def best(self) -> Population:
        column = self._state[run_state.BEST :, None].copy()
        n = len(self.space.steps)
        return Population(column[:n], column[n:], self._inequalities)

    @best.setter
    def best(self, point: Population) -> None:
        self._state[run_state.BEST :] = np.concatenate([point.columns[:, 0], point.values[:, 0]])

    @property
    def gains(self) -> int:
        """How many batches have brought a new best point."""
        return int(self._state[run_state.GAINS])

    @property
    def undefined_points(self) -> int:
        return int(self._state[run_state.UNDEFINED])

    @property
    def success_at(self) -> int | None:
        return int(self._state[run_state.SUCCESS_AT]) or None

    def history(self) -> tuple[Indices, Floats, Floats]:
        """Evaluation counts, ending with the last, and the best f and its violation at each."""
        entries = self._state[run_state.HISTORY : run_state.BEST].reshape(-1, 3)
        best = self.best
        last = self.used, best.f[0], best.violation[0]
        marks, f, violation = np.vstack([entries[entries[:, 0] < self.used], last]).T
        return marks.astype(np.int64), f, violation
