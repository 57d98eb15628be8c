"""A last step onto the equalities themselves, where scipy's own methods end.

A search ends at the edge of the band in which an equality counts as met, as f is lower there, and
its forward differences leave x off by about half their step.
"""

import contextlib
import math
import warnings
from functools import cache

import numpy as np
from scipy.optimize import minimize

from coea_cli._helpers.array_types import Floats
from coea_cli.search.evaluator import Evaluator, RunOver
from coea_cli.search.population import Population

ITERATIONS = 4
MOST_SHARE = 0.25  # of the budget
SAME_VALUE = 1e-7  # f may rise by so much, or by this share of it


class ExactEqualities:
    """Holds back some of the budget, if the problem has equalities, until `run` is called."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._budget = evaluator.budget
        self._cost = ITERATIONS * 2 * (len(evaluator.space.lower) + 1)
        if self._cost <= MOST_SHARE * self._budget:
            evaluator.observers.append(self._hold_back)

    def _hold_back(self, points: Population) -> None:
        evaluator = self._evaluator
        if points.h.size or evaluator.budget != self._budget:  # a merged pair may be undone
            is_needed = bool(points.h.size and evaluator.best.feasible[0])
            evaluator.budget = max(self._budget - self._cost * is_needed, evaluator.used)

    def run(self) -> None:
        """Run SLSQP with central differences from the best point, once the search is over."""
        evaluator = self._evaluator
        if evaluator.budget == self._budget or not evaluator.best.h.size:
            return
        evaluator.budget = min(self._budget, evaluator.used + self._cost)
        evaluator.observers.clear()
        start = evaluator.best
        iterates = [start]
        with contextlib.suppress(RunOver), warnings.catch_warnings(action="ignore"):
            self._slsqp(iterates)
        least = evaluator.best.f[0]
        as_good = [
            point
            for point in iterates
            if point.feasible[0]
            and math.isclose(point.f[0], least, rel_tol=SAME_VALUE, abs_tol=SAME_VALUE)
            and np.abs(point.h).max() <= np.abs(start.h).max()
        ]
        if as_good:
            evaluator.best = as_good[-1]

    def _slsqp(self, iterates: list[Population]) -> None:
        """Begins at the one point in the list, and appends each iterate."""
        evaluator = self._evaluator
        weights = 1 if evaluator.weights is None else evaluator.weights

        @cache
        def evaluated(x: tuple[float, ...]) -> Population:
            return evaluator.evaluate(np.array(x)[:, None])

        def at(x: Floats) -> Population:
            if not np.isfinite(x).all():  # after an undefined point
                raise RunOver
            return evaluated(tuple(x))

        minimize(  # type: ignore[call-overload]
            lambda x: at(x).f[0],
            iterates[0].x[0],
            jac="3-point",
            method="SLSQP",
            bounds=list(zip(*evaluator.space.limits, strict=True)),
            constraints=[
                {"type": "ineq", "fun": lambda x: -at(x).g[0]},
                {"type": "eq", "fun": lambda x: at(x).h[0] / weights},
            ],
            callback=lambda x: iterates.append(at(x)),
            options={"maxiter": ITERATIONS, "ftol": 1e-16},
        )
