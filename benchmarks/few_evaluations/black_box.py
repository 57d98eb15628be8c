"""The problems of the data profiles, and the one judge of every solver."""

import zlib
from functools import cache

import numpy as np

from coea_cli import minimize
from coea_cli._helpers.array_types import Floats
from coea_cli.problems import PROBLEMS, SUITES
from coea_cli.problems.compiled_evaluation import batch_of
from coea_cli.problems.problem import Problem

MOST_VARIABLES = 15
# Copies of others in this list, and those of CEC 2020 that round a variable inside their formula.
LEFT_OUT = {"welded-beam-7", *(f"rc{k:02}" for k in (*range(8, 16), 17, 18, 20, 22, 28, 30, 32))}
NOISE = 1e-3
# Without noise and with it: the error that counts as solved, as a share of the best known value,
# and the violation, as a share of the length of the constraint's gradient in the unit box.
ERROR = {False: 1e-3, True: 1e-2}
VIOLATION = {False: 1e-6, True: 1e-3}
TOLERANCE = 1e-4  # of an equality, as in the competitions


def profile_problems() -> list[Problem]:
    names = [*SUITES["cec2006"], *SUITES["design"], *SUITES["cec2020rw"]]
    return [
        problem
        for problem in (PROBLEMS[name] for name in names if name not in LEFT_OUT)
        if problem.dimension <= MOST_VARIABLES and problem.best_known and not problem.steps.any()
    ]


class Finished(BaseException):
    """The problem is solved, or the budget is spent."""


def _exact(problem: Problem, x: Floats) -> Floats:
    """f, each g and each h."""
    values = batch_of(problem)(x[:, None])[:-1, 0]
    values[0] *= problem.sign
    return values


@cache
def _constraint_sizes(problem: Problem) -> Floats:
    """The length of each constraint's gradient in the unit box, at the optimum."""
    x = np.array(problem.best_x or minimize(problem, "de-sqp", evaluations=20_000).best.x)
    width = problem.upper - problem.lower
    steps = 1e-7 * np.diag(np.where(x < problem.lower + width / 2, width, -width))
    changes = np.array([_exact(problem, x + step) - _exact(problem, x) for step in steps])
    return np.asarray(np.linalg.norm(np.nan_to_num(changes) / 1e-7, axis=0)[1:])


class BlackBox:
    """Counts the calls, and judges each point by its values without noise.

    Noise multiplies f and adds to each constraint, and is the same whenever a point is repeated.
    """

    def __init__(self, problem: Problem, is_noisy: bool, seed: int, budget: int) -> None:
        self.problem = problem
        self.is_noisy = is_noisy
        self.seed = seed
        self.budget = budget
        self.calls = 0
        self.solved_at: int | None = None
        self.rng = np.random.default_rng([seed, zlib.crc32(problem.name.encode())])
        self.start = self.random_point()
        self.inequalities = batch_of(problem).inequalities
        self._sizes = _constraint_sizes(problem)
        self.equalities = len(self._sizes) - self.inequalities
        self._answers: dict[bytes, Floats] = {}

    def random_point(self) -> Floats:
        """One at which the problem is defined."""
        while True:
            x = self.rng.uniform(self.problem.lower, self.problem.upper)
            if np.isfinite(_exact(self.problem, x)).all():
                return x

    def __call__(self, x: Floats) -> Floats:
        """f, each g and each h. A repeated point is free."""
        x = np.clip(x, self.problem.lower, self.problem.upper)
        if (key := x.tobytes()) not in self._answers:
            values = _exact(self.problem, x)
            self.calls += 1
            if self._is_solved(values):
                self.solved_at = self.calls
            if self.solved_at or self.calls >= self.budget:
                raise Finished
            if self.is_noisy:
                noise = NOISE * np.random.default_rng(zlib.crc32(key)).uniform(-1, 1, len(values))
                values = values + noise * np.array([values[0], *self._sizes])
            self._answers[key] = values
        return self._answers[key]

    def _is_solved(self, values: Floats) -> bool:
        best = self.problem.sign * (self.problem.best_known or 0)
        g, h = np.split(values[1:], [self.inequalities])
        excess = np.concatenate([g, np.abs(h) - TOLERANCE])
        is_feasible = (excess <= VIOLATION[self.is_noisy] * self._sizes).all()
        return bool(is_feasible and values[0] - best <= ERROR[self.is_noisy] * abs(best))
