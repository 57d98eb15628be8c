"""The parts of de-sqp, on cases whose answers follow by hand."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from coea_cli.algorithms.de_sqp.adaptive_lagrangian import lagrangian_and_update
from coea_cli.algorithms.de_sqp.hidden_constraints import allowed_steps
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.algorithms.de_sqp.surrogate_fitting import SurrogateFitter
from coea_cli.search.population import Population


def fitted(formula, steps, log_spans=(0, 0, 0)):
    """Models of the formula's f and h around 0."""

    def points(x):
        return Population(x.T, np.array([*formula(x.T), np.zeros(len(x))]), 0)

    centre = points(np.zeros((1, 3)))
    fitter = SurrogateFitter(np.array(log_spans, float), len(centre.values) - 1, Settings())
    with np.errstate(all="ignore"):
        for _ in range(12):  # each fit improves the variances a little
            models = fitter.fit(centre, steps, points(steps), 1.0)
    return models, fitter


def test_a_sparse_quadratic_is_known_from_fewer_points_than_a_quadratic_has_coefficients():
    steps = np.random.default_rng(0).uniform(-0.5, 0.5, (8, 3))
    models, _ = fitted(lambda x: [7 + x[0] - 2 * x[1] + 3 * x[0] ** 2, x[2] - 4], steps)
    assert models.gradients == pytest.approx(np.array([[1, -2, 0], [0, 0, 1]]), abs=1e-3)
    assert models.values(np.array([1.0, 1, 1])) == pytest.approx([9, -3], abs=1e-2)


@pytest.mark.parametrize("seed", range(3))
def test_the_models_interpolate_and_their_jacobian_is_that_of_their_values(seed):
    def formula(x):
        return [np.exp([1, 2, -1] @ x), np.sin(x[0] * 3)]

    rng = np.random.default_rng(seed)
    steps, elsewhere = rng.uniform(-0.2, 0.2, (14, 3)), rng.uniform(-0.2, 0.2, 3)
    models, _ = fitted(formula, steps, log_spans=(2, 0, 1))
    nearest = steps[np.linalg.norm(steps, axis=1).argmin()]
    assert models.values(nearest) == pytest.approx(formula(nearest), abs=1e-4)
    assert (models.deviations(nearest) < models.deviations(5 * elsewhere)).all()
    by_differences = approx_fprime(elsewhere, models.values, 1e-7)
    assert models.jacobian(elsewhere) == pytest.approx(by_differences, abs=1e-5)


@pytest.mark.parametrize("noise", [0, 0.01])
def test_a_tiny_step_tells_whether_there_is_noise(noise):
    rng = np.random.default_rng(0)
    steps = np.vstack([rng.uniform(-0.5, 0.5, (13, 3)), np.full(3, 1e-6)])
    models, fitter = fitted(lambda x: [x.sum(axis=0) + noise * np.sin(1e8 * x[0] + 1)], steps)
    assert fitter.is_noisy == (noise > 0)
    assert noise / 5 <= models.noise[0] <= 2 * noise


def test_steps_keep_from_a_failing_bound_and_from_the_other_failures():
    steps = np.array([[0, 0], [0, 0.2], [0, -0.2], [0.5, 0.1], [0.5, -0.1], [0.1, -1]])
    has_failed = np.arange(6) >= 3
    allowed = allowed_steps(steps, has_failed, np.array([[-1.0, -1], [1, 1]]), Settings())
    assert allowed.bounds.tolist() == [[-1, -0.9], [1, 1]]
    assert allowed.planes == pytest.approx(np.array([[1, 0, 0.3 * 0.5]]))


def test_the_multipliers_converge_beside_undefined_points():
    """The least of x**2 with 3 - x <= 0 has the multiplier 6, and x - 9 <= 0 is not active."""
    rng = np.random.default_rng(0)
    centre, multipliers = 5.0, np.zeros(2)
    for generation in range(400):
        x = centre + 0.98**generation * rng.normal(size=20)
        values = np.array([x**2, 3 - x, x - 9, 0 * x])
        values[:, -1] = np.inf, np.nan, np.nan, np.inf
        centre = x[np.argsort(lagrangian_and_update(values, multipliers, 0.3, 0.3))[:6]].mean()
    assert centre == pytest.approx(3, abs=0.01)
    assert multipliers == pytest.approx([6, 0], abs=0.01)
