"""The recent rivals against pymoo's DE, per evaluation on CEC 2017 in 30 variables."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from statistics import geometric_mean, median
from typing import Any

import numpy as np
import pymoo.core.problem
import pymoo.optimize
from pymoo.algorithms.soo.nonconvex.de import DE

from coea_cli import minimize
from coea_cli._helpers.array_types import Floats
from coea_cli.problems import PROBLEMS, SUITES
from coea_cli.problems.compiled_evaluation import batch_of
from coea_cli.tables.table import Table, cells

RIVALS = ("heco-de", "colshade", "emag-es", "c2ode", "rdex")
PEER = "pymoo DE"
# A rival's population changes, so it makes a whole run. pymoo's generations are all alike.
OUR_BUDGET, PEER_BUDGET = 100_000, 3000

Round = dict[str, dict[str, float]]  # nanoseconds per evaluation, by optimiser and problem


class Compiled(pymoo.core.problem.Problem):  # type: ignore[misc]
    """coea's compiled problem, which pymoo calls once per generation."""

    def __init__(self, name: str) -> None:
        problem = PROBLEMS[name]
        self.batch = batch_of(problem)
        self.batch(np.array(problem.lower, float)[:, None])  # a first call counts the constraints
        g, h = self.batch.counts or (0, 0)
        super().__init__(
            n_var=problem.dimension,
            n_ieq_constr=g,
            n_eq_constr=h,
            xl=problem.lower,
            xu=problem.upper,
        )

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        values = self.batch(np.ascontiguousarray(x.T))[:-1].T
        out["F"], out["G"], out["H"] = np.hsplit(values, [1, 1 + self.n_ieq_constr])


def with_pymoo(name: str, budget: int, seed: int) -> int:
    result = pymoo.optimize.minimize(Compiled(name), DE(), ("n_eval", budget), seed=seed)
    return int(result.algorithm.evaluator.n_eval)


def with_coea(algorithm: str, name: str, budget: int, seed: int) -> int:
    return minimize(name, algorithm, seed=seed, evaluations=budget).evaluations


def nanoseconds(solve: Callable[[str, int, int], int], name: str, budget: int, seed: int) -> float:
    started = time.process_time()
    evaluations = solve(name, budget, seed)
    return (time.process_time() - started) / evaluations * 1e9


def measure(rounds: int, names: Sequence[str]) -> list[Round]:
    """In each round, the optimisers take turns on each problem."""
    solvers = {rival: (partial(with_coea, rival), OUR_BUDGET) for rival in RIVALS}
    solvers[PEER] = partial(with_pymoo), PEER_BUDGET
    timings: list[Round] = [{solver: {} for solver in solvers} for _ in range(rounds)]
    for solve, _ in solvers.values():
        solve("g13", PEER_BUDGET, 0)  # loads and compiles the optimiser
    for seed, timing in enumerate(timings):
        for name in names:
            with_coea("de", name, 100, 0)  # and the problem
            for solver, (solve, budget) in solvers.items():
                timing[solver][name] = nanoseconds(solve, name, budget, seed)
    return timings


def rivals_table(rounds: int = 3) -> Table:
    """Needs the data of CEC 2017. A round takes about a minute."""
    names = list(SUITES["cec2017-d30"])
    timings = measure(rounds, names)
    header = ["", "ns per evaluation", f"x {PEER}", "range", "least on one problem"]
    table = Table("The rivals on CEC 2017 in 30 variables", header, keys=1)
    for solver in timings[0]:
        times = [geometric_mean(timing[solver].values()) for timing in timings]
        ratios = {name: [t[PEER][name] / t[solver][name] for t in timings] for name in names}
        means = [geometric_mean(of_round) for of_round in zip(*ratios.values(), strict=True)]
        least, slowest = min((median(each), name) for name, each in ratios.items())
        against_peer = (
            f"{median(means):.0f}",
            f"{min(means):.0f} to {max(means):.0f}",
            f"{least:.0f} on {slowest}",
        )
        row = cells(
            solver, f"{median(times):,.0f}", *(against_peer if solver != PEER else [""] * 3)
        )
        table.groups.append([row])
    table.notes = [
        f"Geometric means over {len(names)} problems, which all get in compiled form. The "
        f"figures are medians of {rounds} rounds, and x says how many times as fast."
    ]
    return table
