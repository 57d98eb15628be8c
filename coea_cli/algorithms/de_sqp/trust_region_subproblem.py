"""The best step within a radius, as the surrogates have it.

Each function is scaled by how much it can change within the radius. Row 0 is f, and the others are
constraints of the form c <= 0, with each equality as two. The subproblem minimises f plus a weight
times the largest violation, so it has a solution even where no step is feasible.
"""

from typing import NamedTuple

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms.de_sqp.hidden_constraints import AllowedSteps
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.algorithms.de_sqp.slsqp_driver import NonlinearProgramme, slsqp
from coea_cli.algorithms.de_sqp.surrogate_coordinates import Coordinates
from coea_cli.algorithms.de_sqp.surrogates import Surrogates
from coea_cli.search.population import Population


class Step(NamedTuple):
    vector: Floats
    values: Floats  # that the models predict
    multipliers: Floats  # of the scaled constraints
    bounds: Floats  # within which it was found, with the variables on a grid fixed

    @property
    def length(self) -> float:
        return float(np.abs(self.vector).max())


class Subproblem:
    def __init__(
        self,
        models: Surrogates,
        coordinates: Coordinates,
        centre: Population,
        allowed: AllowedSteps,
        radius: float,
        tolerance: float,
        settings: Settings,
    ) -> None:
        self.models = models
        self.origin = coordinates.of(centre.x[0])
        self._coordinates = coordinates
        self._violation = centre.violation[0]
        self._grid_steps = coordinates.grid_steps(centre.x[0])
        self._allowed = allowed
        self._radius = radius
        self._settings = settings

        slopes = np.hypot.reduce(models.gradients, axis=1, initial=0)  # squares might overflow
        curvatures = np.hypot.reduce(models.hessians.reshape(len(slopes), -1), axis=1, initial=0)
        self.sizes = radius * slopes + radius**2 / 2 * curvatures + 1e-12 * np.abs(models.at_centre)
        is_equality = models.functions > centre.inequalities
        count, equalities = len(is_equality), np.flatnonzero(is_equality)
        self._rows = rows = np.concatenate([np.arange(count), equalities])
        self._weights = 1 / np.where(self.sizes > 0, self.sizes, 1)[rows]
        self._factors = self._weights * np.repeat([1, -1], [count, len(equalities)])
        self._tolerances = tolerance * is_equality[rows] * self._weights
        self._shifts = -self._tolerances
        self._shifts[0] = -models.at_centre[0] * self._weights[0]

    def step_from_centre(self) -> Step:
        """Until the region has shrunk, it also reaches the next points of a grid."""
        radii = np.maximum(
            self._radius, self._grid_steps * (self._radius >= self._settings.first_radius)
        )
        bounds = self._allowed.bounds.clip(-radii, radii)
        step = self.solve(bounds, np.zeros(len(self.origin)))
        return self._with_safety_margin(step) if self._settings.keep_safety_margin else step

    def solve(self, bounds: Floats, start: Floats) -> Step:
        """Variables on a grid are first free, and then rounded and fixed."""
        step = self._solve(bounds, start)
        if not (is_on_grid := self._coordinates.is_on_grid).any():
            return step
        rounded = self._coordinates.rounded(self.origin + step.vector) - self.origin
        rounded[np.abs(rounded) < 1e-12] = 0
        return self._solve(np.where(is_on_grid, rounded, bounds), rounded)

    def scaled(self, values: Floats) -> Floats:
        """From the values of the models' functions."""
        return np.asarray(values[self._rows] * self._factors + self._shifts)

    def merit(self, values: Floats, weight: float) -> float:
        scaled = self.scaled(values)
        return float(scaled[0] + weight * scaled[1:].max(initial=0))

    def predicted_reduction(self, step: Step) -> float:
        return self._reduction(step, step.values)

    def actual_reduction(self, step: Step, point: Population) -> float:
        """It is minus infinity if a constraint without a model has raised the violation."""
        values, functions = point.values[:-1, 0], self.models.functions
        if point.violation[0] > self._violation and (np.delete(values, functions) > 0).any():
            return -np.inf
        return self._reduction(step, values[functions])

    def noise_in_merit(self, step: Step) -> float:
        return float(self.models.noise[self._rows] * self._weights @ np.append(1, step.multipliers))

    def distance_to(self, point: Population) -> float:
        return float(np.abs(self._coordinates.of(point.x[0]) - self.origin).max())

    def _reduction(self, step: Step, values: Floats) -> float:
        """Of the merit, whose weight is just enough to exceed the step's multipliers."""
        least, most = self._settings.violation_weights
        weight = min(max(2 * step.multipliers.sum(), least), most)
        return self.merit(self.models.at_centre, weight) - self.merit(values, weight)

    def _with_safety_margin(self, step: Step) -> Step:
        """Keep from each constraint by its uncertainty, or half of the points would just miss."""
        models, settings = self.models, self._settings
        errors = models.deviations(step.vector) + models.noise
        margins = errors[self._rows] * self._weights + settings.least_safety_margin / self._radius
        room = np.where(self._tolerances > 0, self._tolerances, np.inf)
        margins = np.minimum(margins, np.minimum(room, settings.largest_safety_margin))
        margins[0] = 0
        if not (self.scaled(step.values) + margins)[1:].max(initial=0) > 0:
            return step
        safe = self._solve(step.bounds, step.vector, margins)
        return safe._replace(multipliers=step.multipliers)

    def _solve(self, bounds: Floats, start: Floats, margins: Floats | float = 0.0) -> Step:
        """SLSQP's variables z are the step in radii, and then the largest violation."""
        models, radius, rows, settings = self.models, self._radius, self._rows, self._settings
        normals, offsets = self._allowed.planes[:, :-1], self._allowed.planes[:, -1] / radius
        # The planes are further rows. All that is linear in z is in this matrix and these shifts.
        linear = np.zeros((len(rows) + len(normals), len(start) + 1))
        linear[: len(rows), -1] = -1
        linear[0, -1] = settings.violation_weights[1]
        linear[len(rows) :, :-1] = normals
        shifts = np.concatenate([self._shifts + margins, -offsets])
        factors = radius * self._factors[:, None]

        def values_at(z: Floats) -> Floats:
            values: Floats = linear @ z + shifts
            values[: len(rows)] += models.values(radius * z[:-1])[rows] * self._factors
            return values

        def jacobian_at(z: Floats) -> Floats:
            jacobian = linear.copy()
            jacobian[: len(rows), :-1] = models.jacobian(radius * z[:-1])[rows] * factors
            return jacobian

        z = np.append(start / radius, 0)
        z[-1] = values_at(z)[1:].max(initial=0)
        z_bounds = np.column_stack([bounds / radius, [0, np.inf]])
        programme = NonlinearProgramme(values_at, jacobian_at, z_bounds, len(linear) - 1, 0)
        found = slsqp(programme, z, settings.subproblem_iterations, settings.subproblem_ftol)
        vector = np.clip(radius * np.nan_to_num(found.u[:-1]), *bounds)
        multipliers = np.abs(np.nan_to_num(found.multipliers[: len(rows) - 1]))
        return Step(vector, models.values(vector), multipliers, bounds)
