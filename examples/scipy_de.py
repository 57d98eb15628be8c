"""Another library's optimiser as an algorithm: scipy's differential evolution."""

import numpy as np
from scipy.optimize import differential_evolution

from coea_cli import Run, algorithm


@algorithm
def scipy_de(run: Run, popsize: int = 15, penalty: float = 1e6) -> None:
    def penalised(columns):
        points = run.evaluate(columns.T)  # ends the run when the budget is spent
        return np.minimum(points.f + penalty * points.violation, 1e100)

    differential_evolution(
        penalised, run.bounds, popsize=popsize, maxiter=run.budget, tol=0, polish=False,
        vectorized=True, updating="deferred", rng=run.rng,
    )  # fmt: skip
