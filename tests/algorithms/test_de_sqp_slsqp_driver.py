"""The direct calls of SLSQP's compiled routine, against scipy's own `minimize`."""

import numpy as np
import pytest

from coea_cli.algorithms.de_sqp import slsqp_driver
from coea_cli.algorithms.de_sqp.slsqp_driver import NonlinearProgramme, slsqp


def visited(inequalities, equalities, iterations):
    """The points that SLSQP asks for on a seeded problem, and whether it converges."""
    rng = np.random.default_rng(10 * inequalities + equalities)
    linear, square = rng.normal(size=(2, 1 + inequalities + equalities, 6))
    square = np.abs(square)
    points = {}

    def values_at(u):
        points[u.tobytes()] = None
        return linear @ u + square @ u**2 - 1

    bounds = np.array([[-1, -np.inf, 0] * 2, [0.2, np.inf, np.inf] * 2])
    programme = NonlinearProgramme(
        values_at, lambda u: linear + 2 * square * u, bounds, inequalities, equalities
    )
    found = slsqp(programme, rng.normal(size=6), iterations, 1e-10)
    return list(points), found.has_converged, found.u.tolist(), found.multipliers.tolist()


@pytest.mark.skipif(not slsqp_driver.slsqp_routine(), reason="this scipy is not listed")
@pytest.mark.parametrize("iterations", [3, 100])
@pytest.mark.parametrize(("inequalities", "equalities"), [(0, 0), (9, 0), (0, 2), (3, 2)])
def test_both_ways_visit_the_same_points(inequalities, equalities, iterations, monkeypatch):
    points, has_converged, *solution = visited(inequalities, equalities, iterations)
    assert len(points) > 3
    assert has_converged == (iterations == 100)
    monkeypatch.setattr(slsqp_driver, "slsqp_routine", lambda: None)
    assert visited(inequalities, equalities, iterations) == (points, has_converged, *solution)
