"""Fitting models of f and of each constraint to the points that are nearest to a centre.

Where the coordinates are logarithmic, each function has one Gaussian process in them and one in the
variables themselves, and the likelier of the two is its model.
"""

import numpy as np

from coea_cli._helpers.array_types import Floats, Indices
from coea_cli.algorithms.de_sqp.gaussian_process import GaussianProcess, monomials_of
from coea_cli.algorithms.de_sqp.scipy_routines import pairwise_distances
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.algorithms.de_sqp.surrogates import Surrogates, without_logarithms
from coea_cli.search.population import Population


def points_per_fit(n: int, settings: Settings) -> int:
    """A few more than a quadratic has coefficients, up to a limit that keeps a fit quick."""
    wanted = (n + 1) * (n + 2) // 2 + settings.spare_points
    return min(wanted, max(settings.most_fitted_points, 3 * n))


class SurrogateFitter:
    def __init__(self, log_spans: Floats, functions: int, settings: Settings) -> None:
        n = len(log_spans)
        self.is_noisy = False
        self._settings = settings
        self._most_points = points_per_fit(n, settings)
        self._monomials = monomials_of(n)
        # With spans of nearly 0, `without_logarithms` leaves a step as it is.
        self._spans = np.outer([0, 1] if log_spans.any() else [0], log_spans) + 1e-30
        self._candidates = [
            {k: GaussianProcess(n, settings) for k in range(len(self._spans))}
            for _ in range(functions)
        ]

    def fit(
        self, centre: Population, steps: Floats, points: Population, radius: float
    ) -> Surrogates | None:
        """`steps` lead from the centre to the points. None if these tell nothing of f."""
        at_centre = centre.values[:-1, 0]
        changes = points.values[:-1] - at_centre[:, None]
        changes[~np.isfinite(changes)] = np.nan
        distances = np.linalg.norm(steps, axis=1)
        if self._settings.model_noise:
            self._detect_noise(changes, distances)
        nearest = self._nearest(steps, changes, distances)
        steps, changes, distances = steps[nearest], changes[:, nearest], distances[nearest]
        if np.isnan(changes[0]).all():
            return None

        functions = self._that_matter(centre, radius * _steepest(changes, distances))
        scaled = [without_logarithms(steps, spans) for spans in self._spans]
        monomials = [self._monomials.at(each) for each in scaled]
        chosen = [self._fit_one(k, scaled, monomials, changes[k], at_centre[k]) for k in functions]
        processes = [self._candidates[k][best] for k, best in zip(functions, chosen, strict=True)]
        return Surrogates(functions, processes, self._spans[chosen])

    def _that_matter(self, centre: Population, possible_changes: Floats) -> Indices:
        """f, the equalities, and the inequalities that are most broken or nearest to it."""
        settings = self._settings
        is_modelled = np.ones(len(possible_changes), bool)
        inequalities = slice(1, 1 + centre.inequalities)
        radii_away = -centre.g[0] / possible_changes[inequalities]
        places = np.argsort(np.argsort(radii_away, kind="stable"))
        is_modelled[inequalities] = radii_away <= settings.modelled_distance
        is_modelled[inequalities] &= places < settings.most_modelled_inequalities
        return np.flatnonzero(is_modelled)

    def _fit_one(
        self,
        function: int,
        steps: list[Floats],
        monomials: list[Floats],
        changes: Floats,
        at_centre: float,
    ) -> int:
        """Fit each of the function's candidates, and return which is the likeliest."""
        candidates = self._candidates[function]
        costs = {
            k: process.fit(steps[k], monomials[k], changes, at_centre)
            for k, process in candidates.items()
        }
        best = min(costs, key=costs.__getitem__)
        for k, cost in costs.items():
            if cost > costs[best] + self._settings.decisive_log_likelihood:
                del candidates[k]
        return best

    def _detect_noise(self, changes: Floats, distances: Floats) -> None:
        """A function is noisy if a tiny step changes it far more steeply than any long one."""
        settings = self._settings
        is_tiny = (distances > 0) & (distances < settings.tiny_step)
        if not is_tiny.any():
            return
        is_long = distances > settings.final_radius
        usual = _steepest(changes[:, is_long], distances[is_long])
        close_by = _steepest(changes[:, is_tiny], distances[is_tiny])
        for function in np.flatnonzero((close_by > settings.noise_slope * usual) & (usual > 0)):
            self.is_noisy = True
            deviation = np.nanmean(np.abs(changes[function, is_tiny])) / np.sqrt(2)
            for process in self._candidates[function].values():
                process.noise = max(process.noise, deviation)

    def _nearest(self, steps: Floats, changes: Floats, distances: Floats) -> Indices:
        """Of points that nearly coincide, as those of finite differences do, one stands for all,
        unless they tell of the noise."""
        settings = self._settings
        is_useful = distances > (0 if self.is_noisy else settings.least_radius)
        is_useful &= ~np.isnan(changes).all(axis=0)
        order = np.argsort(distances, kind="stable")
        order = order[is_useful[order]][: 4 * self._most_points]
        if not self.is_noisy:
            is_close = pairwise_distances(steps[order]) < settings.least_spacing * distances[order]
            order = order[~np.triu(is_close, 1).any(axis=0)]
        return order[: self._most_points]


def _steepest(changes: Floats, distances: Floats) -> Floats:
    """Each function's steepest slope from the centre to a point, or 0."""
    return np.asarray(np.fmax.reduce(np.abs(changes) / distances, axis=1, initial=0))
