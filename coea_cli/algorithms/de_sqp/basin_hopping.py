"""Basin hopping with a small pool: local searches from random points, and from neighbours of the
best local optima so far. One optimum alone would hold the search in its own valley."""

from collections.abc import Iterator

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms.de_sqp.local_search import LocalSearch
from coea_cli.algorithms.de_sqp.portfolio import improves
from coea_cli.algorithms.de_sqp.starts_from_earlier_designs import known_starts
from coea_cli.search.population import Population


def multistart(local: LocalSearch) -> Iterator[None]:
    """A local search from a random point in each turn."""
    while True:
        _from_random_point(local, rival=local.run.best)
        yield


def _from_random_point(local: LocalSearch, rival: Population) -> Population:
    start = local.run.evaluate(local.boxes.random().random_points(1))
    return local.search(start, local.settings.long_step, rival)


class BasinHopping:
    def __init__(self, local: LocalSearch) -> None:
        self.local = local
        self.run = local.run
        self.settings = local.settings
        self.pool: list[Population] = []  # best first
        self.capacity = 1
        self._grid_origin = b""  # the best point's values on the grid
        self._single_steps: list[Floats] = []  # from there, that are still to be tried

    def turns(self) -> Iterator[None]:
        """A search from a random point competes with the pool's worst, and a hop with the optimum
        that it left."""
        run, settings, pool = self.run, self.settings, self.pool
        is_on_grid = settings.use_grid_moves and run.steps.any()
        pool.append(run.best)
        for x in known_starts(run, settings):
            self._offer(self.local.search(run.evaluate(x), settings.short_step, run.best), 0)
            yield
        while True:
            # At first the pool is small, so that the few hops start from the best optimum.
            used = run.budget - run.remaining
            earned_places = used // (settings.pool_growth_evaluations * run.dimension)
            self.capacity = min(settings.pool_size, 1 + earned_places)
            self._offer(run.best, len(pool) - 1)
            if is_on_grid and run.rng.random() < settings.grid_move_chance:
                place, move = self._grid_move()
                found = self._along_grid(pool[place], move)
            elif run.rng.random() < self._random_start_chance():
                place = len(pool) - 1
                found = _from_random_point(self.local, rival=pool[place])
            else:
                place = self._random_place()
                found = self._hop(pool[place])
            self._offer(found, place)
            yield

    def _random_place(self) -> int:
        """In the pool. The better, the likelier."""
        return int(len(self.pool) * self.run.rng.random() ** 2)

    def _random_start_chance(self) -> float:
        """Random starts give way to hops as the pool fills and the budget is spent."""
        by_pool, least, by_budget = self.settings.random_start_chances
        return max(
            by_pool / self.capacity, least + by_budget * self.run.remaining / self.run.budget
        )

    def _offer(self, point: Population, place: int) -> None:
        """The point takes the place of an optimum with the same value, or a free one, or else the
        given one, provided that it is better."""
        pool, key, least = self.pool, point.rank_key, self.settings.significant_improvement
        alike = [
            k
            for k, other in enumerate(pool)
            if not (improves(key, other.rank_key, least) or improves(other.rank_key, key, least))
        ]
        place = alike[0] if alike else place
        if not alike and len(pool) < self.capacity:
            pool.append(point)
        elif key < pool[place].rank_key:
            pool[place] = point
        pool.sort(key=lambda member: member.rank_key)

    def _hop(self, point: Population) -> Population:
        """Search from a neighbour, which has a few variables drawn anew or all of them shaken."""
        settings, rng, n = self.settings, self.run.rng, self.run.dimension
        box = self.local.boxes.around(point.x[0])
        x = point.x[0].copy()
        if rng.random() < settings.resampling_chance:
            chosen = rng.integers(n, size=1 + rng.geometric(settings.moved_variables_geometric))
            x[chosen] = box.random_points(1)[0, chosen]
            step = settings.long_step
        else:
            step = 10 ** rng.uniform(*settings.shake_exponents)
            x += step * (box.upper - box.lower) * rng.standard_normal(n)
        return self.local.search(self.run.evaluate(x), step, point)

    def _grid_move(self) -> tuple[int, Floats]:
        """A place in the pool, and a move from there. SQP cannot move variables on a grid.

        Each single step from the best point comes first, and then a few random steps at once.
        """
        run, settings = self.run, self.settings
        on_grid = np.flatnonzero(run.steps)
        if (origin := self.pool[0].x[0, on_grid].tobytes()) != self._grid_origin:
            self._grid_origin = origin
            upwards = np.diag(run.steps)[on_grid]
            self._single_steps = list(run.rng.permutation(np.vstack([upwards, -upwards])))
        if self._single_steps:
            return 0, self._single_steps.pop()
        chosen = run.rng.choice(on_grid, run.rng.geometric(settings.moved_variables_geometric))
        lengths = run.rng.geometric(settings.grid_move_geometric, len(chosen))
        move = np.zeros(run.dimension)
        move[chosen] = run.steps[chosen] * lengths * run.rng.choice([-1, 1], len(chosen))
        return self._random_place(), move

    def _along_grid(self, point: Population, move: Floats) -> Population:
        """Double the move while it helps."""
        run, settings = self.run, self.settings
        while True:
            found = self.local.search(run.evaluate(point.x + move), settings.long_step, point)
            if not found.rank_key < point.rank_key:
                return point
            point = found
            move = 2 * move
