"""The solver's evolution strategies. Each is an `Evolution`, as `Shade` is."""

import numpy as np

from coea_cli._helpers.array_types import Floats, Indices
from coea_cli.algorithms.de_sqp.adaptive_lagrangian import lagrangian_and_update
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.handlers.epsilon_level import UNLIMITED_LEVEL, epsilon_level_order
from coea_cli.operators.matrix_adaptation import MatrixAdaptation
from coea_cli.search.run import Run


class EvolutionStrategy:
    """Matrix adaptation with `size` offspring. `sigma` is a share of the box."""

    def __init__(
        self, run: Run, centre: Floats, sigma: float, size: int, settings: Settings
    ) -> None:
        width = run.upper - run.lower
        widest = width.max() or 1.0
        parents = max(size // settings.es_offspring_per_parent, 2)
        self.run = run
        self._distribution = MatrixAdaptation(run, centre, sigma * widest, parents, size)
        self._distribution.M = np.diag(np.where(width > 0, width / widest, 1.0))
        self._sample()

    def advance(self, level: float) -> None:
        self._distribution.learn(self._x, self._order(level))
        self._sample()

    def _order(self, level: float) -> Indices:
        return epsilon_level_order(self.members.f, self.members.violation, level)

    def _sample(self) -> None:
        self._x = self._distribution.sample()
        self.members = self.run.evaluate_columns(self._x)


class LagrangianStrategy(EvolutionStrategy):
    """It ranks its offspring by an augmented Lagrangian, and so needs no level."""

    def __init__(
        self, run: Run, centre: Floats, sigma: float, size: int, settings: Settings
    ) -> None:
        super().__init__(run, centre, sigma, size, settings)
        self._multipliers = np.zeros(self.members.inequalities)
        self._rates = settings.lagrangian_penalty, settings.multiplier_rate

    def _order(self, level: float) -> Indices:
        lagrangian = lagrangian_and_update(self.members.values, self._multipliers, *self._rates)
        return epsilon_level_order(lagrangian, self.members.violation, UNLIMITED_LEVEL)
