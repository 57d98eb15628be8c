"""J. Gurrola-Ramos, A. Hernandez-Aguirre and O. Dalmau-Cedeno, "COLSHADE for real-world
single-objective constrained optimization problems", IEEE Congress on Evolutionary Computation,
2020.

Line numbers are those of its Algorithm 1.
"""

from math import ceil, sqrt
from typing import Annotated

import numpy as np
from pydantic import Field

from coea_cli.algorithms.algorithm import Pace, algorithm
from coea_cli.algorithms.emag_es import published_budget
from coea_cli.arrays import Floats, Indices
from coea_cli.kernels import inlined, kernel
from coea_cli.operators.differential import MOST_NUMBERS
from coea_cli.operators.levels import order_at_level
from coea_cli.operators.success_history import (
    copy_column,
    draw_CR,
    draw_F,
    moments,
    new_memory,
    remember,
)
from coea_cli.search.population import HUGE
from coea_cli.search.run import Run
from coea_cli.search.stream import Stream, integer, normals, uniform, uniforms

PBEST, LEVY = range(2)  # the strategies
LAST_SIZE, Q_MIN, MU, GAMMA = 4, 1e-3, 0.25, 0.01  # section IV
SPENT = -1.0  # a mean CR that gives CR = 0 from then on


def first_size(r_init: float, n: int) -> int:
    return max(round(r_init * n), LAST_SIZE)


@algorithm(
    evaluations=published_budget,
    pace=lambda p, n: Pace(first_size(p.r_init, n), first_size(p.r_init, n)),
    requires={
        "the population is too large for so many variables, so give a smaller r_init": (
            lambda p, n: first_size(p.r_init, n) * n <= MOST_NUMBERS
        )
    },
)
def colshade(
    run: Run,
    r_init: Annotated[float, Field(gt=0, le=1000, description="first members per variable")] = 18,
    r_arc: Annotated[float, Field(ge=0, le=100, description="archived points per member")] = 2.6,
    p: Annotated[float, Field(gt=0, le=1, description="share of members that lead")] = 0.11,
    H: Annotated[int, Field(ge=1, le=1000, description="cells of a memory of F and CR")] = 6,
    relaxed: Annotated[
        float, Field(ge=0, le=1, description="share of the budget with a wider tolerance")
    ] = 0.6,
) -> None:
    """L-SHADE with Levy flights and a falling tolerance for each equality; second in CEC 2020."""
    first, budget = first_size(r_init, run.dimension), run.remaining
    # The members, unrounded to keep their spread on a grid, and from column `first` the archive.
    pool, archived = np.empty((run.dimension, 2 * first + round(r_arc * first))), 0
    pool[:, :first] = run.random_points(first).T
    members = run.evaluate(pool[:, :first].T)  # line 4
    run.report(members)
    memory, q = new_memory(2, H), 0.5  # lines 2 and 3
    epsilon = np.abs(members.h[members.f < np.inf]).max(axis=0, initial=run.tolerance)  # line 5
    order = order_at_level(members.f, members.violation, 0.0)

    while run.remaining >= len(order):
        tighten(epsilon, members.values, run.tolerance, run.remaining - (1 - relaxed) * budget)
        u, strategies, rates = vary(  # lines 10 to 17
            run.stream, pool, first, archived, order, p, q, memory, run.lower, run.upper
        )
        trials = run.evaluate_columns(u)
        gains = tournament(members.values, trials.values, order[0], epsilon)
        size = round(LAST_SIZE + (first - LAST_SIZE) * run.remaining / budget)  # line 34
        archived = replace(  # lines 19, 20 and 36
            run.stream, pool, first, archived, round(r_arc * size), members.columns, members.values,
            u, trials.columns, trials.values, gains,
        )  # fmt: skip
        q = adapt(memory, q, strategies, rates, gains)  # lines 21 to 32
        order = order_at_level(members.f, members.violation, 0.0)
        if size < len(order):  # line 35
            members, pool[:, :size] = members.take(order[:size]), pool[:, order[:size]]
            order = np.arange(size)
            run.report(members)


@kernel
def tighten(epsilon: Floats, values: Floats, final: float, evaluations_left: float) -> None:
    """Equation 9, in place, for each equality that some member meets."""
    size = values.shape[1]
    for j in range(len(epsilon)):
        h, meeting = values[len(values) - 1 - len(epsilon) + j], 0
        for i in range(size):
            meeting += abs(h[i]) <= epsilon[j]
        if evaluations_left <= 0:
            epsilon[j] = final
        elif meeting and epsilon[j] > final:
            epsilon[j] = max(epsilon[j] * (final / epsilon[j]) ** (size / evaluations_left), final)


