"""A local search: scipy's SLSQP on finite differences, scaled so that units do not matter.

It works in the unit box. f and each constraint are divided by the length of their gradient. An
equality is two inequalities just inside the tolerance, since the best points lie at its edge.
"""

import warnings
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from coea_cli.arrays import Floats
from coea_cli.operators.gradients import free_variables, jacobian
from coea_cli.search.population import Population
from coea_cli.search.run import Run

# SLSQP ends a hair outside its constraints, so they are moved in by a margin. A new best point is
# then polished with a finer one.
MARGIN, FINE_MARGIN = 1e-11, 1e-15
NEAR = 1e-4  # a scaled violation below this is almost feasible
ITERATIONS, POLISH_ITERATIONS = 100, 3
TRIALS = 8  # only a search that is ahead of its rival may have a longer line search
RETRIES = 50  # so many rejected steps in all mean that the problem is not smooth here
ROUNDS = 4
HOPELESS = 10  # give up when the rival is this many times the last gains ahead


class _Abandon(Exception):
    """Ends the descent."""


class _Stuck(Exception):
    """Ends one round of it."""


def descend(run: Run, start: Population, rival: Population | None, reach: float) -> Population:
    """The best point of a search from `start`, whose first step is about `reach` of the box.

    It ends early when it is settling on something worse than `rival`.
    """
    best = start
    if np.isfinite(start.f[0]) and len(free_variables(run)):
        goal = rival.f[0] if rival and rival.feasible[0] else np.inf
        for _ in range(ROUNDS):  # scales taken at the start may be far off at the end
            descent = _Descent(run, start, goal, reach, MARGIN)
            is_worth_more = descent.run_slsqp(ITERATIONS)
            best, start = best.join(descent.best).best(), descent.last
            if not is_worth_more:
                break
        if descent.has_ended_by_itself and best.feasible[0] and best.f[0] < goal:
            polish = _Descent(run, best, np.inf, reach, FINE_MARGIN)
            polish.run_slsqp(POLISH_ITERATIONS)
            best = polish.best
    return best


@cache
def _linear_algebra() -> Any:
    """Its rounding depends on its number of threads, and a run must not."""
    return ThreadpoolController().select(user_api="blas")


class _Descent:
    def __init__(
        self, run: Run, start: Population, goal: float, reach: float, margin: float
    ) -> None:
        self.margin, self.has_ended_by_itself = margin, False
        self.run, self.goal, self.free = run, goal, free_variables(run)
        self.lower, self.width = run.lower[self.free], (run.upper - run.lower)[self.free]
        self.start = self.best = self.last = self.point = start
        self.u = (start.x[0, self.free] - self.lower) / self.width
        self.slopes: Floats | None = jacobian(run, start, self.free)
        self.gains, self.trials, self.retries = [np.inf, np.inf], 0, 0

        # Row 0 is f. The others are the constraints, each h twice, in the form c <= 0.
        q, p = start.inequalities, start.h.shape[1]
        self.rows = np.r_[0 : 1 + q + p, 1 + q : 1 + q + p]
        with np.errstate(over="ignore"):
            lengths = np.linalg.norm(self.slopes, axis=1)[self.rows]
        lengths = np.where((lengths > 1e-150) & (lengths < np.inf), lengths, 1.0)
        self.scale = np.r_[reach, np.ones(q + p), -np.ones(p)] / lengths
        slack = np.r_[np.zeros(q), np.full(2 * p, run.tolerance)] / lengths[1:]
        inset = np.where(slack > 0, np.minimum(margin, slack / 1000), margin)
        self.shift = np.r_[-start.f[0] * self.scale[0], inset - slack]

    def run_slsqp(self, iterations: int) -> bool:
        """Returns whether to go on from the last point, with fresh scales."""
        from scipy.optimize import minimize

        constraints = {
            "type": "ineq",
            "fun": lambda u: -self.values(u)[1:],
            "jac": lambda u: -self.gradients(u)[1:],
        }
        try:
            with (
                _linear_algebra().limit(limits=1),
                warnings.catch_warnings(action="ignore", category=RuntimeWarning),
            ):
                minimize(  # type: ignore[call-overload]
                    lambda u: self.values(u)[0],
                    self.u,
                    jac=lambda u: self.gradients(u)[0],
                    method="SLSQP",
                    bounds=[(0, 1)] * len(self.free),
                    constraints=[constraints] if len(self.rows) > 1 else [],
                    options={"maxiter": iterations, "ftol": self.margin / 100},
                )
        except _Abandon:
            return False
        except _Stuck:
            pass
        self.has_ended_by_itself = True
        first, last = self.scaled(self.start), self.scaled(self.last)
        excess, first_excess = max(last[1:], default=0), max(first[1:], default=0)
        if excess > NEAR:
            return bool(excess < first_excess / 2)
        return bool(abs(last[0]) > 1e-9 or (not self.best.feasible[0] and excess < first_excess))

    def scaled(self, point: Population) -> Floats:
        if not np.isfinite(point.f[0]):
            return np.full(len(self.rows), 1e3)  # the line search backs away
        return np.asarray(point.values[self.rows, 0] * self.scale + self.shift)

    def values(self, u: Floats) -> Floats:
        if not np.array_equal(u, self.u):
            if not np.isfinite(u).all():
                raise _Abandon
            self.trials += 1
            self.retries += self.trials > 1
            is_ahead = self.last.f[0] < self.goal < np.inf
            if self.retries > RETRIES * (1 + 3 * is_ahead):
                raise _Abandon
            if self.trials > TRIALS and not is_ahead:
                raise _Stuck
            x = self.start.columns.copy()
            x[self.free, 0] = self.lower + u * self.width
            self.u, self.point, self.slopes = u.copy(), self.run.evaluate_columns(x), None
            if self.point.merit < self.best.merit:
                self.best = self.point
        return self.scaled(self.point)

    def gradients(self, u: Floats) -> Floats:
        """SLSQP asks for these once per iteration, and they are what costs."""
        now = self.values(u)
        if self.slopes is None:
            if not np.isfinite(self.point.f[0]):
                raise _Abandon
            is_near = max(now[1:], default=0) < NEAR
            gain = abs(self.point.f[0] - self.last.f[0]) if is_near else np.inf
            self.gains, self.last = [self.gains[-1], gain], self.point
            if self.point.f[0] - self.goal > HOPELESS * max(self.gains):
                raise _Abandon
            self.slopes, self.trials = jacobian(self.run, self.point, self.free), 0
        return np.asarray(self.slopes[self.rows] * self.scale[:, None])
