"""The solver, on the suites and on models whose answers are known in another way."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize as scipy_minimize

from coea_cli import InputError, minimize, problem
from coea_cli.algorithms.de_sqp import solver
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.problems import PROBLEMS, SUITES


@pytest.mark.parametrize("name", [name for name in SUITES["cec2006"] if name != "g20"])
def test_de_sqp_solves_cec2006(name):
    assert minimize(name, "de-sqp", stop_at_target=True).success_at


@pytest.mark.parametrize("name", SUITES["design"])
def test_de_sqp_solves_the_design_problems(name):
    best = minimize(name, "de-sqp", evaluations=20_000).best
    assert best.feasible
    assert best.f == pytest.approx(PROBLEMS[name].best_known, rel=1e-8)


def plain(bounds, formula, **options):
    """It is called point by point, which saves compiling it."""

    def batch(x):
        rows = [formula(point) for point in x.T]
        if not isinstance(rows[0], tuple):
            return np.array(rows)
        return tuple(np.array(part).T for part in zip(*rows, strict=True))

    return problem(bounds, vectorized=True, **options)(batch)


def solved_on(task, answer, evaluations):
    """On how many of ten seeds the result is within 0.1% of the answer, or 1e-6 of zero."""
    allowed = 1e-3 * abs(answer) or 1e-6
    # A run ends at 1e-4 above the best known value, which is here well within what is allowed.
    task = replace(task, best_known=answer + allowed / 2 - 1e-4)
    runs = (minimize(task, seed=k, evaluations=evaluations, stop_at_target=True) for k in range(10))
    return sum(run.best.feasible and abs(run.best.f - answer) <= allowed for run in runs)


def test_a_chemical_equilibrium_in_tiny_amounts():
    potential = np.array([2.32, -23.16, -24.12, -47.61, 0.0])
    atoms = np.array([[1.0, 0, 1, 1, 0], [4, 2, 0, 0, 2], [0, 1, 1, 2, 0]])
    fed = atoms[:, :2] @ [2, 3]

    def energy(moles):
        return moles @ (potential + np.log(moles / moles.sum()))

    # The energy is proportional to the amounts, so scipy can solve it in larger units.
    balance = {"type": "eq", "fun": lambda moles: atoms @ moles - fed}
    large = scipy_minimize(energy, np.ones(5), bounds=[(1e-9, 10)] * 5, constraints=balance)
    task = plain([(0, 1e-4)] * 5, lambda n: (energy(n), [], atoms @ n - 1e-5 * fed))
    assert solved_on(task, 1e-5 * large.fun, 800) >= 9


def test_two_equalities_of_different_sizes():
    """They leave one point, (0.25, 0.75)."""
    task = plain([(0, 1)] * 2, lambda w: (4e-5 * w @ w, [], [w.sum() - 1, w @ [4e-4, 8e-4] - 7e-4]))
    assert solved_on(task, 4e-5 * (0.25**2 + 0.75**2), 300) >= 9


@pytest.mark.parametrize(("width", "evaluations"), [(1e6, 8000), (1e20, 3000), (1.7e308, 3000)])
def test_a_box_that_is_far_too_wide(width, evaluations, monkeypatch):
    """The surrogates get only their first steps, since it is SQP's boxes that are tested."""
    monkeypatch.setattr(solver, "SETTINGS", Settings(surrogate_evaluations=(4, 4)))

    @problem([(-width, width)] * 5, vectorized=True)
    def valley(x):
        return (100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2).sum(axis=0)

    assert solved_on(valley, 0, evaluations) >= 9


@pytest.mark.parametrize("blur", [lambda value: float(f"{value:.6g}"), np.float32])
def test_values_with_few_digits(blur):
    """By Lagrange's method, the least cost is the squared sum of sqrt(price * need), over 10."""
    price, need = np.arange(1.0, 11), np.arange(10.0, 0, -1)
    task = plain([(0.5, 20)] * 10, lambda x: (blur(price @ x), [blur(need @ (1 / x)) - 10]))
    assert solved_on(task, np.sqrt(price * need).sum() ** 2 / 10, 500) >= 9


def test_a_model_that_runs_only_near_its_start():
    start = np.linspace(2, 8, 8)

    def model(x):
        return math.nan if np.abs(x - start).max() > 1 else np.sum((x - start - 0.2) ** 2)

    assert solved_on(plain([(0, 10)] * 8, model, start=start), 0, 300) >= 9


def test_no_upper_bounds():
    """Problem 71 of Hock and Schittkowski, with their optimum."""
    task = plain(
        [(1, None)] * 4,
        lambda x: (x[0] * x[3] * x[:3].sum() + x[2], [25 - x.prod()], [x @ x - 40]),
        start=[1, 5, 5, 1],
    )
    assert solved_on(task, 17.0140, 300) >= 9


def test_a_catalogue():
    task = plain([{1.5, 2.2, 4.7, 10}, (0, 10)], lambda x: (x.sum(), [20 - x.prod()]))
    assert solved_on(task, 4.7 + 20 / 4.7, 800) >= 9


def test_an_optimum_on_a_face_of_the_box_with_no_feasible_point_beside_it():
    """g1 and g2 hold together only where x1 and x2 are 0. The rest is the unit ball."""

    def model(x):
        return x[2:].sum() - x[0], [2 * x[0] - x[1], 2 * x[1] - x[0], x[2:] @ x[2:] - 1]

    task = plain([(0, 1)] * 2 + [(-1, 1)] * 6, model, start=[0] * 8)
    assert minimize(task, evaluations=600).best.f == pytest.approx(-math.sqrt(6), rel=1e-7)


def test_a_rotated_valley_that_is_badly_conditioned_and_rough():
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))[0]

    @problem([(-5, 5)] * 6, vectorized=True)
    def valley(x):
        z = np.logspace(0, 3, 6)[:, None] * (rotation @ (x - 1))
        return (z**2 * (1 + 0.1 * np.sin(30 * np.log(np.abs(z) + 1e-300)))).sum(axis=0)

    assert minimize(valley, evaluations=60_000).best.f < 1e-6


def test_too_many_variables_are_refused():
    with pytest.raises(InputError, match="at most 2,000 variables"):
        minimize(problem([(0, 1)] * 2001, vectorized=True)(sum))


def test_an_optimum_beside_a_region_of_failures():
    def model(x):
        return (math.nan, [math.nan]) if x[0] < 2 else (x.sum(), [4 - x.prod()])

    assert solved_on(plain([(0, 5)] * 2, model), 4, 200) >= 9


def test_a_choice_whose_order_means_nothing():
    """The light metal is best, with one plate of the thinnest kind, as tall as its stress needs."""
    density, strength = [2.8, 8, 4.4], [500, 240, 880]

    def model(x):
        height, count, metal, thickness = x[0], x[1], int(x[2]), x[3]
        stress = 6e4 / (count * thickness * height**2)
        return density[metal] * height * count * thickness, [stress / strength[metal] - 1]

    task = plain([(1, 10), (1, 4), (0, 2), {1.5, 2.2, 4.7}], model, steps=[0, 1, 1, 0])
    assert solved_on(task, 2.8 * 1.5 * math.sqrt(6e4 / 1.5 / 500), 500) >= 9


@pytest.mark.parametrize("size", [1e-300, 1e300])
def test_the_surrogates_do_not_mind_the_units(size):
    task = plain([(0, 3)] * 3, lambda x: (size / 20 * ((x - 1) ** 2).sum(), [size * (1.5 - x[0])]))
    best = minimize(task, evaluations=25).best
    assert best.feasible and best.f / size == pytest.approx(0.25 / 20, rel=1e-4)
