"""Y. Wang, Z. Cai, Y. Zhou and W. Zeng, "An adaptive tradeoff model for constrained evolutionary
optimization", IEEE Transactions on Evolutionary Computation 12(1), 2008.

Line numbers are those of its Figure 4.
"""

from typing import Annotated

import numpy as np
from pydantic import Field

from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms.algorithm import Pace, built_in
from coea_cli.handlers.atm import PHASE_ONE_RULES, PhaseOne, Phi, comma_selection
from coea_cli.operators.equality_tolerance import Epsilon, Schedule, epsilon_at
from coea_cli.operators.evolution_strategy import breed_into, initial_step_sizes, random_individuals
from coea_cli.search.run import Run

Mu = Annotated[int, Field(ge=1, le=100_000, description="parents")]
Lambda = Annotated[int, Field(ge=1, le=100_000, description="offspring per generation")]
Sigma = Annotated[float, Field(gt=0, le=100, description="first step size, times width / sqrt(n)")]
COMMA_SELECTION = {"mu must not exceed lambda": lambda p, n: p.mu <= p.lambda_}
PUBLISHED_EPSILON = Schedule(start=3, decay=1.0168, floor=0)


class TradeoffStrategy:
    """A (mu, lambda) evolution strategy that selects by the adaptive trade-off model."""

    def __init__(
        self, run: Run, mu: int, lambda_: int, sigma: float, phi: Phi, phase_one: PhaseOne
    ) -> None:
        self.run = run
        self.phi = phi
        self.rule = PHASE_ONE_RULES.index(phase_one)
        self.cap = initial_step_sizes(run, sigma)
        self.x, self.steps = np.empty((2, run.dimension, mu))  # the parents
        self.offspring = np.empty((run.dimension, lambda_)), np.empty((run.dimension, lambda_))
        self.feasible_share = 0.0
        self.phase_generations = run.diagnostics["phase_generations"] = [0, 0, 0]

    def adopt(self, x: Floats, steps: Floats, epsilon: float) -> None:
        """Evaluate these points, and make all of them the parents."""
        parents = self.run.evaluate_columns(x)
        self.x[:] = parents.columns
        self.steps[:] = steps
        self.feasible_share = float(np.mean(parents.violation_at(epsilon) == 0))

    def select(self, x: Floats, steps: Floats, epsilon: float) -> None:
        """Lines 3 to 6: evaluate the offspring, and make the best mu of them the parents."""
        offspring = self.run.evaluate_columns(x)
        phi = self.feasible_share if self.phi == "adaptive" else self.phi
        phase, self.feasible_share = comma_selection(
            offspring.columns, steps, offspring.values, offspring.inequalities, epsilon,
            phi, self.rule, self.x, self.steps,
        )  # fmt: skip
        self.phase_generations[phase] += 1
        self.run.diagnostics["feasible_share"] = self.feasible_share
        self.run.report(offspring, epsilon)

    def breed(self) -> tuple[Floats, Floats]:
        """Lines 7 to 12: lambda offspring, and their step sizes."""
        run = self.run
        breed_into(run.stream, self.x, self.steps, self.cap, run.lower, run.upper, *self.offspring)
        return self.offspring


@built_in(
    evaluations=240_000,
    pace=lambda p, n: Pace(0, p.lambda_),
    requires=COMMA_SELECTION,
    slow_kernels=(breed_into, comma_selection),
)
def atm(
    run: Run,
    mu: Mu = 50,
    lambda_: Lambda = 300,
    sigma: Sigma = 0.8,
    epsilon: Epsilon = PUBLISHED_EPSILON,
    phi: Phi = "adaptive",
    phase_one: PhaseOne = "half",
) -> None:
    """An evolution strategy with the adaptive trade-off model (ATMES)."""
    strategy = TradeoffStrategy(run, mu, lambda_, sigma, phi, phase_one)
    generations = run.remaining // lambda_
    for t in range(generations):
        x, steps = strategy.breed() if t else random_individuals(run, strategy.cap, lambda_)
        strategy.select(x, steps, epsilon_at(epsilon, t, generations))
