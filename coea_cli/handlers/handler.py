"""What all constraint handlers share: selection and contests that follow from an order."""

import numbers
from abc import ABC, abstractmethod

import numpy as np

from coea_cli._helpers.array_types import Flags, Floats, Indices
from coea_cli.errors import InputError
from coea_cli.operators.equality_tolerance import Schedule
from coea_cli.search.population import Population
from coea_cli.search.run import Run


class BaseHandler(ABC):
    """A subclass takes the run and then its own typed parameters, and defines `_order`. An
    undefined point, whose f and violation are infinite, must come last in it."""

    # The tolerance that equalities are granted during the search, if it is not the run's own.
    published_epsilon: Schedule | None = None

    def __init__(self, run: Run) -> None:
        self.epsilon: float | Schedule = run.tolerance
        if schedule := self.published_epsilon:
            end = min(schedule.end or 0.0, run.tolerance) or schedule.end
            self.epsilon = Schedule(start=schedule.start, end=end)
        self._run = run
        self._selections = 0

    def rank(self, points: Population) -> Indices:
        """The indices of the points, from the best to the worst. The handler does not adapt."""
        return self._order(points, len(points)) if len(points) else np.arange(0)

    def survivors(self, points: Population, count: int) -> Indices:
        """The indices of the `count` best points, best first. The handler adapts to them."""
        if not (isinstance(count, numbers.Integral) and 0 < count <= len(points)):
            raise InputError(
                f"a handler cannot select {count!r} of {len(points)} points. Give a whole number "
                f"from 1 to {len(points)}."
            )
        chosen = self._order(points, int(count))
        self._learn(points, chosen)
        self._selections += 1
        return chosen

    def select(self, points: Population, count: int) -> Population:
        """The `count` best points, best first."""
        return points.take(self.survivors(points, count))

    def beats(self, trials: Population, members: Population) -> Flags:
        """For each pair, whether the trial wins. A member keeps its place in a tie."""
        if len(trials) != len(members):
            raise InputError(
                f"beats() pairs each trial with a member, and got {len(trials)} trials for "
                f"{len(members)} members. Give as many of each, or use select()."
            )
        wins = self._contest(trials, members) if len(trials) else np.zeros(0, np.bool_)
        self._selections += 1
        return wins

    def replace_losers(self, members: Population, trials: Population) -> None:
        """Put each winning trial in its member's place."""
        members.put_winners(self.beats(trials, members), trials)

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        return 1 - self._run.remaining / self._run.budget

    @property
    def tolerance(self) -> float:
        """Up to which |h| counts as met at present."""
        epsilon = self.epsilon
        if not isinstance(epsilon, Schedule):
            return float(epsilon)
        if epsilon.end is None:
            return epsilon.after(self._selections)
        return epsilon.at_progress(self.progress)

    @abstractmethod
    def _order(self, points: Population, count: int) -> Indices:
        """The `count` best, best first."""

    def _learn(self, points: Population, chosen: Indices) -> None:  # noqa: B027
        """Adapt to the survivors of a selection or of a generation's contests."""

    def _contest(self, trials: Population, members: Population) -> Flags:
        """Members and trials are ranked together, and the earlier one of each pair wins."""
        size = len(members)
        both = members.join(trials)
        keys = self._sort_keys(both)
        wins = (keys[size:] < keys[:size]) & (trials.f < np.inf)
        self._learn(both, np.arange(size) + size * wins)
        return np.asarray(wins)

    def _sort_keys(self, points: Population) -> Floats:
        """Numbers that rise along the order."""
        places = np.empty(len(points))
        places[self._order(points, len(points))] = np.arange(len(points))
        return places


class FitnessHandler(BaseHandler):
    """One that gives each point a single number, of which the least wins."""

    @abstractmethod
    def fitness(self, points: Population) -> Floats:
        """It is infinite at the undefined points, and only there."""

    def _order(self, points: Population, count: int) -> Indices:
        return self.fitness(points).argsort(kind="stable")[:count]

    def _sort_keys(self, points: Population) -> Floats:
        return self.fitness(points)
