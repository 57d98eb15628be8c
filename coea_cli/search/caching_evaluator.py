"""An evaluator that pays for each design once."""

from itertools import islice

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.problems.compiled_evaluation import Batch
from coea_cli.problems.problem import Problem
from coea_cli.search.evaluator import Evaluator, RunOver, StartOver
from coea_cli.search.population import Population, column_bytes

# Beyond this the oldest designs are forgotten. Only a cheap function has so many.
MOST_BYTES = 2**27
BYTES_PER_ENTRY = 250  # beside its numbers
NOISE_TESTS = 2  # so many repeats with the same values show that a function has no noise


class CachingEvaluator(Evaluator):
    """A repeated design gets its earlier values, and counts among the `repeats` and not against
    the budget. A noisy function is called every time.

    A function is noisy if its problem says so, or if its batch `draws_random_numbers` and a repeat
    has given other values.
    """

    def __init__(
        self, problem: Problem, budget: int, tolerance: float, stop_at_target: bool, batch: Batch
    ) -> None:
        self._cache: dict[bytes, Floats] = {}  # by design, the values as the problem gave them
        super().__init__(problem, budget, tolerance, stop_at_target, batch)
        self.design_count = self.space.design_count
        self._trusted: set[bytes] = set()  # the designs that this run has not evaluated itself
        self._is_noisy = bool(problem.noisy)
        self._noise_tests_left = NOISE_TESTS if problem.noisy is None else 0
        self._latest = np.empty((0, 0))  # a row of values for each point that was last paid for

    @property
    def knows_every_design(self) -> bool:
        is_exact = not (self._is_noisy or self._may_be_noisy)
        return len(self._cache) >= self.design_count and is_exact

    @property
    def _may_be_noisy(self) -> bool:
        return bool(self._noise_tests_left and getattr(self._batch, "draws_random_numbers", False))

    def remember(self, columns: Floats, values: Floats) -> None:
        """Take these earlier evaluations on trust, the best first, in place of any given before."""
        for key in self._trusted:
            self._cache.pop(key, None)
        places_by_key = {key: place for place, key in enumerate(_keys(columns))}
        earlier = {key: values[:, place] for key, place in places_by_key.items()}
        self._trusted = earlier.keys() - self._cache.keys()
        self._cache = earlier | self._cache
        if self._archive:
            places = [place for key, place in places_by_key.items() if key in self._trusted]
            self._archive.set_earlier(columns[:, places], values[:, places])

    def given_values_at(self, column: Floats) -> Floats:
        """Evaluate one point, and return its values without the run's sign and weights."""
        self.evaluate(column)
        return self._latest[0] if self._is_noisy else self._cache[_keys(column)[0]]

    def evaluate(self, columns: Floats) -> Population:
        if self._is_noisy:
            return super().evaluate(columns)
        rows, used = self._rows, self.used
        admitted = self.space.admitted(columns)
        keys = _keys(admitted)
        unknown = self._unknown_places(keys)
        if len(unknown) > (room := self.budget - used) or not room:
            if room:
                self.evaluate(columns[:, : unknown[room]].copy())
            raise RunOver
        if unknown:
            population = self._evaluate_in_steps(columns.take(unknown, axis=1))
            self._store([keys[k] for k in unknown])
        if len(unknown) < len(keys) or not keys:
            self.repeats += len(keys) - len(unknown)
            population = self._recalled(admitted, keys)
        self._forget_if_full()
        for observer in self.observers:
            observer(population)
        if self._stop_at_target and self.success_at:
            raise RunOver
        if rows != self._rows and used:
            raise StartOver
        return population

    def _unknown_places(self, keys: list[bytes]) -> list[int]:
        """Where each new design first stands, and any repeat that is to test for noise."""
        first_places: dict[bytes, int] = {}
        tests = self._noise_tests_left if self._may_be_noisy else 0
        for place, key in enumerate(keys):
            if key not in self._cache:
                first_places.setdefault(key, place)
            elif tests and np.isfinite(self._cache[key][0]):
                first_places.setdefault(key, place)
                tests -= 1
        return list(first_places.values())

    def _account(self, columns: Floats, values: Floats) -> Population:
        self._latest = values.T.copy()
        return super()._account(columns, values)

    def _store(self, keys: list[bytes]) -> None:
        if not self._may_be_noisy:
            self._cache.update(zip(keys, self._latest, strict=True))
            return
        for key, values in zip(keys, self._latest, strict=True):
            self._trusted.discard(key)
            if key in self._cache and np.isfinite(values[0]):
                self._noise_tests_left -= 1
                self._is_noisy |= not np.array_equal(self._cache[key][:-1], values[:-1], True)
            self._cache[key] = values

    def _recalled(self, columns: Floats, keys: list[bytes]) -> Population:
        values = np.array([self._cache[key] for key in keys]).reshape(len(keys), self._rows)
        points = self.judged(columns, values.T)
        # They may have been judged otherwise at the time.
        if keys and (self.pairs or self.weights is not None):
            self._keep_if_better(points)
        return points

    def _forget_if_full(self) -> None:
        size = BYTES_PER_ENTRY + 8 * (len(self.space.steps) + self._rows)
        if len(self._cache) * size > MOST_BYTES:
            self._cache = dict(islice(self._cache.items(), len(self._cache) // 2, None))

    def _make_room(self, rows: int, inequalities: int) -> None:
        """The designs so far were undefined, and had given only some of the constraints."""
        kept = 1 + self._inequalities
        for key, values in self._cache.items():
            self._cache[key] = np.concatenate([values[:kept], np.full(rows - kept, np.nan)])
        super()._make_room(rows, inequalities)


def _keys(columns: Floats) -> list[bytes]:
    return column_bytes(columns + 0.0)  # so that -0 is 0
