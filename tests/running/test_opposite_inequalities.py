"""An equality that is written as two inequalities."""

import json
import zlib

import numpy as np
import pytest
from scipy.optimize import minimize as scipy_minimize

from coea_cli import minimize, problem, scipy_method
from coea_cli.search import merged_pairs

WEIGHTS = np.arange(1, 5)
ROWS, LEVELS = np.array([[1, 1, 1, 1], [0.3, -0.7, 0.1, 0]]), np.array([1, 0.05])


def cost(x):
    return WEIGHTS @ x**2


def least_cost(rows, levels):
    """By Lagrange's rule."""
    return levels @ np.linalg.solve(rows / WEIGHTS @ rows.T, levels)


ON_ONE, ON_BOTH = least_cost(ROWS[:1], LEVELS[:1]), least_cost(ROWS, LEVELS)


def off(x):
    return x.sum() - 1


def noise(x, size):
    return size * np.random.default_rng(zlib.crc32(x.tobytes())).normal(size=2)


def solved(g, h=lambda x: [], start=None, **options):
    """It is called point by point, which saves compiling it."""

    def batch(x):
        return tuple(np.array([part(point) for point in x.T]).T for part in (cost, g, h))

    task = problem([(0, 1)] * 4, vectorized=True, start=start)(batch)
    record = minimize(task, evaluations=300, **options)
    assert record.best.g == list(g(np.array(record.best.x)))
    limits = {name: limit for pair in record.inequality_pairs or [] for name, limit in pair.items()}
    broken = [f"g{i}" for i, value in enumerate(record.best.g, 1) if value > limits.get(f"g{i}", 0)]
    assert record.best.broken == broken
    return record


def names_of_pairs(record):
    return [" ".join(pair) for pair in record.inequality_pairs or []]


PAIRS = {
    "plain": (lambda x: [off(x), -off(x)], ["g1 g2"]),
    "apart, and a multiple": (lambda x: [-off(x), x[0] - 0.9, 1e3 * off(x)], ["g1 g3"]),
    "rounding": (lambda x: [x.sum() / 3 - 1 / 3, 0.7 + 0.2 + 0.1 - sum(x[::-1])], ["g1 g2"]),
    "few digits": (lambda x: np.round([3 * off(x), -off(x)], 6), ["g1 g2"]),
    "noise": (lambda x: np.add([off(x), -off(x)], noise(x, 1e-8)), ["g1 g2"]),
}


@pytest.mark.parametrize("start", [None, [0.25] * 4])
@pytest.mark.parametrize(("g", "names"), PAIRS.values(), ids=PAIRS)
def test_a_pair_is_one_equality(g, names, start):
    record = solved(g, start=start)
    assert record.best.feasible and record.best.f == pytest.approx(ON_ONE, rel=1e-4)
    assert names_of_pairs(record) == names and abs(off(np.array(record.best.x))) < 1e-5
    assert record.best.h == [] and record.equality_tolerances is None


def test_several_pairs_and_a_pair_beside_an_equality(monkeypatch):
    monkeypatch.setattr(merged_pairs, "MOST_POINTS", 100)
    record = solved(lambda x: np.vstack([ROWS, -ROWS]) @ x - np.append(LEVELS, -LEVELS))
    assert names_of_pairs(record) == ["g1 g3", "g2 g4"]
    assert record.best.feasible and record.best.f == pytest.approx(ON_BOTH, rel=1e-6)
    record = solved(lambda x: [off(x), -off(x)], lambda x: [ROWS[1] @ x - LEVELS[1]])
    assert record.best.feasible and record.best.f == pytest.approx(ON_BOTH, rel=1e-6)
    assert abs(record.best.h[0]) <= record.equality_tolerances[0] < 1e-8


def test_a_given_tolerance_holds_for_both():
    record = solved(lambda x: [off(x), -4 * off(x)], tolerance=0.04)
    assert record.inequality_pairs == [pytest.approx({"g1": 0.01, "g2": 0.04})]
    assert record.best.f == pytest.approx(ON_ONE * 0.99**2, rel=1e-5)


NO_PAIRS = {
    "a band": lambda x: [off(x) - 1e-12, -off(x)],
    "a band under noise": lambda x: np.add([off(x) - 1e-6, -off(x)], noise(x, 1e-7)),
    "a band with few digits": lambda x: [float(f"{v:.4g}") for v in (off(x) - 1e-6, -off(x))],
    "a wedge": lambda x: [off(x), -off(x) - 1e-4 * (x[0] - 0.4)],
    "opposite at first": lambda x: [off(x), -off(x) - 1e-3 * max(0, x[0] - 0.45)],
}


@pytest.mark.parametrize("g", NO_PAIRS.values(), ids=NO_PAIRS)
def test_other_inequalities_hold_exactly(g):
    record = solved(g, start=[0.25] * 4)
    assert record.inequality_pairs is None and record.best.feasible


def test_a_tiny_contradiction_stays_infeasible():
    assert not solved(lambda x: [off(x) + 1e-11, -off(x)]).best.feasible


def test_scipy_method_says_so():
    both = [{"type": "ineq", "fun": off}, {"type": "ineq", "fun": lambda x: -off(x)}]
    call = {"constraints": both, "method": scipy_method, "options": {"maxfev": 300}}
    result = scipy_minimize(cost, [0.25] * 4, **call)
    assert result.success and result.fun == pytest.approx(ON_ONE, rel=1e-7)
    assert result.maxcv == abs(off(result.x)) < 1e-12
    assert "g1 and g2 are opposite" in result.message


def test_a_solve_says_so_and_an_experiment_merges_nothing(project):
    project.write(
        "p.py",
        """
        from coea_cli import problem

        @problem([(-10, 10)] * 2, start=[4.95, 0.66], maximize=True, vectorized=True)
        def circle(x):
            off = (x**2).sum(axis=0) - 25
            return -(x[0] ** 2) - abs(x[1]) ** 3, [off, -off]
        """,
    )
    text = " ".join(
        project.coea("solve p.py:circle --evaluations 200 --log log.csv").stdout.split()
    )
    assert "Feasible." in text and "-24.8518" in text
    assert "g1 and g2 are opposite, so they are judged as one equality: g1 <= " in text
    again = project.coea("solve p.py:circle --evaluations 40 --known log.csv --format json")
    assert json.loads(again.stdout)["best"]["f"] == pytest.approx(-25 + 4 / 27, rel=1e-6)
    project.coea("run --problem p.py:circle --algorithm de-sqp --evaluations 100 --runs 1")
    (record,) = project.records().values()
    assert "inequality_pairs" not in record
