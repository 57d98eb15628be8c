"""Kinds of problems, each of which makes a new instance from its random numbers.

Every instance has the optimum 0, and f is scaled so that the usual success, an error of at most
1e-4, is the accuracy that the kind asks for. Formulas take a row per point.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from coea_cli import problem
from coea_cli._helpers.array_types import Floats
from coea_cli._helpers.cec2006_constants import SUCCESS_ERROR
from coea_cli.problems.problem import Problem

Parts = tuple[Floats, list[Floats]] | tuple[Floats, list[Floats], list[Floats]]


def _instance(
    formula: Callable[[Floats], Parts], bounds: list[Any], accuracy: float, **options: Any
) -> Problem:
    def of_columns(x: Floats) -> tuple[Any, ...]:
        f, *constraints = formula(x.T)
        return np.asarray(f) * SUCCESS_ERROR / accuracy, *constraints

    return problem(bounds, vectorized=True, best_known=0, **options)(of_columns)


def _rotation(rng: Generator, n: int) -> Floats:
    return np.linalg.qr(rng.normal(size=(n, n)))[0]


def _bowl(rng: Generator, n: int) -> Callable[[Floats], Parts]:
    """A convex quadratic in three balls, each of three variables. All are active at the optimum."""
    optimum, weights = rng.uniform(-2, 2, n), rng.uniform(0.5, 3, n)
    has = np.array([rng.permutation(n) < 3 for _ in range(3)])
    normals = rng.normal(size=(3, n)) * has

    def formula(x: Floats) -> Parts:
        d = x - optimum
        return d**2 @ weights - d @ normals.sum(axis=0), list((d @ normals.T + d**2 @ has.T / 4).T)

    return formula


def sparse_quadratic(rng: Generator) -> Problem:
    return _instance(_bowl(rng, 12), [(-5, 5)] * 12, 1e-3)


def chained_quadratic(rng: Generator) -> Problem:
    """Each variable is tied to the next alone."""
    weights = 10 ** rng.uniform(0, 2, 9)
    return _shifted(rng, 10, lambda d: np.diff(d) ** 2 @ weights + (d**2).sum(axis=1), 1e-3)


def _cost_and_need(rng: Generator, n: int) -> Callable[[Floats], Parts]:
    """A linear cost under a product of powers. The optimum follows from Lagrange's method."""
    optimum, powers = 10 ** rng.uniform(-1, 1, n), rng.uniform(0.5, 2, n)
    return lambda x: (
        x / optimum @ powers / powers.sum() - 1,
        [np.prod((optimum / x) ** powers, axis=1) - 1],
    )


def product_of_powers(rng: Generator) -> Problem:
    return _instance(_cost_and_need(rng, 4), [(0.05, 20)] * 4, 1e-3)


def few_digits(rng: Generator) -> Problem:
    """Values are in single precision."""
    optimum = rng.uniform(1, 10, 60)

    def formula(x: Floats) -> Parts:
        cost, need = (x / optimum).mean(axis=1), (optimum / x).mean(axis=1)
        return cost.astype(np.float32) - 1.0, [need.astype(np.float32) - 1.0]

    return _instance(formula, [(0.5, 20)] * 60, 1e-3)


def noisy(rng: Generator) -> Problem:
    """The noise only ever adds to a value, so no point succeeds by luck."""
    exact, waves = _bowl(rng, 5), 1e9 * rng.normal(size=(5, 4))

    def formula(x: Floats) -> Parts:
        f, g, *_ = exact(x)
        noise = 0.1 * np.sin(x @ waves).T ** 2
        return f + noise[0], list(g + noise[1:])

    return _instance(formula, [(-5, 5)] * 5, 0.3)


def undefined_beyond_optimum(rng: Generator) -> Problem:
    optimum, (wall, limit, *_) = rng.uniform(-1, 1, 3), _rotation(rng, 3)

    def formula(x: Floats) -> Parts:
        d = x - optimum
        failure = np.where(d @ wall > 0, np.nan, 0)
        return (d**2).sum(axis=1) - d @ (wall + limit) + failure, [d @ limit + failure]

    return _instance(formula, [(-3, 3)] * 3, 1e-3)


def concave(rng: Generator) -> Problem:
    """Each corner of the box is a local optimum."""
    peak = rng.uniform(0.3, 0.7, 7)
    least = -(np.maximum(peak, 1 - peak) ** 2).sum()
    return _instance(lambda x: (-((x - peak) ** 2).sum(axis=1) - least, []), [(0, 1)] * 7, 1e-3)


def _rastrigin(z: Floats) -> Floats:
    return np.asarray((z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=1))


def _shifted(
    rng: Generator, n: int, f: Callable[[Floats], Floats], accuracy: float, **options: Any
) -> Problem:
    """With one linear constraint through the optimum."""
    optimum, normal = rng.uniform(-3, 3, n), rng.normal(size=n)
    bounds = options.pop("bounds", [(-5, 5)] * n)
    return _instance(
        lambda x: (f(x - optimum), [(x - optimum) @ normal - 0.1]), bounds, accuracy, **options
    )


def many_optima_rotated(rng: Generator) -> Problem:
    rotation = _rotation(rng, 4)
    return _shifted(rng, 4, lambda d: _rastrigin(d @ rotation), 1e-2)


def rough_ellipsoid(rng: Generator) -> Problem:
    axes = _rotation(rng, 6) * np.logspace(0, 3, 6)

    def f(d: Floats) -> Floats:
        z = d @ axes
        return np.asarray((z**2 * (1 + 0.3 * np.sin(30 * np.log(np.abs(z) + 1e-300)))).sum(axis=1))

    return _shifted(rng, 6, f, 1e-6)


