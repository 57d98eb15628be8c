"""One suite over every registered algorithm, and checks against published figures."""

import math

import numpy as np
import pytest

from coea_cli import InputError, minimize, problem
from coea_cli.algorithms import ALGORITHMS
from coea_cli.problems import PROBLEMS

VARIANTS = [(name, {}) for name in ALGORITHMS] + [
    ("atm", {"phase_one": "all", "phi": 0.5, "mu": 7, "lambda_": 30}),
    ("aatm", {"termination": False, "beta": 0, "T": 1, "mu": 1, "lambda_": 1}),
    ("hea-act", {"crossover": "two-point", "mutations": "ibga", "population": 11}),
    ("hea-act", {"crossover": "blx", "mutations": "diversity", "elite": 0}),
    ("hea-act", {"mutations": "none", "elite": 5}),
    ("ade", {"base": "target", "population": 9}),
    ("heco-de", {"population": 4, "lambda_": 4, "gamma": 0, "H": 1}),
    ("colshade", {"r_init": 0.1, "r_arc": 0, "p": 1, "H": 1, "relaxed": 0}),
    ("emag-es", {"lambda_": 4, "sigma": 1e-13, "T": 0, "theta_p": 1}),
    ("de-sqp", {"de_share": 0}),
]
every = pytest.mark.parametrize("name", ALGORITHMS)


def without_time(record):
    return record.model_dump(exclude={"seconds"})


@pytest.mark.parametrize(("name", "parameters"), VARIANTS)
@pytest.mark.parametrize("budget", [997, 5003])
def test_budget_bounds_grid_and_best(name, parameters, budget):
    seen = []

    @problem(bounds=[(-1, 2), (0.5, 3.7), (4, 4), (0, 0.3)], steps=[0, 1, 0, 0.1], vectorized=True)
    def corner(x):
        seen.extend(x.T.tolist())
        return x[0] - x[1] - x[3], [x[0] + x[1] - 1.5], [x[2] - 4]

    record = minimize(corner, name, evaluations=budget, **parameters)
    x = np.array(seen)
    assert budget - 400 < record.evaluations == len(x) <= budget
    assert -1 <= x[:, 0].min() <= x[:, 0].max() <= 2
    assert set(x[:, 1]) <= {1, 2, 3} and set(x[:, 2]) == {4} and set(x[:, 3]) <= {0, 0.1, 0.2, 0.3}
    assert record.best.x in seen and record.final.x in seen
    ranked = zip(np.maximum(x[:, 0] + x[:, 1] - 1.5, 0), x[:, 0] - x[:, 1] - x[:, 3], strict=True)
    assert (record.best.violation, record.best.f) == min(ranked)


@every
def test_seeds_decide_the_run(name):
    first, again, other = (minimize("g07", name, seed=s, evaluations=4000) for s in (1, 1, 2))
    assert without_time(first) == without_time(again)
    assert first.best.x != other.best.x


@every
def test_solves_a_simple_problem(name):
    @problem(bounds=[(-5, 5)] * 2, vectorized=True)
    def nearest(x):
        return (x[0] - 2) ** 2 + (x[1] - 2) ** 2, [x[0] + x[1] - 2]

    record = minimize(nearest, name, evaluations=40_000)
    assert record.best.feasible
    assert record.best.f == pytest.approx(2, abs=1e-3)


@every
def test_maximises_one_variable_without_constraints(name):
    hill = problem(bounds=[(0, 3)], maximize=True, best_known=5, vectorized=True)(
        lambda x: 5 - (x[0] - 1) ** 2
    )
    record = minimize(hill, name, evaluations=20_000)
    assert 5 - 1e-6 < record.best.f <= 5
    assert record.history.f == sorted(record.history.f)
    assert record.success_at is not None


@every
@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_undefined_points_never_win(name, bad):
    count = 0

    @problem(bounds=[(-1, 1)] * 3, vectorized=True)
    def pitted(x):
        nonlocal count
        count += (x < -0.3).any(axis=0).sum()
        f, g, h = np.where(x < -0.3, bad, [((x - 0.1) ** 2).sum(axis=0), x[0] - 0.9, 0 * x[0]])
        return f, [g], [h]

    record = minimize(pitted, name, evaluations=15_000)
    assert record.best.feasible and record.final.feasible
    assert 0 <= record.best.f < 1e-3
    assert record.undefined_points == count > 0


