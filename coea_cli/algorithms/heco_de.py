"""T. Xu, J. He and C. Shang, "Helper and equivalent objectives: an efficient approach for
constrained optimisation", the manuscript that comes with the authors' code.

Line numbers are those of the procedure in its section V-C.
"""

from math import log, pi, sin, sqrt
from typing import Annotated

import numpy as np
from pydantic import Field

from coea_cli.algorithms.algorithm import Pace, algorithm
from coea_cli.arrays import Floats, Indices
from coea_cli.kernels import inlined, kernel
from coea_cli.operators.differential import MOST_NUMBERS
from coea_cli.operators.success_history import (
    copy_column,
    draw_CR,
    draw_F,
    moments,
    new_memory,
    remember,
)
from coea_cli.search.run import Run
from coea_cli.search.stream import Stream, integer, shuffle_front, uniform, uniforms

Frame = tuple[float, float, float, float, float, float]  # best v and f; least and most f and v

STRATEGIES = 4  # current-to-Qbest/1 and rand/1, each with binomial and exponential crossover
N_0, DELTA = 2, 1 / 20  # Table II
TINY = 1e-100  # keeps a range of 0 from dividing


def first_size(population: int | None, lambda_: int, n: int) -> int:
    return population or max(12 * n, lambda_)


@algorithm(
    name="heco-de",
    evaluations=lambda n: 20_000 * n,
    pace=lambda p, n: Pace(first_size(p.population, p.lambda_, n), p.lambda_),
    requires={
        "population must be at least lambda": lambda p, n: (p.population or p.lambda_) >= p.lambda_,
        "the population is too large for so many variables, so give a smaller one": (
            lambda p, n: first_size(p.population, p.lambda_, n) * n <= MOST_NUMBERS
        ),
    },
)
def heco_de(
    run: Run,
    population: Annotated[
        int | None, Field(ge=4, le=100_000, description="members at the start; if unset, 12 n")
    ] = None,
    lambda_: Annotated[
        int, Field(ge=4, le=100_000, description="subproblems, and members at the end")
    ] = 20,
    gamma: Annotated[float, Field(ge=0, description="least weight of the violation")] = 0.1,
    H: Annotated[int, Field(ge=1, le=1000, description="cells of a memory of F and CR")] = 5,
) -> None:
    """Differential evolution on weighted sums of f, violation and distance to the best f."""
    first, budget = first_size(population, lambda_, run.dimension), run.remaining
    x = run.random_points(first).T.copy()  # stays unrounded, to keep its spread on a grid
    members = run.evaluate_columns(x)  # lines 3 to 5
    run.report(members)
    memory, successes = new_memory(STRATEGIES, H), np.zeros(STRATEGIES, np.int64)
    Q, strategies, rates = np.arange(first), np.empty(lambda_, np.int64), np.empty((2, lambda_))

    for used in range(first, budget - lambda_ + 1, lambda_):
        t = used / budget
        if (size := round(first - t * (first - lambda_))) < len(Q):  # lines 24 to 27
            best = np.lexsort((members.f, members.violation))[0]
            keep = np.append(best, run.rng.permutation(Q[best != Q])[: size - 1])
            x, members, Q = x.take(keep, 1), members.take(keep), np.arange(size)
            run.report(members)
        y = vary(  # lines 9 to 12
            run.stream, x, members.values, Q, t, gamma, memory, successes, strategies, rates,
            run.lower, run.upper,
        )  # fmt: skip
        trials = run.evaluate_columns(y)  # line 13
        select(  # lines 14 to 23
            x, members.columns, members.values, y, trials.columns, trials.values, Q, t, gamma,
            memory, successes, strategies, rates,
        )  # fmt: skip


@inlined
def widened(frame: Frame, f: float, v: float) -> Frame:
    """The frame of a set of points, after one more has joined it."""
    best_v, best_f, low_f, high_f, low_v, high_v = frame
    if f == np.inf:
        return frame
    if v < best_v or (v == best_v and f < best_f):
        best_v, best_f = v, f
    return best_v, best_f, min(low_f, f), max(high_f, f), min(low_v, v), max(high_v, v)


@inlined
def frame_of(values: Floats, Q: Indices, lambda_: int) -> Frame:
    frame = (np.inf, np.inf, np.inf, -np.inf, np.inf, -np.inf)
    for i in range(lambda_):
        frame = widened(frame, values[0, Q[i]], values[-1, Q[i]])
    return frame


