"""Measuring the sizes of equalities. tests/problems/test_models.py has their effect on results."""

import numpy as np
import pytest

from coea_cli import algorithm, problem
from coea_cli.running.in_memory_run import plan_in_memory


def measured(equality, n, value=3.0):
    """The evaluations, the tolerance and the algorithm's point after it has asked for just one."""
    points = []

    @algorithm
    def one_point(run):
        points.append(None)
        points[-1] = run.evaluate(np.full(n, value))

    task = problem([(0, 10)] * n, vectorized=True)(lambda x: (x[0], [], [equality(x)]))
    driver = plan_in_memory(task, one_point, 0, {}, {})._replace(has_relative_equalities=True)
    driver = driver.driver()
    driver.search()
    record = driver.record()
    (point,) = points  # it has not started over
    return record.evaluations, record.equality_tolerances[0], point


@pytest.mark.parametrize("n", [2, 40])
def test_a_measurement_takes_two_evaluations_and_no_restart(n):
    evaluations, tolerance, point = measured(lambda x: 1e-8 * (x.sum(0) - 2.5 * n), n)
    assert evaluations == 3
    assert 0.2 < tolerance / (1e-9 * 3e-8 * n) < 2
    assert point.violation[0] == pytest.approx(1e-4 * (0.5e-8 * n / tolerance - 1))


def test_an_equality_whose_terms_all_vanish_at_the_start_has_a_size():
    _, tolerance, _ = measured(lambda x: 1e-8 * (x[0] - x[1]), 2, value=0.0)
    assert 0 < tolerance < 1e-9 * 1e-8


def test_few_digits_get_a_wider_tolerance():
    _, tolerance, _ = measured(lambda x: np.round(x[0] * x[1] - 8, 6), 2)
    assert 0.2 < tolerance / (1e-6 * 18) < 2
