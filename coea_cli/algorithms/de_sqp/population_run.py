"""One population from its start to its restart: its epsilon level, the local searches from its
leader, and its termination criteria."""

from collections.abc import Generator, Iterator
from enum import Enum, auto
from math import inf
from typing import Protocol

import numpy as np

from coea_cli.algorithms.de_sqp.local_search import LocalSearch
from coea_cli.algorithms.de_sqp.portfolio import improves
from coea_cli.handlers.epsilon_level import UNLIMITED_LEVEL, epsilon_level_order
from coea_cli.search.population import Population
from coea_cli.search.run import Run


class Evolution(Protocol):
    run: Run  # with the population's box
    members: Population

    def advance(self, level: float) -> None:
        """One generation, in which a violation up to `level` is forgiven."""


class ConstraintMode(Enum):
    FEASIBILITY_RULES = auto()
    LAGRANGIAN = auto()  # the strategy ranks by its own measure
    UNCONSTRAINED_FIRST = auto()  # f alone counts until convergence; then a level falls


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
        self.level = UNLIMITED_LEVEL if mode is ConstraintMode.UNCONSTRAINED_FIRST else 0.0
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
        while True:
            yield
            self._lower_level()
            self._advance()
            self._search_from_leader()
            if self._has_stagnated(self._patience()) or self._is_degenerate():
                return
            if (
                self.is_converged
                and self.settings.stop_hopeless_populations
                and self._is_hopeless()
            ):
                return

    def _patience(self) -> int:
        if self.mode is ConstraintMode.LAGRANGIAN:  # its leader's f is ruled by chance for long
            return self.settings.lagrangian_stagnation_generations
        if self.is_converged:
            return self.settings.converged_stagnation_generations
        return self.settings.stagnation_generations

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
        if improves(at_level, self.best_at_level, self._least_improvement()):
            self.stagnant_generations = 0
        else:
            self.stagnant_generations += generations
        self.best_at_level: tuple[float, float] = min(self.best_at_level, at_level)

    def _least_improvement(self) -> float:
        """The last digits are worth waiting for only if no other search is ahead."""
        if self.leader.rank_key <= self.local.run.best.rank_key:
            return self.settings.least_population_improvement
        return self.settings.significant_improvement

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

    def _is_hopeless(self) -> bool:
        """Whether the run's best point is far ahead, in violation or else in f."""
        leader, median, best = (p.rank_key for p in (self.leader, self.median, self.local.run.best))
        part = int(leader[0] == median[0] == best[0])
        own_range = abs(median[part] - leader[part])
        return leader[part] - best[part] > self.settings.hopeless_population_gap * own_range
