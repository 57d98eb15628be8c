"""The run's earlier points, to which de-sqp fits its models."""

import math

import numpy as np
import pytest

from coea_cli import problem
from coea_cli.importing.earlier_evaluations import read_known
from coea_cli.problems.python_evaluation import PlainBatch
from coea_cli.running.in_memory_run import plan_in_memory
from coea_cli.running.warm_start import KnownStart
from coea_cli.search.archive import CAPACITY


def solved(subject, evaluations, algorithm="de-sqp", known=None):
    plan = plan_in_memory(subject, algorithm, 0, {"evaluations": evaluations}, {})
    is_own = not plan.problem.is_built_in
    driver = plan.driver(PlainBatch(plan.problem) if is_own else None, is_solve=is_own)
    if known:
        KnownStart(driver, read_known(known, plan.problem))
    driver.search()
    return driver


def test_it_has_each_call_once_and_judges_it_by_the_present_weights():
    calls = []

    @problem([(0, 1)] * 2, start=[0.9, 0.8], maximize=True)
    def small(x):
        calls.append(x.tolist())
        return -x @ x, [], [1e-6 * (x.sum() - 1)]

    driver = solved(small, 80)
    points = driver.run.archive()
    assert points.x.tolist() == calls
    assert points.f == pytest.approx((points.x**2).sum(axis=1))
    assert (points.h == 1e-6 * (points.x.sum(axis=1)[:, None] - 1) * driver.evaluator.weights).all()
    assert not points.feasible[0] and points.best().rank_key == driver.run.best.rank_key


def test_skipped_simulations_have_no_stand_ins():
    @problem([(0, 1)] * 3, start=[1, 1, 1])
    def skips(x):
        if x[0] == 1:
            return math.nan
        excess = x.sum() - 1
        return math.nan if excess > 0 else -x.prod(), [excess]

    driver = solved(skips, 400)
    points = driver.run.archive()
    assert driver.run.skip_constraints.size and [1, 1, 1] not in points.x.tolist()
    points = points.take(points.x[:, 0] < 1)
    assert points.g[:, 0] == pytest.approx(points.x.sum(axis=1) - 1)
    assert (np.isinf(points.f) == (points.g[:, 0] > 0)).all()


@pytest.mark.parametrize(("offset", "is_trusted"), [(0, True), (1, False)])
def test_known_designs_are_in_it_if_their_values_hold(tmp_path, offset, is_trusted):
    known = tmp_path / "known.csv"
    known.write_text("x1,f\n" + "".join(f"{x},{x * x + offset}\n" for x in (1, 2, 3)))
    points = solved(problem([(-4, 4)])(lambda x: x[0] ** 2), 3, known=known).run.archive()
    assert len(points) == 3 + 2 * is_trusted
    assert points.f == pytest.approx(points.x[:, 0] ** 2)


def test_it_stops_growing_and_other_algorithms_have_none():
    assert len(solved("g06", CAPACITY + 500).run.archive()) == CAPACITY
    assert not len(solved("g06", 200, "de").run.archive())
