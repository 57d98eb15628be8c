"""When to end a call of SLSQP before its own criteria would."""

from math import inf

from coea_cli.algorithms.de_sqp.settings import Settings


class GiveUp(Exception):
    """Going on would be of no use."""


class NeedsRescaling(Exception):
    """Going on needs a new call, with fresh scales."""


class Termination:
    """It is told of each point and each iteration, and raises one of the two exceptions."""

    def __init__(self, f_to_beat: float, settings: Settings) -> None:
        self._settings = settings
        self._f_to_beat = f_to_beat
        self._line_search_points = 0  # in this iteration
        self._rejected_points = 0  # in all

    def before_point(self, iterate_f: float) -> None:
        """A line search is about to evaluate a point. `iterate_f` is f where that search began."""
        settings = self._settings
        self._line_search_points += 1
        self._rejected_points += self._line_search_points > 1
        is_ahead = iterate_f < self._f_to_beat < inf
        allowed = settings.rejected_points_ahead if is_ahead else settings.rejected_points
        if self._rejected_points > allowed:
            raise GiveUp
        if self._line_search_points > settings.line_search_points and not is_ahead:
            raise NeedsRescaling

    def after_iteration(self) -> None:
        self._line_search_points = 0
