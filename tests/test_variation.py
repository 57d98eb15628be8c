"""The public operators, against their definitions."""

from itertools import permutations

import numpy as np
import pytest
from scipy import stats

from coea_cli import InputError, problem, variation
from coea_cli.operators.difference_mutation import CURRENT_TO_BEST_1, difference_mutation
from coea_cli.search.evaluator import Evaluator
from coea_cli.search.run import Run

X = 10.0 ** np.arange(6)[:, None] * np.ones(4)  # six points, whose sums tell who took part
x0, *OTHERS = X[:, 0]


@pytest.fixture
def run():
    task = problem([(0, 1)] * 4, vectorized=True)(lambda x: x[0])
    return Run(task, Evaluator(task, 100, 1e-4), 0)


@pytest.mark.parametrize(
    ("mutate", "count", "formula"),
    [
        (lambda run: variation.rand_1(run, X, 0.5), 3, lambda a, b, c: a + (b - c) / 2),
        (
            lambda run: variation.rand_2(run, X, 0.5),
            5,
            lambda a, b, c, d, e: a + (b - c + d - e) / 2,
        ),
        (lambda run: variation.best_1(run, X, 2, 0.5), 2, lambda a, b: 100 + (a - b) / 2),
        (
            lambda run: variation.current_to_best_1(run, X, [2], [0.25, 0, 0, 0, 0, 0]),
            2,
            lambda a, b: x0 + (100 - x0 + a - b) / 4,
        ),
    ],
)
def test_mutations_draw_distinct_other_points(run, mutate, count, formula):
    mutants = np.array([mutate(run)[0] for _ in range(1000)])
    assert set(mutants.ravel()) == {formula(*drawn) for drawn in permutations(OTHERS, count)}
    assert (mutants == mutants[:, :1]).all()


def test_each_point_draws_one_of_several_leaders(run):
    assert set(variation.best_1(run, np.tile(X, (20, 1)), [1, 3], 0)[:, 0]) == {10, 1000}


def test_current_to_rand_moves_a_uniform_share_of_the_way(run):
    x = np.vstack([np.zeros(4), np.ones((3, 4))])
    shares = [variation.current_to_rand_1(run, x, 0.7)[0, 0] for _ in range(1000)]
    assert stats.kstest(shares, "uniform").pvalue > 1e-3


def test_the_last_donor_is_uniform_over_the_other_members_and_the_archive(run):
    x, out = np.array([[0.0, 0, 0, 0, 1, 1, 1]]), np.empty((1, 4))  # of five that are left, three
    rates, drawn = np.ones(1), []
    for _ in range(2000):
        difference_mutation(run.stream, x, CURRENT_TO_BEST_1, np.arange(1), rates, rates, out)
        drawn += out[0].tolist()
    assert -np.mean(drawn) == pytest.approx(3 / 5, abs=0.02)


def test_binomial_and_exponential_crossover(run):
    zeros, ones = np.zeros((5000, 4)), np.ones((5000, 4))
    crossed = variation.binomial_crossover(run, zeros, ones, 0.3)
    assert crossed.any(axis=1).all()
    assert crossed.mean(axis=0) == pytest.approx([0.25 + 0.75 * 0.3] * 4, abs=0.03)
    crossed = variation.exponential_crossover(run, zeros, ones, 0.6)
    assert ((crossed != np.roll(crossed, 1, axis=1)).sum(axis=1) <= 2).all()  # one stretch
    assert crossed.sum(axis=1).mean() == pytest.approx((1 - 0.6**4) / 0.4, abs=0.06)
    for crossover in (variation.binomial_crossover, variation.exponential_crossover):
        assert crossover(run, zeros[:2], ones[:2], [0, 1]).sum(axis=1).tolist() == [1, 4]


def test_simulated_binary_crossover_has_debs_spread(run):
    children = variation.simulated_binary_crossover(
        run, np.full((2000, 4), 3), np.ones((2000, 4)), 2
    )
    np.testing.assert_allclose(children[:2000] + children[2000:], 4)
    spread = (children[:2000] - 2).ravel()
    assert stats.kstest(spread, lambda b: np.where(b < 1, b**3 / 2, 1 - b**-3 / 2)).pvalue > 1e-3


def test_simplex_children_lie_in_the_parents_plane_and_in_the_box(run):
    children = variation.simplex_crossover(run, np.eye(4), 300, parents=4, expansion=1.5)
    np.testing.assert_allclose(children.sum(axis=1), np.ones(300))
    assert 0 <= children.min() < 0.02
    assert variation.simplex_crossover(run, np.eye(4), 0, parents=4).shape == (0, 4)


def test_repairs(run):
    x, parents = [[-0.25, 1.5, 0.3, 9]], [[0.5, 0.5, 0.5, 0.2]]
    assert variation.repair(run, x).tolist() == [[0.25, 0.5, 0.3, 0]]
    assert variation.repair(run, x, "clip").tolist() == [[0, 1, 0.3, 1]]
    assert variation.repair(run, x, "midpoint", parents).tolist() == [[0.25, 0.75, 0.3, 0.6]]
    anywhere = variation.repair(run, np.tile(x, (1000, 1)), "random")
    assert stats.kstest(anywhere[:, 0], "uniform").pvalue > 1e-3
    assert set(anywhere[:, 2]) == {0.3}


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda run: variation.rand_1(run, X[:3], 0.5), "at least 4 points"),
        (lambda run: variation.rand_2(run, X[:5], 0.5), "at least 6 points"),
        (lambda run: variation.rand_1(run, X.T, 0.5), "a row of 4 variables"),
        (lambda run: variation.rand_1(run, X, [0.5, 0.6]), "F has 2 values"),
        (lambda run: variation.best_1(run, X, X[0], 0.5), "indices from 0 to 5"),
        (lambda run: variation.best_1(run, X, 6, 0.5), "indices from 0 to 5"),
        (lambda run: variation.binomial_crossover(run, X, X[:2], 0.5), "6 and 2 rows"),
        (lambda run: variation.repair(run, X, "midpoint"), "needs the parents"),
        (lambda run: variation.repair(run, X, "reflekt"), "Did you mean 'reflect'"),
        (lambda run: variation.simplex_crossover(run, X, 5), "10 parents from 6"),
    ],
)
def test_mistakes(run, use, message):
    with pytest.raises(InputError, match=message):
        use(run)
