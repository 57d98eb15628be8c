"""A Gaussian process for one function, whose prior is a Taylor series around a centre.

The change from the centre after a step s is a sum of monomials with random coefficients, plus terms
of the third and fourth order in all the variables together, a remainder and noise. Their variances
are learned from the points, so a function that is linear, separable or free of some variable is
soon known as such. A far point has a large variance, so it hardly disturbs the fit at the centre.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from coea_cli._helpers.array_types import Floats, Indices
from coea_cli.algorithms.de_sqp.scipy_routines import lapack
from coea_cli.algorithms.de_sqp.settings import Settings

# The parts of the variance. The first five are kinds of monomials.
LINEAR, SQUARE, PRODUCT, CUBE, FOURTH_POWER, THIRD_ORDER, FOURTH_ORDER, REMAINDER, NOISE = range(9)
JITTER = 1e-12  # of each point's variance, so that the covariance can be factorised
ROUNDING = 4e-16
LEAST_VARIANCE, MOST_VARIANCE = 1e-100, 1e100


class Monomials:
    """Each variable, its square, each product of two, each cube and each fourth power."""

    def __init__(self, n: int) -> None:
        self.pairs = i, j = np.triu_indices(n, 1)
        self.kinds: Indices = np.repeat(np.arange(THIRD_ORDER), [n, n, len(i), n, n])
        each = np.eye(n)
        self.has_variable = np.vstack([each, each, each[i] + each[j], each, each])

    def at(self, steps: Floats) -> Floats:
        """A row per step."""
        i, j = self.pairs
        squares = steps * steps
        return np.hstack([steps, squares, steps[:, i] * steps[:, j], squares * steps, squares**2])


monomials_of = cache(Monomials)


class Posterior(NamedTuple):
    """The mean is offset + coefficients @ monomials + third @ t^3 + fourth @ t^4, where t is
    directions @ s."""

    offset: float
    coefficients: Floats
    directions: Floats
    third: Floats
    fourth: Floats


class GaussianProcess:
    """It keeps its variances from one fit to the next, and improves them a little in each."""

    def __init__(self, n: int, settings: Settings) -> None:
        self.noise = 0.0  # a standard deviation; while it is 0, the function is taken to be exact
        self._settings = settings
        self._monomials = monomials_of(n)
        self._unit = 0.0  # of the values, so that their squares neither overflow nor vanish
        # Until the points say more, each order matters as much as the last at a certain distance.
        a = settings.first_length_scale**-2
        of_monomials = 1, a, a / 3, a**2 / 4, a**3 / 16
        of_orders = a**2 / 10 / n, a**3 / 100 / n**2, a**4 / 1e3 / n**3
        self._variances = np.array([*of_monomials, *of_orders, 0])
        self._relevance = np.ones(n)  # of each variable; it multiplies the terms that have it
        self._own_factors = np.ones(len(self._monomials.kinds))

    def fit(self, steps: Floats, monomials: Floats, changes: Floats, at_centre: float) -> float:
        """To the changes after these steps. Returns the negative log likelihood.

        A change that is NaN, since a simulation was skipped, counts as one with a huge error.
        """
        is_known = ~np.isnan(changes)
        changes = np.where(is_known, changes, 0)
        if not self._unit:
            self._unit = float(np.abs(changes).max() / np.linalg.norm(steps, axis=1).max())
        unit = self._unit or 1.0
        self._variances[NOISE] = (self.noise / unit) ** 2
        self._steps, self._terms, y = steps, monomials, changes / unit
        rounding = ROUNDING / unit * (np.abs(changes) + abs(at_centre))
        errors = np.where(is_known, rounding**2 + LEAST_VARIANCE, MOST_VARIANCE)

        if self._unit:
            self._learn_variances(self._factorise(errors), y)
        self._factorise(errors)
        innovations = self._whitener @ y
        weights = unit * (innovations @ self._whitener)
        variances = self._variances
        self.noise = unit * float(np.sqrt(variances[NOISE]))
        self.posterior = Posterior(
            at_centre + variances[NOISE] * weights.sum(),
            self._term_variances * (weights @ monomials),
            steps * self._relevance,
            variances[THIRD_ORDER] * weights,
            variances[FOURTH_ORDER] * weights,
        )
        log_determinant = -np.log(self._whitener.diagonal() / unit).sum()
        return float(innovations @ innovations / 2 + log_determinant)

    def deviation(self, step: Floats, monomials: Floats) -> float:
        """The posterior standard deviation of the change after this step."""
        third, fourth, remainder = self._variances[THIRD_ORDER:NOISE]
        weighted = monomials * self._term_variances
        t = self.posterior.directions @ step
        explained = self._whitener @ (self._terms @ weighted + t**3 * (third + fourth * t))
        own = step**2 @ self._relevance
        prior = weighted @ monomials + own**3 * (third + own * (fourth + own * remainder))
        return self._unit * float(np.sqrt(max(prior - explained @ explained, 0)))

    def _factorise(self, errors: Floats) -> Floats:
        """Find the inverse Cholesky factor of the points' covariance. Returns the parts of that
        covariance from THIRD_ORDER on, each as a flat row and for a variance of 1."""
        monomials, count = self._monomials, len(errors)
        relevance = np.exp(monomials.has_variable @ np.log(self._relevance))
        self._term_variances = self._variances[monomials.kinds] * self._own_factors * relevance

        diagonal = slice(None, None, count + 1)
        t = ((self._steps * self._relevance) @ self._steps.T).ravel()
        parts = np.zeros((4, count * count))
        parts[0] = t * t * t
        parts[1] = parts[0] * t
        parts[2, diagonal] = t[diagonal] ** 5
        parts[3] = 1  # every change has the noise of the centre, and its own
        parts[3, diagonal] = 2
        covariance = ((self._terms * self._term_variances) @ self._terms.T).ravel()
        covariance += self._variances[THIRD_ORDER:] @ parts
        covariance[diagonal] += JITTER * covariance[diagonal] + errors

        factor, has_failed = lapack().dpotrf(covariance.reshape(count, count).T, lower=True)
        if has_failed:
            factor = np.diag(np.sqrt(covariance[diagonal]))
        self._whitener: Floats = lapack().dtrtri(factor, lower=True, overwrite_c=True)[0]
        return parts

    def _learn_variances(self, parts: Floats, y: Floats) -> None:
        """One step of MacKay's (1992) fixed-point iteration towards the greatest likelihood.

        A variance is multiplied by its part's squared size in the fit, over the number of degrees
        of freedom that the points give that part.
        """
        settings, monomials = self._settings, self._monomials
        whitener, old = self._whitener, self._variances
        weights = (whitener @ y) @ whitener
        whitened = whitener @ self._terms
        sizes = self._term_variances * (weights @ self._terms) ** 2
        freedom = self._term_variances * np.einsum("ij,ij->j", whitened, whitened)

        def by_part(of_terms: Floats, matrix: Floats) -> Floats:
            of_kinds = np.bincount(monomials.kinds, of_terms, THIRD_ORDER)
            return np.concatenate([of_kinds, old[THIRD_ORDER:] * (parts @ matrix.ravel())])

        part_sizes = np.maximum(by_part(sizes, weights[:, None] * weights), 0)
        part_freedom = np.maximum(by_part(freedom, whitener.T @ whitener), 1e-30)
        most = settings.largest_variance_change
        change = _within((part_sizes + settings.least_freedom) / part_freedom, 1 / most, most)
        self._variances = _within(old * change, LEAST_VARIANCE, MOST_VARIANCE) * (old > 0)
        if not settings.learn_relevance:
            return

        # The factors have a prior that holds them near 1, with the weight of so many observations.
        sizes /= change[monomials.kinds]
        prior, has, before = settings.relevance_prior, monomials.has_variable, self._relevance
        wanted = (prior + before * (sizes @ has)) / (prior + freedom @ has)
        self._relevance = _within(_within(wanted, before / 3, before * 2), 1e-4, 1e4)
        sizes *= np.exp(has @ np.log(before / self._relevance))
        prior = settings.monomial_prior
        wanted = (prior + self._own_factors * sizes) / (prior + freedom)
        self._own_factors = _within(wanted, 1e-6, 1e6)


def _within(values: Floats, least: Floats | float, most: Floats | float) -> Floats:
    """Quicker than numpy's clip, and NaN becomes the least."""
    return np.fmin(np.fmax(values, least), most)