@inlined
def f_i(f: float, v: float, frame: Frame, share: float, t: float, gamma: float) -> float:
    """Equation 32 for subproblem i = share * lambda, with each term normalised (line 15)."""
    _, best_f, low_f, high_f, low_v, high_v = frame
    w1 = t * share / (max(high_f - best_f, best_f - low_f) + TINY)  # equation 36
    w2 = (t * share + gamma) / (high_v - low_v + TINY)  # equation 37
    w3 = (1 - t) * (1 - share) / (high_f - low_f + TINY)  # equation 38
    weighted = w1 * abs(f - best_f) + w2 * (v - low_v) + w3 * (f - low_f)  # and equation 29
    return weighted if f < np.inf else 3 + gamma  # more than any defined point can have


@inlined
def choose_strategy(stream: Stream, successes: Indices) -> int:
    """Equation 27. The counts start anew when a strategy's chance has fallen below delta."""
    total, least = 0, successes[0]
    for count in successes:
        total, least = total + count + N_0, min(least, count)
    if least + N_0 < DELTA * total:
        successes[:], total = 0, STRATEGIES * N_0
    ticket, k = integer(stream, total), 0
    while ticket >= successes[k] + N_0:
        ticket, k = ticket - successes[k] - N_0, k + 1
    return k


@kernel
def vary(
    stream: Stream,
    x: Floats,
    values: Floats,
    Q: Indices,
    t: float,
    gamma: float,
    memory: Floats,
    successes: Indices,
    strategies: Indices,
    rates: Floats,
    lower: Floats,
    upper: Floats,
) -> Floats:
    """Draw the subpopulation to the front of Q, and return a trial for each of its members. Their
    strategies, F and CR are left in `strategies` and `rates`."""
    n, lambda_ = len(x), len(strategies)
    shuffle_front(stream, Q, lambda_)  # line 9
    frame, y, r = frame_of(values, Q, lambda_), np.empty((n, lambda_)), np.empty(lambda_, np.int64)
    for i in range(lambda_):
        r[i] = Q[i]
    chances = uniforms(stream, lambda_ * n)

    for i in range(lambda_):
        k = strategies[i] = choose_strategy(stream, successes)  # line 11
        cell, u = integer(stream, memory.shape[1]), 1 - uniform(stream)
        F = rates[0, i] = draw_F(stream, memory[k, cell, 0], 0.0)
        CR = rates[1, i] = draw_CR(memory[k, cell, 1], sqrt(-2 * log(u)) * sin(2 * pi * u))

        shuffle_front(stream, r, 3)
        base, best, plus, minus = r[0], r[0], r[1], r[2]  # equation 24
        if k < 2:  # equation 34
            base, least = Q[i], np.inf
            plus, minus = r[0] if r[0] != base else r[1], Q[integer(stream, lambda_)]
            for other in Q[:lambda_]:
                merit = f_i(values[0, other], values[-1, other], frame, (i + 1) / lambda_, t, gamma)
                best, least = (other, merit) if merit < least else (best, least)

        start, stretch = integer(stream, n), 0
        while k % 2 and stretch < n and chances[i * n + stretch] <= CR:
            stretch += 1
        for j in range(n):
            row = x[j]
            mutant = row[base] + F * (row[best] - row[base]) + F * (row[plus] - row[minus])
            bound = min(max(mutant, lower[j]), upper[j])
            mutant = min(max(bound + (bound - mutant), lower[j]), upper[j])
            if k % 2:
                is_kept = (j - start if j >= start else j - start + n) < stretch
            else:
                is_kept = (j != start) & (chances[i * n + j] <= CR)  # equation 26
            y[j, i] = row[Q[i]] if is_kept else mutant
    return y


@kernel
def select(
    x: Floats,
    columns: Floats,
    values: Floats,
    y: Floats,
    trial_columns: Floats,
    trial_values: Floats,
    Q: Indices,
    t: float,
    gamma: float,
    memory: Floats,
    successes: Indices,
    strategies: Indices,
    rates: Floats,
) -> None:
    """Each trial replaces its member if it is better on their subproblem. All is in place."""
    lambda_ = len(strategies)
    of_Q, gains = frame_of(values, Q, lambda_), np.empty(lambda_)
    for i in range(lambda_):
        f, v, share = trial_values[0, i], trial_values[-1, i], (i + 1) / lambda_
        frame = widened(of_Q, f, v)  # line 14
        old = f_i(values[0, Q[i]], values[-1, Q[i]], frame, share, t, gamma)  # line 16
        gain = old - f_i(f, v, frame, share, t, gamma)
        gains[i] = gain if gain > 0 else 0.0
        if gain > 0:  # lines 17 to 20
            copy_column(y, i, x, Q[i])
            copy_column(trial_columns, i, columns, Q[i])
            copy_column(trial_values, i, values, Q[i])
            successes[strategies[i]] += 1
    for k in range(STRATEGIES):  # line 22
        total, F, F_squared = moments(rates[0], gains, strategies, k)
        if F > 0:
            remember(memory, k, F_squared / F, moments(rates[1], gains, strategies, k)[1] / total)
