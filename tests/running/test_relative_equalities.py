"""Measuring the sizes of equalities. tests/problems/test_models.py has their effect on results."""

import numpy as np
import pytest

from coea_cli import algorithm, minimize, problem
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


@pytest.mark.parametrize("edge", [3, 3.0001, 2.9999])
def test_a_jump_does_not_widen_the_tolerance(edge):
    for side in (np.less, np.greater):
        _, tolerance, _ = measured(lambda x, is_out=side: np.where(is_out(x[0], edge), 1e20, 1), 2)
        assert tolerance <= 1e-4


def test_a_model_that_returns_a_huge_value_where_it_fails():
    def model(x):
        fails = x[0] < 3
        f, h = np.where(fails, 1e20, [x[0] + 2 * x[1], x[0] * x[1] - 2])
        return f, [3 - x[0]], [h]

    task = problem([(0, 5)] * 2, vectorized=True, start=[4, 4])(model)
    best = minimize(task, evaluations=400).best
    assert best.feasible and best.f == pytest.approx(3 + 4 / 3, rel=1e-6)


@pytest.mark.parametrize(("passed", "budget"), [([], 4), ([], 10), ([36.0] * 12, 30)])
def test_a_wide_tolerance_needs_a_measurement_near_the_best_point(passed, budget):
    """h at 35 is within the tolerance of 55. The least budget leaves nothing to measure again."""

    @algorithm
    def descent(run):
        for x in [55.0, *passed, 35.0]:
            run.evaluate([x])

    task = problem([(0, 60)], vectorized=True)(lambda x: (x[0], [], [np.exp(x[0]) - 2]))
    plan = plan_in_memory(task, descent, 0, {"evaluations": budget}, {})
    driver = plan._replace(has_relative_equalities=True).driver()
    driver.search()
    best = driver.record().best
    assert best.x[0] == pytest.approx(35, rel=0.01) and not best.feasible
