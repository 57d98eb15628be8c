"""Basin hopping with a small pool: local searches from fresh points, and from neighbours of the
best local optima so far. One optimum alone would hold the search in its own valley."""

from collections.abc import Iterator

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.operators.boxes import any_box, around
from coea_cli.operators.local_search import FAR, LocalSearch
from coea_cli.operators.portfolio import is_gain
from coea_cli.search.population import Population
from coea_cli.search.run import Run

POOL, GROWTH = 5, 150  # its size, and the evaluations per variable for each place in it
GENTLE = 0.02  # a first step that keeps a search near its start, as a share of the box
SHAKES = (-2.3, -1.0)  # the decimal logarithm of a shake's radius, as a share of the box
ORDERED = 8  # so many variables in a row are hardly in order by chance


def restarts(local: LocalSearch) -> Iterator[None]:
    run = local.run
    while True:
        best = run.best
        local.descend(run.evaluate(any_box(run).random_points(1)), best, FAR)
        yield


def hops(local: LocalSearch) -> Iterator[None]:
    """A fresh search competes with the pool's worst, and a hop with the optimum that it left."""
    run, pool = local.run, [local.run.best]
    while True:
        # At first the pool is small, for then a search that falls behind is given up early.
        size = min(POOL, 1 + (run.budget - run.remaining) // (GROWTH * run.dimension))
        _admit(pool, size, run.best, len(pool) - 1)
        fresh_share = 0.2 if run.steps.any() else 0.1 + 0.7 * run.remaining / run.budget
        if run.rng.random() < fresh_share:
            place, x = len(pool) - 1, any_box(run).random_points(1)[0]
            reach = GENTLE if _put_in_order(run, x, pool[0]) else FAR
            found = local.descend(run.evaluate(x), pool[place], reach)
        else:
            place = int(len(pool) * run.rng.random() ** 2)
            found = _hop(local, pool[place])
        _admit(pool, size, found, place)
        yield


def _admit(pool: list[Population], size: int, point: Population, place: int) -> None:
    """The point takes the place of one with the same value, or a free one, or else the given one,
    provided that it is better."""
    alike = [
        k
        for k, other in enumerate(pool)
        if not (is_gain(point.merit, other.merit) or is_gain(other.merit, point.merit))
    ]
    place = alike[0] if alike else place
    if not alike and len(pool) < size:
        pool.append(point)
    elif point.merit < pool[place].merit:
        pool[place] = point
    pool.sort(key=lambda member: member.merit)


def _hop(local: LocalSearch, point: Population) -> Population:
    """Descend from a neighbour: a few variables moved along their grid or drawn anew, or all of
    them shaken."""
    run = around(local.run, point.x[0])
    rng, x = run.rng, point.x[0].copy()
    count = 1 + rng.geometric(0.6)
    if run.steps.any() and rng.random() < 0.8:
        return _along_grid(local, point, count)
    if rng.random() < 0.5:
        chosen, reach = rng.integers(run.dimension, size=count), FAR
        x[chosen] = run.random_points(1)[0, chosen]
    else:
        reach = 10 ** rng.uniform(*SHAKES) if rng.random() < 0.8 else local.finest_reach
        x += reach * (run.upper - run.lower) * rng.standard_normal(run.dimension)
    reach = min(reach, GENTLE) if _put_in_order(run, x, point) else reach
    return local.descend(run.evaluate(x), point, reach)


def _along_grid(local: LocalSearch, point: Population, count: int) -> Population:
    """A move of one place, which is doubled for as long as it gains."""
    run = local.run
    move, chosen = np.zeros(run.dimension), run.rng.choice(np.flatnonzero(run.steps), count)
    move[chosen] = run.steps[chosen] * run.rng.choice([-1, 1], count)
    while (found := local.descend(run.evaluate(point.x + move), point, FAR)).merit < point.merit:
        point, move = found, 2 * move
    return point


def _put_in_order(run: Run, x: Floats, model: Population) -> bool:
    """Where many variables of a good point rise or fall in a row, as switching times or knots must,
    sort the same stretch of x. Left to SLSQP, variables out of order would end up equal.

    One time in ten x stays as it is, in case the order is an accident.
    """
    is_sorted = False
    if run.dimension >= ORDERED and run.rng.random() < 0.9:
        is_alike = (np.diff(run.lower) == 0) & (np.diff(run.upper) == 0)
        for sign in (1, -1):
            keys = sign * model.x[0]
            breaks = 1 + np.flatnonzero((np.diff(keys) < 0) | ~is_alike)
            for stretch in np.split(np.arange(run.dimension), breaks):
                if len(stretch) >= ORDERED and len(set(keys[stretch])) >= ORDERED:
                    x[stretch], is_sorted = sign * np.sort(sign * x[stretch]), True
    return is_sorted
