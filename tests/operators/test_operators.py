"""Each operator against its equation."""

from itertools import combinations, permutations

import numpy as np
import pytest
from scipy import stats

from coea_cli import minimize, problem
from coea_cli.algorithms import ade
from coea_cli.algorithms.aatm import least_width, shrink_box
from coea_cli.algorithms.ade import multi_parent_trials
from coea_cli.algorithms.epsilon_de import repaired
from coea_cli.algorithms.hea_act import variation
from coea_cli.handlers.feasibility import replace_losers
from coea_cli.operators import differential_evolution, evolution_strategy
from coea_cli.operators.equality_tolerance import Schedule, epsilon_at
from coea_cli.operators.finite_differences import free_variables, jacobian
from coea_cli.operators.simplex_crossover import simplex_crossover
from coea_cli.search.evaluator import Evaluator
from coea_cli.search.population import Population
from coea_cli.search.run import Run

rng = np.random.default_rng


@pytest.fixture
def stream():
    return np.array([2008], np.uint64)


def wide(n):
    return np.full(n, -1e12), np.full(n, 1e12)


def alike(sample, other, *arguments):
    test = stats.kstest if isinstance(other, str) else stats.ks_2samp
    return test(sample, other, *arguments).pvalue > 1e-3


def test_violation():
    values = np.array([[1.0], [2], [-1], [-0.5], [0.05], [0]])  # f, two g, two h
    point = Population(np.zeros((1, 1)), values, inequalities=2)
    assert point.violation_at(0.1)[0] == pytest.approx(2 + 0.4)
    assert point.violation_at(0.1, squared=True)[0] == pytest.approx(4 + 0.16)


def test_epsilon_schedules():
    assert epsilon_at(Schedule(start=3, decay=1.0168), 799, 800) == pytest.approx(5e-6, rel=0.01)
    assert epsilon_at(Schedule(start=5, decay=1.035, floor=1e-10), 768, 769) == 1e-10
    falling = [epsilon_at(Schedule(start=1, end=1e-4), t, 5) for t in range(5)]
    assert falling == pytest.approx([1, 0.1, 0.01, 0.001, 0.0001])
    assert epsilon_at(5e-5, 3, 5) == 5e-5


def test_step_sizes_are_averaged_per_component(stream):
    steps = np.array([[1.0, 10, 100]] * 2)
    evolution_strategy.recombine_steps(stream, steps, means := np.empty((len(steps), 30_001)))
    partners = 2 * means - np.resize(steps[0], 30_001)
    values, counts = np.unique(partners, return_counts=True)
    assert list(values) == [1, 10, 100]
    assert stats.chisquare(counts).pvalue > 1e-3
    assert np.mean(partners[0] == partners[1]) == pytest.approx(1 / 3, abs=0.01)


def test_log_normal_update_and_its_cap(stream):
    steps = np.ones((4, 100_000))
    evolution_strategy.mutate_steps(stream, steps, np.array([np.inf, np.inf, np.inf, 1.0]), 1.0)
    shared, own = 1 / 8, 1 / 4  # tau' squared and tau squared for n = 4
    np.testing.assert_allclose(np.cov(np.log(steps[:3])), shared + own * np.eye(3), atol=0.006)
    assert steps[3].max() == 1
    assert np.mean(steps[3] == 1) == pytest.approx(0.5, abs=0.01)


def test_mutation_is_normal_within_the_box_and_gives_up_after_ten_retries(stream):
    x, steps = np.full((2, 100_000), 0.5), np.repeat([[0.4], [4.0]], 100_000, axis=1)
    near, far = evolution_strategy.perturbed(stream, x, steps, np.zeros(2), np.ones(2))
    assert alike(near, "truncnorm", (-1.25, 1.25, 0.5, 0.4))
    assert np.mean(far == 0.5) == pytest.approx((2 * stats.norm.sf(0.125)) ** 11, abs=0.005)


