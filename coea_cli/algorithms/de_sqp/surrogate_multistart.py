"""The beginning of a run: searches on surrogates, one after another. SQP goes on from where each
ends, since its differences prove an optimum and the surrogates only suggest one."""

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms.de_sqp.local_search import LocalSearch
from coea_cli.algorithms.de_sqp.portfolio import has_small_budget
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.algorithms.de_sqp.surrogate_coordinates import Coordinates
from coea_cli.algorithms.de_sqp.surrogate_fitting import points_per_fit
from coea_cli.algorithms.de_sqp.trust_region import TrustRegion
from coea_cli.search.population import Population
from coea_cli.search.run import Run


def surrogate_budget(start: Population, run: Run, settings: Settings) -> int:
    """The evaluations after which the surrogates are given up, which may be 0.

    A step takes as long as a thousand evaluations of a cheap formula. Its time comes from a model
    and not from a measurement, since a run must not depend on the clock.
    """
    n = int(np.count_nonzero(run.upper > run.lower))
    functions = 1 + start.h.size + min(start.inequalities, settings.most_modelled_inequalities)
    products = points_per_fit(n, settings) ** 2 * n * (n + 7) / 2  # in a covariance matrix
    per_step, per_function, per_product = settings.step_milliseconds
    milliseconds = per_step + functions * (per_function + per_product * products)
    if not settings.use_surrogates or milliseconds > settings.most_step_milliseconds:
        return 0
    most = settings.surrogate_evaluations[bool(run.steps.any())] * n
    if has_small_budget(run, settings):
        return most
    least, per_evaluation = settings.large_budget_milliseconds
    affordable = int(max(least, per_evaluation * run.budget) / milliseconds)
    return min(most, affordable) if affordable >= settings.least_surrogate_evaluations * n else 0


class SurrogateMultistart:
    def __init__(self, local: LocalSearch, start: Population, budget: int) -> None:
        self._local = local
        self._run = run = local.run
        self._settings = settings = local.settings
        self._start = start
        self._budget = budget
        boxes, x = local.boxes, start.x[0]
        box = boxes.near(x, settings.start_box_radius) if run.start else boxes.around(x)
        self._coordinates = Coordinates(box, boxes, settings)
        self._region = TrustRegion(run, self._coordinates, start, settings)

    def search(self) -> None:
        """A large budget tells of a cheap function, which is worth only one such search."""
        run = self._run
        restarts = has_small_budget(run, self._settings)
        self._search_from(self._start, rival=None)
        while restarts and run.budget - run.remaining < self._budget:
            rival = run.best
            with np.errstate(all="ignore"):
                x = self._next_start()
            self._search_from(run.evaluate(x), rival)

    def _search_from(self, start: Population, rival: Population | None) -> None:
        local, region = self._local, self._region
        if start.f[0] < np.inf and not local.is_skipped(start):
            with np.errstate(all="ignore"):
                self._span_all_directions(start)
                is_promising = region.search(start, self._budget, rival)
            if not is_promising or region.fitter.is_noisy:
                return
            start = region.centre
        local.search(start, self._settings.short_step, rival)

    def _span_all_directions(self, start: Population) -> None:
        """Take a step along each axis, unless the run's points and the known ones suffice."""
        coordinates, radius = self._coordinates, self._settings.first_radius
        points = self._run.archive()
        origin = coordinates.of(start.x[0])
        steps = coordinates.of(points.x[points.f < np.inf]) - origin
        if len(steps) and np.linalg.matrix_rank(steps, radius / 10) == coordinates.count:
            return
        lengths = np.maximum(coordinates.grid_steps(start.x[0]), radius)
        self._region.evaluate(origin + np.diag(np.where(origin < 0.5, lengths, -lengths)))

    def _next_start(self) -> Floats:
        """An unexplored point that the surrogates expect to be the best yet, or a random one."""
        run, coordinates, settings = self._run, self._coordinates, self._settings
        box = self._local.boxes.random()
        sides = coordinates.of(box.bounds.T)
        chosen = run.rng.uniform(sides[0], sides[1], coordinates.count)
        if not settings.restart_on_surrogates or run.best.f[0] == np.inf:
            return coordinates.points(chosen)
        if subproblem := self._region.subproblem(run.best, settings.largest_radius):
            bounds = sides - subproblem.origin
            explored = coordinates.of(run.archive().x) - subproblem.origin
            least_merit = 0.0
            for _ in range(settings.restart_candidates):
                step = subproblem.solve(bounds, run.rng.uniform(bounds[0], bounds[1], len(chosen)))
                merit = subproblem.merit(step.values, settings.violation_weights[1])
                distance = np.abs(explored - step.vector).max(axis=1).min()
                if merit < least_merit and distance > settings.least_restart_distance:
                    least_merit = merit
                    chosen = subproblem.origin + step.vector
        return coordinates.points(chosen)