@every
def test_nothing_feasible_gives_the_least_violation(name):
    @problem(bounds=[(0, 1)] * 2, vectorized=True)
    def impossible(x):
        return x[0], [x[1] - 5, 2 - x[0]], [x[1] + 1]

    best = minimize(impossible, name, evaluations=15_000).best
    assert (best.feasible, best.broken) == (False, ["g2", "h1"])
    assert best.violation == pytest.approx(2, abs=0.02)


@every
def test_nothing_defined_and_nothing_free(name):
    void = problem(bounds=[(0, 1)] * 2, vectorized=True)(lambda x: (x[0] * np.nan, [x[1]]))
    record = minimize(void, name, evaluations=1500)
    assert (record.best.f, record.best.feasible) == (None, False)
    assert record.undefined_points == record.evaluations
    fixed = problem(bounds=[(3, 3)], vectorized=True)(lambda x: x[0])
    assert minimize(fixed, name, evaluations=1500).best.x == [3]


@every
def test_the_best_known_value_does_not_steer_the_search(name):
    def run(best_known):
        task = problem([(13, 100), (0, 100)], best_known=best_known, vectorized=True)(
            PROBLEMS["g06"].formula
        )
        return minimize(task, name, evaluations=2000).history

    assert run(None) == run(-6961.8) == run(1e9)


@every
def test_the_smallest_budget_that_is_accepted_works(name):
    algorithm = ALGORITHMS[name]
    least = sum(algorithm.pace(algorithm.parameters(), 2))
    assert minimize("g11", name, evaluations=least).evaluations == least
    with pytest.raises(InputError, match="evaluations"):
        minimize("g11", name, evaluations=least - 1)


def test_success_is_counted_to_the_evaluation():
    values = []

    @problem(bounds=[(-1, 1)], best_known=0, vectorized=True)
    def bowl(x):
        values.extend(x[0] ** 2)
        return x[0] ** 2

    record = minimize(bowl, "de", stop_at_target=True)
    assert record.success_at == 1 + np.argmax(np.array(values) <= 1e-4)
    assert record.success_at <= record.evaluations < record.success_at + 50
    assert record.history.f == [min(values[:count]) for count in record.history.evaluations]


def test_history_does_not_grow_with_the_budget():
    for budget in (20_000, 2_000_000):
        assert 60 < len(minimize("g24", "aatm", evaluations=budget).history.f) <= 76


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("g01", [14, 786, 0]),
        ("g04", [0, 800, 0]),
        ("g05", [28, 772, 0]),
        ("g06", [6, 794, 0]),
        ("g07", [11, 789, 0]),
        ("g08", [0, 18, 782]),
        ("g10", [18, 782, 0]),
    ],
)
def test_atm_phases_match_its_table_iii(name, printed):
    counts = np.array(
        [minimize(name, "atm", seed=s).diagnostics["phase_generations"] for s in range(30)]
    )
    # Both are means of 30 runs, and the printed one is rounded.
    allowed = 0.5 + 3 * counts.std(axis=0, ddof=1) * math.sqrt(2 / 30)
    assert np.all(np.abs(counts.mean(axis=0) - printed) <= allowed)


def test_atm_phases_on_g11_follow_the_schedule_and_not_table_iii():
    """All is feasible while 3 / 1.0168^t >= |h| = 1, which is 66 generations. The paper has 60."""
    assert minimize("g11", "atm").diagnostics["phase_generations"][2] == 66


@pytest.mark.parametrize(
    ("name", "published"), [("g05", 97431), ("g06", 7381), ("g09", 23121), ("g15", 84216)]
)
def test_epsilon_de_is_near_its_published_performance(name, published):
    """results/cec2006.md has every problem, and docs/algorithms/baselines.md those that differ."""
    counts = [
        minimize(name, "epsilon-de", seed=s, stop_at_target=True).success_at for s in range(10)
    ]
    assert np.mean(counts) == pytest.approx(published, rel=0.2)