def wide_bounds(rng: Generator) -> Problem:
    def rosenbrock(d: Floats) -> Floats:
        z = d + 1
        return np.asarray((100 * (z[:, 1:] - z[:, :-1] ** 2) ** 2 + d[:, :-1] ** 2).sum(axis=1))

    return _shifted(rng, 3, rosenbrock, 1e-6, bounds=[(-1e20, 1e20)] * 3)


def _valley(rng: Generator, rotation: Floats, planes: int, accuracy: float) -> Problem:
    """A narrow convex quadratic and some planes, seen through a monotone warp."""
    n = len(rotation)
    curvature = rotation.T @ np.diag(np.logspace(-3, 3, n)) @ rotation
    optimum, slope = rng.uniform(-3, 3, n), curvature @ rng.uniform(-2, 2, n)
    normals = np.vstack([-slope, rng.normal(size=(planes - 1, n))])

    def formula(x: Floats) -> Parts:
        d = x - optimum
        z = d * (1 + 0.09 * np.sin(9 * np.log(np.abs(d) + 1e-300)))
        return (z * (z @ curvature)).sum(axis=1) + 2 * z @ slope, list(normals @ z.T)

    return _instance(formula, [(-5, 5)] * n, accuracy)


def wavy_valley(rng: Generator) -> Problem:
    return _valley(rng, np.eye(12), 3, 1e-6)


def wavy_valley_rotated(rng: Generator) -> Problem:
    return _valley(rng, _rotation(rng, 7), 1, 1e-3)


def rippled_equality(rng: Generator) -> Problem:
    """The violation has many local minima, and the feasible set many parts."""
    optimum, normal = rng.uniform(-3, 3, 6), rng.normal(size=6)

    def formula(x: Floats) -> Parts:
        d = x - optimum
        return _rastrigin(d), [], [d @ normal + 3 * np.sin(3 * d).sum(axis=1)]

    return _instance(formula, [(-5, 5)] * 6, 1e-2)


def misleading_constraint(rng: Generator) -> Problem:
    """The violation falls away from the one small feasible region, which f leads to."""
    optimum, rotation = rng.uniform(-3, 3, 6), _rotation(rng, 6)

    def formula(x: Floats) -> Parts:
        d = x - optimum
        distance = np.floor(20 * np.abs(d @ rotation).sum(axis=1)) / 20
        return distance, [np.where(distance < 0.2, -1, 1 / (distance + 1))]

    return _instance(formula, [(-5, 5)] * 6, 0.2)


def feasible_only_on_a_face(rng: Generator) -> Problem:
    """Two constraints hold together only where two variables are on their bounds."""
    slope = _rotation(rng, 40)[0]

    def formula(x: Floats) -> Parts:
        a, b, rest = x[:, 0], x[:, 1], x[:, 2:]
        return rest @ slope + 1 - a, [2 * a - b, 2 * b - a, (rest**2).sum(axis=1) - 1]

    return _instance(formula, [(0, 1)] * 2 + [(-1, 1)] * 40, 1e-6)


def ten_digits(rng: Generator) -> Problem:
    """A smooth problem in a wide box, whose optimum is wanted to the last digits."""
    rotation = _rotation(rng, 10) * np.logspace(0, 2, 10)
    return _shifted(
        rng, 10, lambda d: ((d @ rotation) ** 2).sum(axis=1), 1e-14, bounds=[(-1e3, 1e3)] * 10
    )


def constraint_met_only_on_bounds(rng: Generator) -> Problem:
    exact = _bowl(rng, 48)

    def formula(x: Floats) -> Parts:
        f, g, *_ = exact(x[:, 2:])
        return f - x[:, 0], [*g, x[:, 0] + x[:, 1]]

    return _instance(formula, [(0, 1)] * 2 + [(-5, 5)] * 48, 1e-6)


def distant_optima(rng: Generator) -> Problem:
    """Each variable has a few wells far apart, of which the deepest is at the optimum."""

    def f(d: Floats) -> Floats:
        return np.asarray((1 - np.cos(2.5 * d) + 0.3 * (1 - np.exp(-(d**2)))).sum(axis=1))

    return _shifted(rng, 20, f, 1.2)


def coupled_integers(rng: Generator) -> Problem:
    """Each integer is tied to a continuous variable, and moves only if that follows it."""
    optimum = rng.integers(-15, 16, 3)

    def formula(x: Floats) -> Parts:
        d, offset = x[:, :3] - optimum, x[:, 3:] - np.sin(x[:, :3]) - x[:, :3] / 5
        return (d**2 + 10 * (d % 2) * np.exp(-d * d / 50)).sum(axis=1), [], list(offset.T)

    return _instance(formula, [(-20, 20)] * 3 + [(-6, 6)] * 3, 1e-3, steps=[1] * 3 + [0] * 3)


def many_equalities(rng: Generator) -> Problem:
    optimum = rng.uniform(0.2, 1, 50)

    def formula(x: Floats) -> Parts:
        first, second = x[:, :50], x[:, 50:]
        return ((first - optimum) ** 2).sum(axis=1), [], list((first**2 - second).T)

    return _instance(formula, [(-1, 2)] * 100, 1e-6)


def wells(rng: Generator) -> Problem:
    """Six smooth wells of different depths."""
    centres, depths = rng.uniform(-4, 4, (6, 1, 2)), np.arange(6.0)[:, None]

    def formula(x: Floats) -> Parts:
        return (np.cosh(x - centres).sum(axis=2) - 2 + depths / 10).min(axis=0), []

    return _instance(formula, [(-5, 5)] * 2, 1e-3)
