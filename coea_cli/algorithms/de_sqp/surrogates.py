"""The fitted models of f and of the constraints, in arrays that evaluate all at once."""

import numpy as np

from coea_cli._helpers.array_types import Floats, Indices
from coea_cli.algorithms.de_sqp.gaussian_process import GaussianProcess, monomials_of


def without_logarithms(steps: Floats, log_spans: Floats) -> Floats:
    """A step in the variables themselves, scaled so that short steps keep their length."""
    return np.asarray(np.expm1(log_spans * steps) / log_spans)


class Surrogates:
    """`functions` are rows of a population's values. Each has a process and a row of spans."""

    def __init__(
        self, functions: Indices, processes: list[GaussianProcess], log_spans: Floats
    ) -> None:
        self.functions = functions
        self.noise = np.array([process.noise for process in processes])
        self._processes = processes
        self._log_spans = log_spans
        self.at_centre, coefficients, self._directions, self._third, self._fourth = (
            np.array(part) for part in zip(*(each.posterior for each in processes), strict=True)
        )
        n = log_spans.shape[1]
        self._monomials = monomials_of(n)
        self.gradients, squares, products, self._cubes, self._fourth_powers = np.split(
            coefficients, [n, 2 * n, -2 * n, -n], axis=1
        )
        i, j = self._monomials.pairs
        self.hessians = 2 * squares[:, None] * np.eye(n)
        self.hessians[:, i, j] = self.hessians[:, j, i] = products

    def values(self, step: Floats) -> Floats:
        s, curved, t = self._terms(step)
        slopes = self.gradients + curved / 2 + (self._cubes + self._fourth_powers * s) * s * s
        higher = np.vecdot(t * t * t, self._third + self._fourth * t)
        return np.asarray(self.at_centre + np.vecdot(slopes, s) + higher)

    def jacobian(self, step: Floats) -> Floats:
        s, curved, t = self._terms(step)
        slopes = self.gradients + curved + (3 * self._cubes + 4 * self._fourth_powers * s) * s * s
        higher = (t * t * (3 * self._third + 4 * self._fourth * t))[:, None] @ self._directions
        return np.asarray((slopes + higher[:, 0]) * (1 + self._log_spans * s))

    def deviations(self, step: Floats) -> Floats:
        """How uncertain each model is of the change after this step."""
        steps = without_logarithms(step, self._log_spans)
        each = zip(self._processes, steps, self._monomials.at(steps), strict=True)
        return np.array([process.deviation(s, monomials) for process, s, monomials in each])

    def _terms(self, step: Floats) -> tuple[Floats, Floats, Floats]:
        s = without_logarithms(step, self._log_spans)
        column = s[:, :, None]
        return s, (self.hessians @ column)[:, :, 0], (self._directions @ column)[:, :, 0]
