"""Sharing a budget between searches by stride scheduling.

Each search has a virtual time, which a turn advances by its cost over the search's share. The
search whose time is least goes next, so that in the long run the costs follow the shares.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import isclose

from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.search.population import RankKey
from coea_cli.search.run import Run


def has_small_budget(run: Run, settings: Settings) -> bool:
    """That tells of an expensive function, beside which the solver's own time does not count."""
    return run.budget <= settings.small_budget * run.dimension


def improves(new: RankKey, old: RankKey, least: float) -> bool:
    """Whether `new` is better by more than the share `least`, in violation or else in f."""
    part = int(new[0] == old[0])
    # Near 0, shares lose their meaning.
    return new < old and not isclose(new[part], old[part], rel_tol=least, abs_tol=least**4)


@dataclass
class ScheduledSearch:
    turns: Iterator[None]  # does a little work each time it is advanced
    virtual_time: float = 0.0
    evaluations: int = 0

    def take_turn(self, run: Run, share: float, total_cost: Callable[[], float]) -> None:
        """`total_cost` counts the run's evaluations and the solver's own arithmetic."""
        remaining_before = run.remaining
        cost_before = total_cost()
        next(self.turns)
        self.evaluations += remaining_before - run.remaining
        self.virtual_time += (total_cost() - cost_before) / share
