"""How long the rest of an experiment or of a solve will take."""

import math
from collections import Counter, deque
from collections.abc import Iterable
from typing import TYPE_CHECKING

from coea_cli._helpers.duration_text import duration_text

if TYPE_CHECKING:
    from coea_cli.records.record import Setting

LONG_JOB_SECONDS = 60
RECENT_READINGS = 50


class TimeLeft:
    """Algorithms differ a hundredfold in their time per evaluation, so each has its own rate."""

    def __init__(self, runs: Iterable[tuple["Setting", int]]) -> None:
        """`runs` holds each setting with the number of its runs."""
        self._left: Counter[str] = Counter()  # evaluations of the budget, by algorithm
        for setting, count in runs:
            self._left[setting.algorithm] += setting.budget * count
        self._done: Counter[str] = Counter()
        self._seconds: dict[str, float] = {}  # of searching, by algorithm
        self._started = self._now = 0.0

    def finish(self, run: "Setting", now: float) -> None:
        """Count a run: its record, or its setting if it failed. `now` is the clock, in seconds."""
        from coea_cli.records.record import Record  # late, so that `coea --help` needs no pydantic

        self._left[run.algorithm] -= run.budget
        if isinstance(run, Record):
            if not self._done:  # the compiling before the first run will not come again
                self._started = now - run.seconds
            self._done[run.algorithm] += run.budget
            self._seconds[run.algorithm] = self._seconds.get(run.algorithm, 0) + run.seconds
            self._now = now

    @property
    def seconds(self) -> float | None:
        """None until a run has finished."""
        if not (searched := sum(self._seconds.values())):
            return None
        rates = {name: seconds / self._done[name] for name, seconds in self._seconds.items()}
        usual = searched / self._done.total()
        to_search = sum(count * rates.get(name, usual) for name, count in self._left.items())
        return to_search * (self._now - self._started) / searched  # allows for workers and storing

    def __str__(self) -> str:
        seconds = self.seconds
        return "" if seconds is None else f"about {duration_text(seconds)} left"


class SolveTimeLeft:
    """Until the budget or the time limit ends a solve, which may well stop sooner.

    The rate is that of the latest readings, since compiling and resuming distort the first ones.
    """

    def __init__(self, budget: int, started: float, max_time: float | None) -> None:
        self._budget = budget
        self._started = started
        self._deadline = started + (max_time or math.inf)
        self._readings: deque[tuple[float, int]] = deque(maxlen=RECENT_READINGS)

    def note(self, now: float, evaluations: int) -> None:
        self._readings.append((now, evaluations))

    def __str__(self) -> str:
        """Empty until there is a rate, and for a short solve."""
        if not self._readings:
            return ""
        then, used_then = self._readings[0]
        now, used = self._readings[-1]
        if used <= used_then:
            return ""
        seconds_each = (now - then) / (used - used_then)
        end = min(now + seconds_each * (self._budget - used), self._deadline)
        is_long = end - self._started > LONG_JOB_SECONDS
        return f"up to about {duration_text(end - now)} left" if is_long else ""
