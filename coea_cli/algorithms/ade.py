"""Y. Ao and H. Chi, "An adaptive differential evolution algorithm to solve constrained optimization
problems in engineering design", Engineering 2, 2010.

Line numbers are those of its Figure 3.
"""

from math import exp, isqrt
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from coea_cli._helpers.array_types import Floats, Floats1D, Floats2D
from coea_cli._helpers.cec2006_constants import TOLERANCE
from coea_cli.algorithms.algorithm import Pace, built_in
from coea_cli.compiling.kernels import kernel
from coea_cli.handlers.feasibility import replace_losers
from coea_cli.operators.difference_mutation import draw_others
from coea_cli.operators.differential_evolution import clipped_or_reflected
from coea_cli.operators.equality_tolerance import Epsilon, epsilon_at
from coea_cli.search.rng import Stream, integer, normals, uniform
from coea_cli.search.run import Run

Size = Annotated[int, Field(ge=4, le=100_000, description="members")]


def published_budget(n: int) -> int:
    """N x T x K of section 4.3."""
    return 50 * 300 * (n + 1)


def orthogonal_design(lower: Floats, upper: Floats, count: int) -> Floats:
    """Figure 2 and equation 6: `count` points on floor(sqrt(count)) levels, a row per point."""
    levels = isqrt(count)
    first = np.arange(count) // levels % levels
    second = np.arange(count) % levels
    array = np.column_stack(
        [first, *((first * j + second) % levels for j in range(len(lower) - 1))]
    )
    return np.asarray(lower + array / (levels - 1) * (upper - lower))


@kernel
def multi_parent_trials(
    stream: Stream,
    x: Floats2D,
    target: int,
    from_target: bool,
    CR: float,
    lower: Floats1D,
    upper: Floats1D,
    trials: Floats2D,
) -> None:
    """Lines 5 to 15: fill in K = D + 1 trials for one target, from the same K parents."""
    n = len(x)
    K = len(x) + 1
    r = np.empty(K, np.int64)
    draw_others(stream, x.shape[1], target, r)
    xi = normals(stream, K * K)
    total = np.zeros(K)
    forced = np.empty(K, np.int64)
    for k in range(K):
        forced[k] = integer(stream, n)
        for trial in range(K):
            total[trial] += xi[k * K + trial]  # equation 13
    for j in range(n):
        for trial in range(K):
            trials[j, trial] = 0.0
        for k in range(K):
            difference = x[j, r[k]] - x[j, r[k + 1 if k + 1 < K else 0]]
            for trial in range(K):
                trials[j, trial] += xi[np.uint64(k * K + trial)] * difference
        base = x[j, target if from_target else r[0]]
        for trial in range(K):
            mutant = base + trials[j, trial] / total[trial]  # equation 12
            crossed = (uniform(stream) < CR) | (j == forced[trial])  # equation 3
            value = mutant if crossed else x[j, target]
            trials[j, trial] = clipped_or_reflected(stream, value, lower[j], upper[j])


@built_in(
    evaluations=published_budget,
    pace=lambda p, n: Pace(p.population, p.population * (n + 1)),
    requires={
        "population must be at least the variables plus 2": lambda p, n: p.population > n + 1
    },
    slow_kernels=(replace_losers, multi_parent_trials),
)
def ade(
    run: Run,
    population: Size = 50,
    epsilon: Epsilon = TOLERANCE,
    CR: Annotated[float, Field(ge=0, le=1, description="first crossover rate")] = 0.8,
    a: Annotated[float, Field(ge=0, description="CR falls to CR exp(-a)")] = 2,
    b: Annotated[float, Field(gt=0, description="the higher, the later CR falls")] = 3,
    base: Annotated[
        Literal["random", "target"], Field(description="where a mutant starts; target as printed")
    ] = "random",
) -> None:
    """Differential evolution with multi-parent mutation and a falling crossover rate."""
    stream, lower, upper = run.stream, run.lower, run.upper
    K = run.dimension + 1
    from_target = base == "target"
    new = np.empty((run.dimension, K))
    members = run.evaluate(orthogonal_design(lower, upper, population))  # lines 1 and 2
    x, values = members.columns, members.values
    same_target = [np.full(K, i) for i in range(population)]
    generations = run.remaining // (population * K)

    for t in range(generations):
        rate = CR * exp(-a * (t / generations) ** b)  # equation 14
        tolerance = epsilon_at(epsilon, t, generations)
        run.report(members, tolerance)
        for i in range(population):
            multi_parent_trials(stream, x, i, from_target, rate, lower, upper, new)  # lines 5 to 15
            trials = run.evaluate_columns(new)
            replace_losers(  # lines 16 to 20, on the squared violations of equation 16
                x, values, trials.columns, trials.values, same_target[i], trials.inequalities,
                tolerance, True,
            )  # fmt: skip