def test_shrinking_by_hand():
    assert least_width(np.array([1.0, 100, 0])) == pytest.approx([1 / 20, 100 / 180, 0])
    width, steps, cap = np.array([10.0, 10, 0.4, 10]), np.full((4, 2), 7.0), np.zeros(4)
    parents = np.array([[4.0, 5], [1, 9], [3, 3.1], [2, 2]])
    shrink_box(width, np.full(4, 0.5), 1 / 16, 0.5, parents, steps, cap)
    assert width == pytest.approx([5, 8, 0.1, 5])  # by beta, held by the parents, below alpha
    assert cap == pytest.approx(width / 4)
    assert steps[:, 0] == pytest.approx([1.25, 2, 7, 1.25])


def simplex_children(stream, x, calls, lower, upper):
    simplex_crossover(stream, x, 3, 5, 10.0, lower, upper, out := np.empty((len(x), 5 * calls)))
    return out


def mutated(stream, x, *settings):
    variation.with_mutants(stream, np.empty((len(x), 0)), x, *settings, out := np.empty(x.shape))
    return out


def test_simplex_children_have_the_stated_weights(stream):
    corners = np.eye(3)  # so that a child's coordinates are its weights
    children = simplex_children(stream, corners, 4000, *wide(3))
    weights = (children - 1 / 3) / 10 + 1 / 3
    np.testing.assert_allclose(weights.sum(axis=0), 1)
    uniform = rng(0).random((3, 20_000))
    assert alike(weights[0], uniform[0] / uniform.sum(axis=0))


def test_simplex_children_outside_the_box_are_drawn_again(stream):
    box = np.full(3, -1.0), np.full(3, 2.0)
    children = simplex_children(stream, np.eye(3), 2000, *box)
    free = simplex_children(stream, np.eye(3), 8000, *wide(3))
    assert alike(children[0], free[0, ((free >= -1) & (free <= 2)).all(axis=0)])
    assert -1 <= children.min() <= children.max() <= 2


def test_two_point_crossover_swaps_one_stretch(stream):
    children = variation.two_point_crossover(stream, np.array([[0.0, 1]] * 5), 2000)
    np.testing.assert_array_equal(children[:, ::2] + children[:, 1::2], 1)
    cuts = {tuple(np.flatnonzero(np.diff(child))) for child in children.T}
    assert cuts == {*combinations(range(4), 1), *combinations(range(4), 2)}


def test_blend_crossover(stream):
    assert alike(
        variation.blend_crossover(stream, np.array([[2.0, 4]]), 20_000)[0], "uniform", (1, 4)
    )


def test_diversity_mutation(stream):
    mutants = mutated(stream, np.zeros((4, 20_000)), np.full(4, 1.0), np.full(4, 3.0), 1.0, 0.0)
    np.testing.assert_array_equal((mutants != 0).sum(axis=0), 1)
    assert stats.chisquare((mutants != 0).sum(axis=1)).pvalue > 1e-3
    assert alike(mutants.sum(axis=0), "uniform", (1, 2))


def test_ibga_mutation(stream):
    moves = mutated(stream, np.zeros((1, 50_000)), np.zeros(1), np.full(1, 8.0), 0.0, 0.25)
    alpha = (rng(1).random((50_000, 16)) < 1 / 16) @ 2.0 ** -np.arange(16)
    signs = rng(2).choice([-1, 1], 50_000)
    assert alike(moves[0], signs * 8 * rng(3).uniform(0, 0.75**7, 50_000) * alpha)


def test_orthogonal_design():
    by_hand = [
        list(map(int, row))
        for row in ["000", "011", "022", "101", "112", "120", "202", "210", "221", "000"]
    ]
    points = ade.orthogonal_design(np.full(3, 10.0), np.full(3, 14.0), 10)
    np.testing.assert_array_equal(points, 10 + 2 * np.array(by_hand))


@pytest.mark.parametrize("from_target", [False, True])
def test_multi_parent_mutation(stream, from_target):
    x = np.array([[100.0, 0, 1, 5], [0, 0, 0, 0]])
    trials = np.empty((10_000, 2, 3))
    for each in trials:
        multi_parent_trials(stream, x, 0, from_target, 1.0, *wide(2), each)
    ours = trials[:, 0, 0]
    parents, xi = (
        rng(4).permuted(np.tile(x[0, 1:], (10_000, 1)), axis=1),
        rng(5).normal(size=(10_000, 3)),
    )
    steps = (xi * (parents - np.roll(parents, -1, axis=1))).sum(axis=1) / xi.sum(axis=1)
    assert alike(ours, (100 if from_target else parents[:, 0]) + steps)


