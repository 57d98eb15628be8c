"""Y. Wang, Z. Cai and Y. Zhou, "Accelerating adaptive trade-off model using shrinking space
technique for constrained evolutionary optimization", International Journal for Numerical Methods
in Engineering 77(11), 2009.

Line numbers are those of its Figure 1.
"""

from math import sqrt
from typing import Annotated

import numpy as np
from pydantic import Field

from coea_cli.algorithms.atm import (
    COMMA_SELECTION,
    Lambda,
    Mu,
    PhaseOne,
    Phi,
    Sigma,
    TradeoffStrategy,
)
from coea_cli.algorithms.definition import Pace, algorithm
from coea_cli.arrays import Floats
from coea_cli.search.epsilon import Epsilon, epsilon_at
from coea_cli.search.run import Run


@algorithm(evaluations=120_000, pace=lambda p, n: Pace(p.mu, p.lambda_), requires=COMMA_SELECTION)
def aatm(
    run: Run,
    mu: Mu = 50,
    lambda_: Lambda = 200,
    sigma: Sigma = 0.5,
    epsilon: Epsilon = 5e-5,
    phi: Phi = "adaptive",
    phase_one: PhaseOne = "half",
    T: Annotated[int, Field(ge=1, description="generations between shrinking steps")] = 20,
    beta: Annotated[
        float, Field(ge=0, le=1, description="each width shrinks by beta^(1/n) at most")
    ] = 0.02,
    shrink: Annotated[bool, Field(description="shrink the box at all")] = True,
    termination: Annotated[bool, Field(description="stop shrinking at the width alpha")] = True,
) -> None:
    """ATM with step sizes that follow a shrinking box."""
    n = run.dimension
    width = run.upper - run.lower
    alpha = least_width(width) if termination else np.zeros(n)
    strategy = TradeoffStrategy(run, mu, lambda_, sigma, phi, phase_one)
    strategy.x, strategy.steps = strategy.scatter(mu)  # line 1
    generations = (run.remaining - mu) // lambda_
    parents = run.evaluate_columns(strategy.x)
    strategy.feasible_share = np.mean(
        parents.violation_at(epsilon_at(epsilon, 0, generations)) == 0
    )

    for t in range(generations):
        x, steps = strategy.breed()  # lines 4 to 9
        strategy.select(x, steps, epsilon_at(epsilon, t, generations))  # lines 10 to 12
        if shrink and t % T == 0:  # line 14
            width = np.where(width > alpha, shrunk(width, strategy.x, beta), width)  # line 16
            reset = width > alpha
            strategy.cap[reset] = sigma * width[reset] / sqrt(n)
            strategy.steps[reset] = strategy.cap[reset, None]  # lines 28 to 30


def least_width(width: Floats) -> Floats:
    """The threshold alpha of section 3.1.1. It is 0 for a fixed variable."""
    return np.asarray(width / (20 * 3 ** np.log10(np.where(width > 0, width, 1))))


def shrunk(width: Floats, parents: Floats, beta: float) -> Floats:
    """Lines 17 to 21: the box closes in on the parents, by no more than beta allows.

    Lines 22 to 27 only move the box, and nothing but its width is ever used.
    """
    return np.asarray(np.maximum(beta ** (1 / len(width)) * width, np.ptp(parents, axis=1)))
