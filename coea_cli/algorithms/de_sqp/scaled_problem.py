"""The problem as SLSQP gets it, scaled at a starting point so that units do not matter.

The variables u are measured in widths of the box, and f and each constraint in lengths of their
gradient. Row 0 of the values is f, and the others are constraints of the form c <= 0. An equality
is two inequalities just inside the tolerance, since the best points lie at its edge.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms.de_sqp.noise_estimation import NoiseEstimate
from coea_cli.algorithms.de_sqp.search_boxes import SearchBoxes, zoomed
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.algorithms.de_sqp.skipped_simulation_region import SkippedRegion, without_stand_ins
from coea_cli.operators.finite_differences import free_variables, jacobian, off_bounds
from coea_cli.search.population import Population
from coea_cli.search.run import Run


class SqpOptions(NamedTuple):
    initial_step: float  # as a share of the box
    f_to_beat: float = inf  # a call that is below it may reject more points
    has_fine_margin: bool = False
    is_thorough: bool = False  # central differences if noisy, and every equality as a pair
    keeps_active_bounds: bool = False  # variables that are on a bound stay there


class ScaledProblem:
    """Making one costs the Jacobian at `start`."""

    def __init__(
        self,
        run: Run,
        boxes: SearchBoxes,
        start: Population,
        noise: NoiseEstimate,
        options: SqpOptions,
        settings: Settings,
    ) -> None:
        self.start = start
        self.options = options
        self.margin = settings.polishing_margin if options.has_fine_margin else settings.margin
        self.fixed_equalities = 0  # the last rows, which SLSQP gets as equalities
        self._boxes = boxes
        self._settings = settings

        zoom = 1.0
        if not noise.is_noisy:
            zoom = min(options.initial_step / settings.least_step_in_box, 1.0)
        self._fitted_box = boxes.around(start.x[0])
        self._is_box_fitted = boxes.has_loose_variable(start.x[0])
        self.box = zoomed(self._fitted_box, start.x[0], zoom)
        self.free = off_bounds(run, start) if options.keeps_active_bounds else free_variables(run)
        self._origin = self.box.lower[self.free]
        self._width = self.box.upper[self.free] - self._origin
        self.first_u = (start.x[0, self.free] - self._origin) / self._width
        limits = np.array([boxes.lower, boxes.upper])[:, self.free]
        self._bounds = (limits - self._origin) / self._width

        self._difference_steps = [noise.step]
        if options.is_thorough and noise.is_noisy:
            central = min(noise.step ** (2 / 3), settings.coarsest_step)
            self._difference_steps = [central, -central]
        self._skipped = SkippedRegion(self.box, self.free, settings)
        self._latest_jacobian: Floats | None = None
        self.first_jacobian = self._unscaled_jacobian(start)
        self._scale_rows(options.initial_step / zoom, noise.deviations)
        is_large = len(self.free) ** 2 * start.h.size >= settings.many_equalities
        if is_large and settings.fix_equalities_at_edge and not options.is_thorough:
            self._fix_equalities_at_edge()

    def evaluate(self, u: Floats) -> tuple[Population, Floats]:
        """The point and its scaled values. If its simulation is skipped, a point beside it stands
        in, from which the values are extrapolated."""
        x = self.start.columns.copy()
        x[:, 0][self.free] = self._origin + u * self._width
        point = self.box.evaluate_columns(x)
        if not self._skipped.contains(point):
            return point, self.values(point)
        estimate = self._latest_jacobian
        assert estimate is not None
        beside = self._skipped.restore(point, estimate)
        if self._skipped.contains(beside):
            beside.f[0] = beside.violation[0] = inf
            return beside, self.values(beside)
        step = (point.x[0] - beside.x[0])[self.free] / self._width
        extrapolated = beside.take(0)
        extrapolated.values[:-1, 0] += estimate @ step
        extrapolated.g[0, self.box.skip_constraints] = point.g[0, self.box.skip_constraints]
        return beside, self.values(extrapolated)

    def values(self, point: Population) -> Floats:
        unscaled = point.values.take(self.rows)
        if unscaled[0] == inf:
            return np.full(len(self.rows), self._settings.undefined_value)
        return np.asarray(unscaled * self._scale + self._shift)

    def jacobian(self, point: Population) -> Floats:
        """By finite differences, which cost evaluations at any point but the start."""
        unscaled = self.first_jacobian if point is self.start else self._unscaled_jacobian(point)
        return np.asarray(unscaled.take(self.rows, 0) * self._scale[:, None])

    @property
    def latest_gradient(self) -> Floats:
        """Of f, in the problem's own units, with NaN for the variables that are not free."""
        assert self._latest_jacobian is not None
        gradient = np.full(self.box.dimension, np.nan)
        gradient[self.free] = self._latest_jacobian[0] / self._width
        return gradient

    def violation(self, values: Floats) -> float:
        """The largest of the scaled constraints, or 0."""
        largest = max([0.0, *values[1:].tolist()])  # quicker than numpy for so few
        if self.fixed_equalities:
            largest = max(largest, -values[-self.fixed_equalities :].min())
        return float(largest)

    def is_near_feasible(self, point: Population) -> bool:
        limit = self._settings.near_feasible_factor * self._settings.almost_feasible
        return self.violation(self.values(point)) < limit

    def bounds(self) -> Floats:
        """The lower and upper bounds of u.

        A constraint that can be met only on a bound leaves no room for its margin, so that bound is
        relaxed; the evaluator clips.
        """
        settings, bounds = self._settings, self._bounds
        if settings.relax_tight_bounds:
            gradients = self.jacobian(self.start)[1:]
            changes = np.minimum(*(gradients * (end - self.first_u) for end in bounds))
            lowest_in_box = self.values(self.start)[1:] + changes.sum(axis=1)
            is_tight = np.abs(lowest_in_box) < settings.tight_bound_tolerance
            relaxation = settings.bound_relaxation * self.margin * gradients[is_tight].any(axis=0)
            bounds = bounds + np.array([-relaxation, relaxation])
        is_distant = np.abs(bounds) > settings.distant_bound
        return np.asarray(np.where(is_distant, np.copysign(inf, bounds), bounds))

    def needs_new_box(self, point: Population) -> bool:
        """Whether a loose variable has changed its size so much that the box no longer fits."""
        if not self._is_box_fitted:
            return False
        now = np.ptp(self._boxes.around(point.x[0]).bounds[self.free], axis=1)
        then = np.ptp(self._fitted_box.bounds[self.free], axis=1)
        return bool(np.maximum(now / then, then / now).max() > self._settings.box_refit_factor)

    def _unscaled_jacobian(self, point: Population) -> Floats:
        box, steps = self.box, self._difference_steps
        if box.skip_constraints.size:
            estimate = self._latest_jacobian
            estimate = self._skipped.jacobian_at(point, steps[0]) if estimate is None else estimate
            moved = self._skipped.restore(point, estimate, steps[0])
            if self._latest_jacobian is None and moved is point and len(steps) == 1:
                self._latest_jacobian = estimate
                return estimate
            point = point if moved.f[0] == inf or self._skipped.contains(moved) else moved
        each = [jacobian(without_stand_ins(box), point, self.free, step) for step in steps]
        self._latest_jacobian = each[0] if len(each) == 1 else (each[0] + each[1]) / 2
        return self._latest_jacobian

    def _scale_rows(self, initial_step: float, deviations: Floats | float) -> None:
        """Choose which value each row holds, with each h twice, and its scale and shift.

        SLSQP's first step is as long as the gradient of f, so f's scale sets that step.
        """
        settings, g_count, h_count = self._settings, self.start.inequalities, self.start.h.size
        count = 1 + g_count + h_count
        self.rows = np.concatenate([np.arange(count), np.arange(1 + g_count, count)])
        with np.errstate(over="ignore"):
            lengths = np.linalg.norm(self.first_jacobian, axis=1)[self.rows]
        is_flat = lengths < 1e-150  # such a constraint may be 0 all over, and allow no margin
        lengths[is_flat | (lengths == inf)] = 1.0
        self._scale = np.repeat([initial_step, 1, -1], [1, g_count + h_count, h_count]) / lengths

        noise = (deviations + np.zeros(count))[self.rows] / lengths
        self.f_noise = noise[0]
        tolerance = np.repeat([0, self.box.tolerance], [1 + g_count, 2 * h_count]) / lengths
        room = np.where(tolerance > 0, tolerance, inf)
        for_rounding = np.minimum(self.margin, room / settings.tolerance_over_margin) * ~is_flat
        for_noise = np.minimum(settings.noise_margin * noise, settings.noise_margin_share * room)
        self._shift = np.maximum(for_rounding, for_noise) - tolerance
        self._shift[0] = -self.start.f[0] * self._scale[0]

    def _fix_equalities_at_edge(self) -> None:
        """Replace each pair of inequalities by an equality at the edge of the tolerance that its
        Lagrange multiplier favours, which is far cheaper. The equalities must be independent."""
        settings = self._settings
        gradients = self.jacobian(self.start)
        h_count = self.start.h.size
        end = len(self.first_jacobian)
        equalities = slice(end - h_count, end)
        if np.linalg.matrix_rank(gradients[equalities], settings.equality_rank_tolerance) < h_count:
            return
        lower, upper = self._bounds
        distance = np.minimum(self.first_u - lower, upper - self.first_u)
        g = self.values(self.start)[1 : equalities.start]
        active = [*(1 + np.flatnonzero(g > -settings.active_tolerance)), *range(end - h_count, end)]
        gradients = gradients[:, distance > settings.active_tolerance]
        multipliers = np.linalg.lstsq(gradients[active].T, -gradients[0])[0][-h_count:]
        self._shift[equalities] *= np.sign(multipliers) * self.is_near_feasible(self.start)
        self.fixed_equalities = h_count
        self.rows, self._scale, self._shift = self.rows[:end], self._scale[:end], self._shift[:end]
