"""One population from its start to its restart: its epsilon level, the local searches from its
leader, and its termination criteria."""

from collections.abc import Generator, Iterator
from enum import Enum, auto
from math import inf

import numpy as np

from coea_cli.algorithms.de_sqp.classic_de_and_es import Evolution
from coea_cli.algorithms.de_sqp.local_search import LocalSearch
from coea_cli.algorithms.de_sqp.portfolio import improves
from coea_cli.handlers.epsilon_level import UNLIMITED_LEVEL, epsilon_level_order


class ConstraintMode(Enum):
    FEASIBILITY_RULES = auto()  # the level is 0
    LAGRANGIAN = auto()  # the level is 0, but the strategy ranks by its own measure
    EPSILON_LEVEL = auto()  # with equalities, the level falls from the median violation
    UNCONSTRAINED_FIRST = auto()  # f alone counts until the population converges; then it falls


def evolve(evolution: Evolution, local: LocalSearch, mode: ConstraintMode) -> Iterator[None]:
    """Run the population until it should be restarted, with a pause after every few generations."""
    population = _PopulationRun(evolution, local, mode)
    is_alive = True
    if mode is ConstraintMode.UNCONSTRAINED_FIRST:
        is_alive = yield from population.ignoring_constraints()
    if is_alive:
        yield from population.with_constraints()


class _PopulationRun:
    def __init__(self, evolution: Evolution, local: LocalSearch, mode: ConstraintMode) -> None:
        self.evolution = evolution
        self.local = local
        self.settings = settings = local.settings
        self.mode = mode
        is_relaxed = mode is ConstraintMode.EPSILON_LEVEL and settings.use_epsilon_level
        starts_unlimited = mode is ConstraintMode.UNCONSTRAINED_FIRST or (
            is_relaxed and evolution.members.h.size
        )
        self.level = UNLIMITED_LEVEL if starts_unlimited else 0.0
        self.search_allowance = -settings.leader_search_delay * local.run.dimension
        self.last_searched = (inf, inf)
        self._reset_stagnation()

    def ignoring_constraints(self) -> Generator[None, None, bool]:
        """Until it converges or stagnates on f alone. Returns whether it can go on."""
        while True:
            yield
            self._advance()
            if self.is_converged or self._has_stagnated(self.settings.stagnation_generations):
                self._reset_stagnation()
                self.local.search(self.leader, self.settings.medium_step, self.local.run.best)
                return True
            self._search_from_leader()
            if self._is_degenerate():
                return False

    def with_constraints(self) -> Iterator[None]:
        settings = self.settings
        awaits_convergence = self.mode in (
            ConstraintMode.EPSILON_LEVEL,
            ConstraintMode.UNCONSTRAINED_FIRST,
        )
        patience = settings.stagnation_generations
        if self.mode is ConstraintMode.LAGRANGIAN:  # its leader's f is ruled by chance for long
            patience = settings.lagrangian_stagnation_generations
        while True:
            yield
            self._lower_level()
            self._advance()
            has_stagnated = self._has_stagnated(patience)
            if self.is_converged and awaits_convergence:
                awaits_convergence = False
                patience = settings.converged_stagnation_generations
                if settings.stop_in_smooth_basin and self._is_in_smooth_basin():
                    return
            else:
                self._search_from_leader()
            if has_stagnated or self._is_degenerate():
                return
            if self.is_converged and settings.stop_hopeless_populations and self._is_hopeless():
                return

    def _lower_level(self) -> None:
        violation = self.evolution.members.violation
        decay = self.settings.level_decay**self.settings.generations_per_turn
        self.level = min(self.level * decay, np.sort(violation)[len(violation) // 2])

    def _advance(self) -> None:
        """A turn's generations, after which the leader, the median and the counts are new."""
        settings, generations = self.settings, self.settings.generations_per_turn
        for _ in range(generations):
            self.evolution.advance(self.level)
        members = self.evolution.members
        order = epsilon_level_order(members.f, members.violation, self.level)
        self.leader = members.take(order[:1])
        self.median = members.take(order[len(order) // 2 :][:1])
        self.is_converged = self._spread() < settings.converged_spread
        self.search_allowance += settings.leader_search_share * generations * len(members)

        violation, f = self.leader.rank_key
        at_level = max(violation, self.level), f
        if improves(at_level, self.best_at_level, settings.least_population_improvement):
            self.stagnant_generations = 0
        else:
            self.stagnant_generations += generations
        self.best_at_level: tuple[float, float] = min(self.best_at_level, at_level)

    def _reset_stagnation(self) -> None:
        self.stagnant_generations = 0
        self.best_at_level = (inf, inf)

    def _search_from_leader(self) -> None:
        """If the leader is new, and the population has earned another local search."""
        is_due = self.search_allowance > 0 and self.leader.rank_key != self.last_searched
        if is_due and self.settings.search_from_leaders:
            self.last_searched = self.leader.rank_key
            cost_before = self.local.total_cost()
            self.local.search(self.leader, self.settings.medium_step, self.local.run.best)
            self.search_allowance -= self.local.total_cost() - cost_before

    def _spread(self) -> float:
        """The median distance from the leader in the widest variable, as a share of the box."""
        box = self.evolution.run
        distances = np.abs(self.evolution.members.columns - self.leader.columns)
        median = np.sort(distances)[:, distances.shape[1] // 2]
        return float((median / np.maximum(box.upper - box.lower, 1e-300)).max())

    def _has_stagnated(self, patience: int) -> bool:
        more = self.settings.stagnation_generations_per_variable * self.local.run.dimension
        return self.stagnant_generations > patience + more

    def _is_degenerate(self) -> bool:
        """Whether all members are undefined, or all the same."""
        return self.leader.f[0] == inf or not np.ptp(self.evolution.members.columns, axis=1).any()

    def _is_in_smooth_basin(self) -> bool:
        """If two local searches end at one value, the population has nothing to add."""
        from_leader = self.local.search(self.leader, self.settings.medium_step).rank_key
        from_median = self.local.search(self.median, self.settings.medium_step).rank_key
        return from_leader < self.leader.rank_key and np.allclose(
            from_leader, from_median, *self.settings.same_basin_tolerances
        )

    def _is_hopeless(self) -> bool:
        """Whether the run's best point is far ahead, in violation or else in f."""
        leader, median, best = (p.rank_key for p in (self.leader, self.median, self.local.run.best))
        part = int(leader[0] == median[0] == best[0])
        own_range = abs(median[part] - leader[part])
        return leader[part] - best[part] > self.settings.hopeless_population_gap * own_range
