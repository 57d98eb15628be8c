"""What an algorithm is given."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from coea_cli._helpers.array_types import Flags, Floats, Indices
from coea_cli.compiling.kernels import kernel
from coea_cli.errors import InputError
from coea_cli.problems.problem import Problem
from coea_cli.search.evaluator import Evaluator
from coea_cli.search.population import Population
from coea_cli.search.rng import new_stream
from coea_cli.search.thread_safety import ThreadGuard


class Handler(Protocol):
    """A constraint handler that is bound to a run. `handlers/handler.py` describes each method."""

    epsilon: Any  # the equalities' tolerance during the search: a number or a schedule

    @property
    def tolerance(self) -> float: ...
    def select(self, points: Population, count: int) -> Population: ...
    def beats(self, trials: Population, members: Population) -> Flags: ...
    def survivors(self, points: Population, count: int) -> Indices: ...
    def rank(self, points: Population) -> Indices: ...
    def replace_losers(self, members: Population, trials: Population) -> None: ...


class LocalOptimum(NamedTuple):
    point: Population
    gradient: Floats  # of f, with NaN for a variable that could not move


class Run:
    """One seeded run: a box, random numbers, a budget and `evaluate`. It does not tell the
    problem's name or best known value."""

    def __init__(self, problem: Problem, evaluator: Evaluator, seed: int) -> None:
        self._guard = ThreadGuard()  # first, so that pickle meets its refusal before all else
        space = evaluator.space
        self.lower = space.lower.copy()
        """The lower sides of the box, which is always finite."""
        self.upper = space.upper.copy()
        """Its upper sides."""
        self.limits = space.limits[0].copy(), space.limits[1].copy()
        """The true lower and upper bounds, to which points are clipped. An open one is infinite."""
        self.steps = space.steps.copy()
        """Each variable's step, or 0. A catalogue appears as an integer, which is the position of a
        value in sorted order."""
        self.start: Population | None = None
        """The problem's known design, already evaluated, or None."""
        self.dimension = problem.dimension
        """The number of variables."""
        self.tolerance = evaluator.tolerance
        """An equality counts as met if |h| is at most this."""
        for_numpy, for_kernels = np.random.SeedSequence(seed).spawn(2)
        self.rng = np.random.default_rng(for_numpy)
        """A numpy `Generator` for this run's seed."""
        self.stream = new_stream(for_kernels)
        self.diagnostics: dict[str, Any] = {}
        """A dict that is stored in the run's record."""
        self.reported: tuple[Population, float] | None = None
        self.local_optimum: LocalOptimum | None = None  # the best that a local search converged to
        self.evaluate_columns = evaluator.evaluate  # for kernels: a C array, a column per point
        self.refuses_nan = False
        self.bind_handler: Callable[[Run, Any, dict[str, Any]], Handler]  # the driver sets it
        self._evaluator = evaluator
        self._undrawn: Floats | None = None

    def begin(self, start: Population | None) -> None:
        """Make ready for the algorithm, which may have moved the box in an earlier call."""
        self.lower[:], self.upper[:] = self._evaluator.space.lower, self._evaluator.space.upper
        self.start = start
        self.reported = None
        self.local_optimum = self._undrawn = None
        if start is not None:
            others = self.known[(self.known != start.x[0]).any(axis=1)]
            self._undrawn = np.vstack([start.x[:1], others])

    def __deepcopy__(self, memo: object) -> "Run":
        """pygmo copies whatever holds the run, and a copy would have a budget of its own."""
        return self

    @property
    def bounds(self) -> Floats:
        """A (lower, upper) row per variable."""
        return np.column_stack([self.lower, self.upper])

    @property
    def budget(self) -> int:
        """The most evaluations. In a solve it grows by each repeated design, which is free."""
        return self._evaluator.budget + self._evaluator.repeats

    @property
    def remaining(self) -> int:
        """The evaluations that are left."""
        return self._evaluator.budget - self._evaluator.used

    @property
    def known(self) -> Floats:
        """Designs from before this run, a row each, the best first."""
        return self._evaluator.known

    @property
    def skip_constraints(self) -> Indices:
        """The inequalities that leave f undefined wherever they are broken. Such points come with
        pessimistic stand-ins for the values that they lack."""
        return self._evaluator.skip_constraints

    @property
    def best(self) -> Population:
        """The best point that the run has evaluated so far."""
        return self._evaluator.best

    def archive(self) -> Population:
        """For coea's own algorithms, and not promised to stay: the known designs whose values hold,
        and then the run's first few thousand evaluations in their order.

        It has no stand-ins, so a skipped simulation has an infinite f beside its true g. Unless the
        algorithm declares that it `uses_archive`, points are kept only from the first call on.
        """
        return self._evaluator.archive()

    def random_points(self, count: int) -> Floats:
        """Uniform in the box, a row per point. The first population includes the start, if any,
        and known designs in up to half of its places."""
        points = self.rng.uniform(self.lower, self.upper, (count, self.dimension))
        if self._undrawn is not None and count > 1:
            given = self._undrawn[: count // 2]
            points[: len(given)] = given
            self._undrawn = None
        return points

    def evaluate(self, points: ArrayLike) -> Population:
        """Evaluate one point, or a row per point, clipped to the box and rounded to the grid.

        The run ends inside this call when the budget does, so an algorithm may simply loop.
        """
        rows = np.asarray(points, dtype=float)
        if rows.ndim < 2:
            rows = rows.reshape(1, -1)
        if rows.shape[1:] != (self.dimension,):
            raise ValueError(
                f"evaluate() needs rows of {self.dimension} variables, and got shape {rows.shape}"
            )
        columns = rows.T.copy()
        if self.refuses_nan and _has_nan(columns):
            raise InputError(
                f"evaluate() got NaN in {np.isnan(rows).any(axis=1).sum()} of {len(rows)} points. "
                "Look for 0 / 0 or inf - inf in the algorithm; an undefined point has infinite f."
            )
        return self._guard.call(self.evaluate_columns, columns)

    def report(self, population: Population, epsilon: float | None = None) -> None:
        """Name the current population. The best member of the last one is the record's `final`,
        judged with |h| up to `epsilon` (default: the tolerance) as feasible.

        Without a report, `final` is the best point of the run. So it is, with a warning, if the
        members' x, f and constraints were never evaluated together.
        """
        self.reported = population, self.tolerance if epsilon is None else epsilon

    def handler(self, name: Any = "feasibility", **parameters: Any) -> Handler:
        """A constraint handler for this run: by its name, or a function or class of your own.

        Keywords are its parameters. Each also takes `epsilon`, the tolerance that equalities are
        granted during the search.
        """
        return self.bind_handler(self, name, parameters)


@kernel
def _has_nan(columns: Floats) -> bool:
    count = 0
    for value in columns.reshape(columns.size):
        count += value != value
    return count > 0
