"""A local search beside a region in which the problem skips its simulation.

There only the cheap constraints, `run.skip_constraints`, have true values. SQP steps outside a
curved constraint all the time, so each such point is moved back in by Newton steps on those
constraints. Steps and Jacobians are in widths of the box.
"""

from copy import copy

import numpy as np

from coea_cli._helpers.array_types import Flags, Floats, Indices
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.operators.finite_differences import STEP, jacobian
from coea_cli.search.population import Population
from coea_cli.search.run import Run


def are_skipped(run: Run, points: Population) -> Flags:
    return np.asarray((points.g[:, run.skip_constraints] > 0).any(axis=1))


def without_stand_ins(box: Run) -> Run:
    """The same run, in which a skipped point is undefined, since differences need true values."""
    if not box.skip_constraints.size:
        return box

    def evaluate_columns(columns: Floats) -> Population:
        points = box.evaluate_columns(columns)
        skipped = are_skipped(box, points)
        points.f[skipped] = points.violation[skipped] = np.inf
        return points

    view = copy(box)
    view.evaluate_columns = evaluate_columns
    return view


class SkippedRegion:
    def __init__(self, box: Run, free: Indices, settings: Settings) -> None:
        self._box = box
        self._free = free
        self._settings = settings
        self._width = (box.upper - box.lower)[free]

    def contains(self, point: Population) -> bool:
        return bool(self._box.skip_constraints.size and are_skipped(self._box, point)[0])

    def jacobian_at(self, point: Population, step: float = STEP) -> Floats:
        """A Jacobian of which only the rows of the skip constraints can be trusted."""
        return jacobian(self._box, point, self._free, step)

    def escape(self, point: Population) -> Population:
        """From a point that may be deep in the region to one outside, or as near as it gets."""
        for _ in range(self._settings.escape_jacobians):
            if not self.contains(point) or point.f[0] == np.inf:
                break
            nearer = self.restore(point, self.jacobian_at(point))
            if not self._excess(nearer) < self._excess(point):
                break
            point = nearer
        return point

    def restore(self, point: Population, estimate: Floats, step: float = 0.0) -> Population:
        """Try to leave the region, so far that differences of this `step` stay out of it as well.

        `estimate` is a Jacobian from nearby. Each try aims further beyond the edge, to allow for
        the constraints' curvature.
        """
        rows = self._box.skip_constraints
        gradients = estimate[1 + rows]
        room = abs(step) * np.abs(gradients).max(axis=1)
        overshoot = self._settings.first_overshoot
        for _ in range(self._settings.restoration_steps):
            excess = point.g[0, rows] + room
            if not (excess > 0).any() or not np.isfinite(excess).all():
                break
            wanted = -excess - overshoot * np.maximum(excess, 0) - room - self._rounding(gradients)
            x = point.columns.copy()
            x[self._free, 0] += self._width * self._shortest_step(point, gradients, wanted)
            moved = self._box.evaluate_columns(x)
            if not self._excess(moved, room) < self._excess(point, room):
                break
            point = moved
            overshoot *= 2
        return point

    def _rounding(self, gradients: Floats) -> Floats:
        return np.asarray(self._settings.polishing_margin * np.linalg.norm(gradients, axis=1))

    def _excess(self, point: Population, room: Floats | float = 0.0) -> float:
        return float(np.maximum(point.g[0, self._box.skip_constraints] + room, 0).sum())

    def _shortest_step(self, point: Population, gradients: Floats, wanted: Floats) -> Floats:
        """Within the bounds, with gradients @ step <= wanted as nearly as an active set finds."""
        x = point.x[0, self._free]
        lowest, highest = ((limit[self._free] - x) / self._width for limit in self._box.limits)
        step = np.zeros(len(x))
        is_active = wanted < 0
        is_movable = np.ones(len(x), bool)
        while is_movable.any():
            fixed = gradients[is_active][:, ~is_movable] @ step[~is_movable]
            matrix = gradients[is_active][:, is_movable]
            step[is_movable] = np.linalg.lstsq(matrix, wanted[is_active] - fixed)[0]
            is_outside = (step < lowest) | (step > highest)
            step = np.clip(step, lowest, highest)
            is_newly_broken = ~is_active & (gradients @ step > wanted)
            if not (is_outside.any() or is_newly_broken.any()):
                break
            is_movable &= ~is_outside
            is_active |= is_newly_broken
        return step