@kernel
def vary(
    stream: Stream,
    pool: Floats,
    archive: int,
    archived: int,
    order: Indices,
    p: float,
    q: float,
    memory: Floats,
    lower: Floats,
    upper: Floats,
) -> tuple[Floats, Indices, Floats]:
    """A trial for each member, with its strategy and its F and CR."""
    n, size = len(pool), len(order)
    u, strategies, rates = np.empty((n, size)), np.empty(size, np.int64), np.empty((2, size))
    F, CR, z = rates[0], rates[1], normals(stream, (n + 1) * size)
    pbest, r1, r2, forced = np.empty((4, size), np.uint32)
    for i in range(size):
        strategies[i] = LEVY if uniform(stream) <= q else PBEST  # lines 10 and 11
        mean_F, mean_CR = memory[strategies[i], integer(stream, memory.shape[1])]
        CR[i] = 0.0 if mean_CR == SPENT else draw_CR(mean_CR, z[n * size + i])
        F[i] = draw_F(stream, mean_F, sqrt((1 - CR[i] / 2) / size))  # Algorithm 2, lines 1 and 2
        pbest[i], forced[i] = order[integer(stream, ceil(p * size))], integer(stream, n)
        plus = minus = i
        while plus == i:
            plus = integer(stream, size)
        while minus in (i, plus):
            minus = integer(stream, size + archived)
        r1[i], r2[i] = plus, minus if minus < size else archive + minus - size

    for j in range(n):
        x, low, high, chances = pool[j], lower[j], upper[j], uniforms(stream, 2 * size)
        deviates, shares = z[j * size :], chances[size:]
        for i in range(size):
            lead, levy = x[pbest[i]] - x[i], GAMMA / (deviates[i] ** 2 + 1e-30)
            difference = x[r1[i]] - x[r2[i]]
            # Algorithm 2, line 8, or equation 3
            v = x[i] + F[i] * (levy * lead if strategies[i] == LEVY else lead + difference)
            bound = min(max(v, low), high)
            v = v if v == bound else bound + 0.1 * shares[i] * (x[i] - bound)  # equation 11
            u[j, i] = v if (chances[i] < CR[i]) | (j == forced[i]) else x[i]
    return u, strategies, rates


@inlined
def svc(values: Floats, epsilon: Floats) -> Floats:
    """Equations 6 to 8."""
    out, first_equality = np.zeros(values.shape[1]), len(values) - 1 - len(epsilon)
    for row in range(1, len(values) - 1):
        is_equality = row >= first_equality
        allowed = epsilon[row - first_equality] if is_equality else 0.0
        for i in range(len(out)):
            out[i] += max((abs(values[row, i]) if is_equality else values[row, i]) - allowed, 0.0)
    for i in range(len(out)):
        out[i] = min(out[i], HUGE) if values[0, i] < np.inf else np.inf
    return out


@kernel
def tournament(values: Floats, trial_values: Floats, best: int, epsilon: Floats) -> Floats:
    """Equations 10 and 12: each trial's gain: 0 for a loss, and 1 for the largest of its kind."""
    old, new = svc(values, epsilon), svc(trial_values, epsilon)
    old[best], new[best] = values[-1, best], trial_values[-1, best]
    gains, is_by_f = np.zeros(len(old)), np.zeros(len(old))
    most_by_f = most_by_violation = 0.0
    for i in range(len(old)):
        if new[i] < old[i]:
            gains[i] = min(old[i] - new[i], HUGE)
        elif new[i] == old[i] == 0 and trial_values[0, i] < values[0, i]:
            gains[i], is_by_f[i] = min(values[0, i] - trial_values[0, i], HUGE), 1
        elif trial_values[-1, i] < values[-1, i]:
            gains[i] = values[-1, i] - trial_values[-1, i]
        most_by_f = max(most_by_f, gains[i] * is_by_f[i])
        most_by_violation = max(most_by_violation, gains[i] * (1 - is_by_f[i]))
    for i in range(len(old)):
        if gains[i]:
            gains[i] = max(gains[i] / (most_by_f if is_by_f[i] else most_by_violation), 1e-100)
    return gains


@kernel
def replace(
    stream: Stream,
    pool: Floats,
    archive: int,
    archived: int,
    capacity: int,
    columns: Floats,
    values: Floats,
    u: Floats,
    trial_columns: Floats,
    trial_values: Floats,
    gains: Floats,
) -> int:
    """Trials that gained replace their members, which go to the archive. Returns its new size."""
    for i in range(len(gains)):
        if gains[i]:
            copy_column(pool, i, pool, archive + archived)
            archived += 1
            copy_column(u, i, pool, i)
            copy_column(trial_columns, i, columns, i)
            copy_column(trial_values, i, values, i)
    while archived > capacity:
        copy_column(pool, archive + archived - 1, pool, archive + integer(stream, archived))
        archived -= 1
    return archived


@kernel
def adapt(memory: Floats, q: float, strategies: Indices, rates: Floats, gains: Floats) -> float:
    """Update both memories in place, and return the next chance of a Levy flight."""
    totals = np.empty(2)
    for k in range(2):
        totals[k], F, F_squared = moments(rates[0], gains, strategies, k)
        _, CR, CR_squared = moments(rates[1], gains, strategies, k)
        if totals[k]:
            is_spent = CR == 0 or memory[k, 0, 1] == SPENT
            remember(memory, k, F_squared / F, SPENT if is_spent else CR_squared / CR)
    if totals[LEVY] or totals[PBEST]:
        q = MU * q + (1 - MU) * totals[LEVY] / (totals[LEVY] + totals[PBEST])  # equations 16, 17
    return min(max(q, Q_MIN), 1 - Q_MIN)
