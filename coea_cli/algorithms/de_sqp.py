"""coea's own: SLSQP (D. Kraft 1988) from fresh and from promising points, and a self-adapting
differential evolution (R. Tanabe and A. Fukunaga 2013) that gets a growing share of the budget.
"""

from collections.abc import Iterator
from itertools import cycle
from operator import attrgetter
from typing import Annotated

import numpy as np
from pydantic import Field

from coea_cli.algorithms.algorithm import algorithm
from coea_cli.operators.differential import de_generation
from coea_cli.operators.shade import Generations, shade
from coea_cli.operators.sqp import descend
from coea_cli.search.population import Population
from coea_cli.search.run import Run

HALF_SHARE_AFTER = 500  # evaluations per variable; until then most go to the local search
FAR, CLOSE = 1.0, 0.1  # the first step of a local search, as a share of the box
GATHERED = 1e-3  # the median distance from the leader, as a share of the box

by_merit = attrgetter("merit")


@algorithm(name="de-sqp", evaluations=500_000)
def de_sqp(
    run: Run,
    de_share: Annotated[
        float, Field(ge=0, le=1, description="what DE's share grows to; 0: restarted SLSQP alone")
    ] = 0.85,
) -> None:
    """SLSQP with differential evolution; the fewest evaluations on smooth problems."""
    delay = min(HALF_SHARE_AFTER * (run.dimension + 1), run.budget / 20)
    best = descend(run, run.evaluate(run.random_points(1)), None, FAR)
    evolution, spent_on_de = evolve(run), 0
    leader = tried = best
    starts = cycle(["fresh", "neighbour", "leader"] if de_share else ["fresh"])

    while run.remaining:
        used = run.budget - run.remaining
        if spent_on_de + first_size(run) < de_share * used * used / (used + delay):
            leader = next(evolution)
            best = min(best, leader, key=by_merit)
            spent_on_de += run.budget - run.remaining - used
            continue
        start = next(starts)
        if start == "leader" and not np.array_equal(leader.x, tried.x):
            found = descend(run, tried := leader, best, CLOSE)
        elif start == "neighbour" or (de_share and run.steps.any()):
            found = hop(run, best)
        else:
            found = descend(run, run.evaluate(run.random_points(1)), best, FAR)
        best = min(found, best, key=by_merit)


def hop(run: Run, point: Population) -> Population:
    """Descend from a neighbour: a few variables drawn anew, or moved one place along their grid.
    A move along the grid is doubled for as long as it gains."""
    x, gridded = point.x[0].copy(), np.flatnonzero(run.steps)
    count = 1 + run.rng.geometric(0.6)
    if not len(gridded) or run.rng.random() < 0.2:
        chosen = run.rng.integers(run.dimension, size=count)
        x[chosen] = run.random_points(1)[0, chosen]
        return descend(run, run.evaluate(x), point, FAR)
    move, chosen = np.zeros(run.dimension), run.rng.choice(gridded, count)
    move[chosen] = run.steps[chosen] * run.rng.choice([-1, 1], count)
    while (found := descend(run, run.evaluate(point.x + move), point, FAR)).merit < point.merit:
        point, move = found, 2 * move
    return point


def evolve(run: Run) -> Iterator[Population]:
    """The leader after each generation. A spent population is followed by a larger one, and every
    fourth is a plain DE, which is slower and harder to mislead."""
    size = first_size(run)
    for is_plain in cycle([False, True, False, False]):
        yield from until_spent(run, plain_de(run) if is_plain else shade(run, size))
        size = size if is_plain else max(size, min(size * 3 // 2, run.remaining // 200))


def until_spent(run: Run, generations: Generations) -> Iterator[Population]:
    width = np.maximum(run.upper - run.lower, 1e-300)
    idle, last, has_gathered = 0, None, False
    for members, leader in generations:
        yield leader
        distances = np.abs(members.x - leader.x) / width
        if not has_gathered and np.median(distances, axis=0).max() < GATHERED:
            # If two local searches end at one value the basin is smooth, and DE has no more to add.
            has_gathered, other = True, members.take([np.argsort(members.f)[len(members) // 2]])
            one, two = (descend(run, start, None, CLOSE) for start in (leader, other))
            yield min(one, two, key=by_merit)
            if one.merit < leader.merit and np.allclose(one.merit, two.merit, 1e-10, 1e-13):
                return
        idle, last = idle + 1 if leader.merit == last else 0, leader.merit
        if idle > (20 if has_gathered else 60) + 5 * run.dimension or not distances.any():
            return


def plain_de(run: Run) -> Generations:
    members = run.evaluate(run.random_points(50))
    while True:
        yield members, members.best()
        de_generation(run, members, 0.7, 0.9, run.tolerance)


def first_size(run: Run) -> int:
    return 10 + 4 * run.dimension