def test_binomial_crossover_and_rand_1(stream):
    x = np.array([[1.0, 10, 100, 1000]] * 5)
    trials = np.array(
        [
            differential_evolution.rand_1_bin(stream, x, 0.5, 0.3, *wide(5))[:, 0]
            for _ in range(5000)
        ]
    )
    assert set(trials[trials != 1]) == {a + 0.5 * (b - c) for a, b, c in permutations(x[0, 1:])}
    assert (trials != 1).any(axis=1).all()
    assert np.mean(trials != 1) == pytest.approx(0.2 + 0.8 * 0.3, abs=0.01)


def test_exponential_crossover(stream):
    x = rng(6).random((6, 5000))
    changed = differential_evolution.rand_1_exp(stream, x, 5000, 0.7, 0.6, *wide(6)) != x
    assert ((changed != np.roll(changed, 1, axis=0)).sum(axis=0) <= 2).all()  # one stretch
    assert changed.sum(axis=0).mean() == pytest.approx((1 - 0.6**6) / 0.4, abs=0.06)


def test_repair_rule(stream):
    def outcomes(value):
        return np.array(
            [
                differential_evolution.clipped_or_reflected(stream, value, 0.0, 1.0)
                for _ in range(6000)
            ]
        )

    assert set(outcomes(0.3)) == {0.3}
    assert set(outcomes(5.0)) == {0, 1}
    assert set(outcomes(-0.25)) == {0, 0.25}
    assert np.mean(outcomes(1.25) == 0.75) == pytest.approx(1 / 3, abs=0.02)


def test_feasibility_rule_squares_the_violations():
    def values(*rows):
        return np.array([[*row, 0.0] for row in rows]).T.copy()

    x, members = np.zeros((1, 4)), values([1, 0, 0], [1, 0, 0], [1, 3, 0], [1, 1, 0])
    trials = values([0, 0, 0], [0, 0.1, 0], [5, 2, 2], [9, 0, 0])
    replace_losers(x, members, np.ones((1, 4)), trials, np.arange(4), 2, 0.0, True)
    assert list(x[0]) == [1, 0, 1, 1]


def test_ades_crossover_rate_falls(monkeypatch):
    rates = []

    def spy(stream, x, target, from_target, rate, *box):
        rates.append(rate)
        return multi_parent_trials(stream, x, target, from_target, rate, *box)

    monkeypatch.setattr(ade, "multi_parent_trials", spy)
    minimize("g06", "ade", evaluations=50 + 4 * 150)
    assert rates[::50] == pytest.approx(0.8 * np.exp(-2 * (np.arange(4) / 4) ** 3))


def test_isres_differential_steps():
    generations = []

    @problem(bounds=[(-1, 1)] * 2, vectorized=True)
    def bowl(x):
        generations.append(x)
        return (x**2).sum(axis=0)

    minimize(bowl, "isres", mu=5, lambda_=200, evaluations=400)
    first, second = generations
    ranked = first[:, np.argsort((first**2).sum(axis=0))]
    np.testing.assert_allclose(
        second[:, :4], ranked[:, :4] + 0.85 * (ranked[:, :1] - ranked[:, 1:5])
    )


def test_gradients_are_charged_and_repair_linear_constraints():
    @problem(bounds=[(0, 2), (0, 10), (1, 1)], vectorized=True)
    def task(x):
        return x[0] ** 2 + 3 * x[1], [-x[0] - 1], [x[0] + x[1] - 4]

    run = Run(task, Evaluator(task, 100, 1e-4), 0)
    point = run.evaluate([2, 4, 1])
    np.testing.assert_allclose(
        jacobian(run, point, free_variables(run)), [[8, 30], [-2, 0], [2, 10]], 1e-6
    )
    assert run.remaining == 97
    np.testing.assert_allclose(repaired(run, point, 0.0, 3).x, [[1, 3, 1]], atol=1e-6)
    assert run.remaining == 94
