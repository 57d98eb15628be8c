"""Other libraries' optimisers. Each is timed from its set-up to its result."""

import math
import time
import warnings
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
from pymoo.algorithms.soo.nonconvex.sres import SRES
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from scipy.optimize import Bounds, NonlinearConstraint, differential_evolution

from coea_cli._helpers.array_types import Floats
from coea_cli._helpers.cec2006_constants import SUCCESS_ERROR, TOLERANCE
from coea_cli.problems import PROBLEMS
from coea_cli.problems.compiled_evaluation import batch_of


class Outcome(NamedTuple):
    x: Sequence[float]
    evaluations: int
    seconds: float
    to_optimum: float | None = None  # the seconds until a success was seen, if it was watched for


Solver = Callable[[str, int, int], Outcome]  # of a problem's name, the budget and the seed


class _Stopwatch:
    def __init__(self, name: str) -> None:
        self.goal = (PROBLEMS[name].best_known or 0) + SUCCESS_ERROR
        self.started = time.perf_counter()
        self.to_optimum = math.inf

    def see(self, f: float, is_feasible: bool) -> None:
        if is_feasible and f <= self.goal:
            self.to_optimum = min(self.to_optimum, time.perf_counter() - self.started)

    def outcome(self, x: Floats, evaluations: int) -> Outcome:
        return Outcome(x.tolist(), evaluations, time.perf_counter() - self.started, self.to_optimum)


def with_sres(name: str, budget: int, seed: int) -> Outcome:
    watch = _Stopwatch(name)
    problem = get_problem(f"g{int(name[1:])}")
    result = minimize(
        problem,
        SRES(n_offsprings=200),
        ("n_eval", budget),
        seed=seed,
        return_least_infeasible=True,
        callback=lambda state: watch.see(state.opt[0].F[0], state.opt[0].feas),
    )
    return watch.outcome(result.X, result.algorithm.evaluator.n_eval)


def with_gaco(name: str, budget: int, seed: int) -> Outcome:
    import pygmo

    watch = _Stopwatch(name)
    problem = pygmo.problem(pygmo.cec2006(int(name[1:])))
    problem.c_tol = [TOLERANCE] * problem.get_nec() + [0.0] * problem.get_nic()
    population = pygmo.population(problem, 100, seed=seed)
    population = pygmo.algorithm(pygmo.gaco(budget // 100 - 1, seed=seed)).evolve(population)
    watch.see(population.champion_f[0], problem.feasibility_f(population.champion_f))  # no callback
    return watch.outcome(population.champion_x, population.problem.get_fevals())


def with_scipy(name: str, budget: int, seed: int) -> Outcome:
    """On coea's compiled problem, which favours scipy. A point counts once for f and g together."""
    problem = PROBLEMS[name]
    watch = _Stopwatch(name)
    batch = batch_of(problem)
    size = 15 * problem.dimension

    def values(x: Floats) -> Floats:
        return batch(np.ascontiguousarray(x.reshape(problem.dimension, -1)))[:-1]

    def objective(x: Floats) -> Any:
        return values(x)[0]

    def excess(x: Floats) -> Floats:
        found = values(x)[1:]
        found[batch.inequalities :] = np.abs(found[batch.inequalities :]) - TOLERANCE
        return found if x.ndim == 2 else found[:, 0]

    def see(intermediate_result: Any) -> None:
        watch.see(intermediate_result.fun, intermediate_result.maxcv <= 0)

    with warnings.catch_warnings(action="ignore"):
        result = differential_evolution(
            objective,
            Bounds(problem.lower, problem.upper),
            constraints=NonlinearConstraint(excess, -np.inf, 0),
            maxiter=budget // size - 1,
            tol=0,
            atol=-1,
            polish=False,
            vectorized=True,
            updating="deferred",
            rng=seed,
            callback=see,
        )
    return watch.outcome(result.x, (result.nit + 1) * size)


SLOW_PEERS: dict[str, Solver] = {"pymoo SRES": with_sres, "scipy DE": with_scipy}
PEERS = SLOW_PEERS | ({"pygmo gaco": with_gaco} if find_spec("pygmo") else {})
