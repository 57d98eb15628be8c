"""A local search that pays one evaluation for a step: it goes to the best point that surrogates of
f and of the constraints predict within a trust region."""

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms.de_sqp.hidden_constraints import allowed_steps
from coea_cli.algorithms.de_sqp.portfolio import improves
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.algorithms.de_sqp.skipped_simulation_region import are_skipped, without_stand_ins
from coea_cli.algorithms.de_sqp.surrogate_coordinates import Coordinates
from coea_cli.algorithms.de_sqp.surrogate_fitting import SurrogateFitter
from coea_cli.algorithms.de_sqp.trust_region_subproblem import Step, Subproblem
from coea_cli.search.population import Population
from coea_cli.search.run import Run


class TrustRegion:
    """It keeps what it has learned about the functions from one search to the next."""

    def __init__(
        self, run: Run, coordinates: Coordinates, start: Population, settings: Settings
    ) -> None:
        self.centre = start
        self.fitter = SurrogateFitter(coordinates.log_spans, len(start.values) - 1, settings)
        self._run = without_stand_ins(run)
        self._coordinates = coordinates
        self._settings = settings
        self._must_probe_noise = settings.model_noise
        self._radius = settings.first_radius
        self._poor_steps = 0  # in a row

    def evaluate(self, u: Floats) -> Population:
        return self._run.evaluate(self._coordinates.points(u))

    def subproblem(self, centre: Population, radius: float) -> Subproblem | None:
        """With surrogates that are fitted afresh, if there are points for that."""
        run, coordinates, settings = self._run, self._coordinates, self._settings
        points = run.archive()
        origin = coordinates.of(centre.x[0])
        steps = coordinates.of(points.x) - origin
        models = self.fitter.fit(centre, steps, points, radius)
        if models is None:
            return None
        has_failed = (points.f == np.inf) & ~are_skipped(run, points)
        allowed = allowed_steps(steps, has_failed, coordinates.bounds - origin, settings)
        return Subproblem(models, coordinates, centre, allowed, radius, run.tolerance, settings)

    def search(self, start: Population, last_evaluation: int, rival: Population | None) -> bool:
        """Move the `centre` from `start`, at most until the run has used so many evaluations.

        Returns False if it gives up since it cannot beat `rival`.
        """
        run, settings = self._run, self._settings
        self.centre = start
        self._radius = settings.first_radius
        self._poor_steps = 0
        while (
            run.budget - run.remaining < last_evaluation
            and self._radius > settings.least_radius
            and self._poor_steps <= settings.most_poor_steps * (self._coordinates.count + 1)
            and (subproblem := self.subproblem(self.centre, self._radius))
        ):
            step = subproblem.step_from_centre()
            if not subproblem.predicted_reduction(step) > settings.least_reduction / self._radius:
                if self._radius <= settings.final_radius:
                    return not (rival and self._is_hopeless(subproblem, step, rival))
                self._radius /= 4  # which also scales the subproblem better
            elif rival and self._is_hopeless(subproblem, step, rival):
                return False
            elif not self._try(subproblem, step):
                self._probe_noise()
        return True

    def _try(self, subproblem: Subproblem, step: Step) -> bool:
        """Evaluate the step, and update the centre and the radius. Returns whether it went well."""
        settings = self._settings
        point = self.evaluate(subproblem.origin + step.vector)
        self._poor_steps += 1
        if point.f[0] == np.inf:
            self._radius *= settings.radius_decay_if_undefined
            return False

        # Noise alone must not shrink the region (Sun and Nocedal 2023).
        noise = settings.noise_margin * subproblem.noise_in_merit(step)
        actual = subproblem.actual_reduction(step, point)
        ratio = (actual + noise) / (subproblem.predicted_reduction(step) + noise)
        if ratio > 0:
            self.centre = point
        if not ratio > settings.poor_ratio:
            self._radius /= 2 if step.length > self._radius / 4 else 4
            return False
        if actual > noise:
            self._poor_steps = 0
        wanted = step.length * (2 if ratio > settings.good_ratio else 1)
        self._radius = min(
            max(settings.radius_decay * self._radius, wanted), settings.largest_radius
        )
        return True

    def _probe_noise(self) -> None:
        """Once, take a tiny step, by which the fitter can tell whether noise is to blame."""
        settings = self._settings
        self._must_probe_noise &= not self.fitter.is_noisy
        if self._must_probe_noise and self._radius < settings.noise_probe_radius:
            self._must_probe_noise = False
            origin = self._coordinates.of(self.centre.x[0])
            self.evaluate(origin + settings.noise_probe_step * np.where(origin < 0.5, 1, -1))

    def _is_hopeless(self, subproblem: Subproblem, step: Step, rival: Population) -> bool:
        """Whether the search is nearing the rival, or an optimum that is worse."""
        settings, at_centre = self._settings, subproblem.models.at_centre
        is_ahead = improves(self.centre.rank_key, rival.rank_key, settings.significant_improvement)
        if is_ahead or not settings.stop_hopeless_restarts:
            return False
        if subproblem.distance_to(rival) < settings.same_basin_distance:
            return True
        is_inside = step.length < settings.inside_region * self._radius
        violation = subproblem.scaled(at_centre)[1:].max(initial=0)
        gap = (at_centre[0] - rival.f[0]) / subproblem.sizes[0]
        return bool(
            rival.feasible[0]
            and is_inside
            and violation < settings.hopeless_restart_violation
            and gap > settings.hopeless_restart_gap * subproblem.predicted_reduction(step)
        )
