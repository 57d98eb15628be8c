"""The Lagrangian on the surface of the active constraints, as a problem for SLSQP.

SLSQP judges a step by f plus a penalty. Along a curved constraint with a large multiplier, every
step leaves the surface a little. That costs more than the step gains, so it is cut to almost
nothing (the Maratos effect). The Lagrangian equals f on the surface, and to first order it does
not change across it.
"""

from contextlib import suppress

import numpy as np

from coea_cli._helpers.array_types import Floats, Indices
from coea_cli.algorithms.de_sqp.scaled_problem import ScaledProblem
from coea_cli.algorithms.de_sqp.scipy_routines import nnls
from coea_cli.search.population import Population


class ActiveSetProblem(ScaledProblem):
    """It is the usual scaled problem until `hold_active_constraints` is called."""

    _multipliers: Floats = np.zeros(0)  # of the last rows

    def hold_active_constraints(self) -> None:
        """Make equalities of the constraints that hold f back at the start, and add them to f."""
        if self.fixed_equalities:
            return
        near, multipliers = self._estimate_multipliers()
        is_held = multipliers > self._settings.least_multiplier * self.options.initial_step
        held = near[is_held]
        order = np.concatenate([np.delete(np.arange(len(self.rows)), held), held])
        self.rows = self.rows[order]
        self._scale = self._scale[order]
        self._shift = self._shift[order]
        self._multipliers = multipliers[is_held]
        self.fixed_equalities = len(held)

    def values(self, point: Population) -> Floats:
        return self._with_lagrangian(super().values(point))

    def jacobian(self, point: Population) -> Floats:
        return self._with_lagrangian(super().jacobian(point))

    def _with_lagrangian(self, rows: Floats) -> Floats:
        with np.errstate(all="ignore"):
            rows[0] += self._multipliers @ rows[len(rows) - len(self._multipliers) :]
        return rows

    def _estimate_multipliers(self) -> tuple[Indices, Floats]:
        """The rows of the nearly active constraints, and their multipliers by non-negative least
        squares. That leaves those of dependent constraints at 0."""
        lower, upper = self._bounds
        distance = np.minimum(self.first_u - lower, upper - self.first_u)
        gradients = self.jacobian(self.start)[:, distance > self._settings.active_tolerance]
        near = 1 + np.flatnonzero(self.values(self.start)[1:] > -self._settings.almost_feasible)
        if gradients[near].size:
            with suppress(RuntimeError):  # too many iterations
                return near, nnls(gradients[near].T, -gradients[0])
        return near, np.zeros(len(near))
