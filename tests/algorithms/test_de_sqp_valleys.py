"""de-sqp in a narrow, wavy valley that a constraint cuts."""

import numpy as np
import pytest

from coea_cli import minimize, problem
from coea_cli.algorithms.de_sqp import solver
from coea_cli.algorithms.de_sqp.adaptive_lagrangian import lagrangian_and_update
from coea_cli.algorithms.de_sqp.settings import Settings

N = 7


def valley(is_rotated, target):
    """A convex quadratic and a plane, seen through a monotone warp. The least f is 0."""
    rng = np.random.default_rng(0)
    turn = np.linalg.qr(rng.normal(size=(N, N)))[0] if is_rotated else np.eye(N)
    curvature = turn.T @ np.diag(np.logspace(-3, 3, N)) @ turn
    slope = curvature @ rng.uniform(-2, 2, N)

    def formula(x):
        d = x - np.linspace(-2, 3, N)[:, None]
        z = d * (1 + 0.09 * np.sin(9 * np.log(np.abs(d) + 1e-300)))
        f = (z * (curvature @ z)).sum(axis=0) + 2 * slope @ z
        return f * 1e-4 / target, [-slope @ z]  # a success is within 1e-4

    return problem([(-5, 5)] * N, vectorized=True, best_known=0)(formula)


@pytest.mark.parametrize(
    ("is_rotated", "target", "other_rule"),
    [(False, 1e-6, "search_on_active_set"), (True, 1e-3, "use_augmented_lagrangian")],
)
def test_each_of_two_rules_follows_the_valley(is_rotated, target, other_rule, monkeypatch):
    monkeypatch.setattr(solver, "SETTINGS", Settings(**{other_rule: False}))
    assert minimize(valley(is_rotated, target), evaluations=60_000, stop_at_target=True).success_at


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
