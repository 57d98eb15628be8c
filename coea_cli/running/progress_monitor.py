"""Watching a single run: its progress, a stop when it stalls, and its active constraints."""

import math
import time

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli._helpers.duration_text import duration_text
from coea_cli.errors import notices
from coea_cli.records.record import Point
from coea_cli.running.run_driver import RunDriver
from coea_cli.search.caching_evaluator import CachingEvaluator
from coea_cli.search.evaluator import RunOver
from coea_cli.search.population import Population

PATIENCE_PER_VARIABLE = 2000
MOST_REPEATS_IN_A_ROW = 20_000
GAIN = 1e-8  # a smaller relative gain counts as none
ACTIVE = 1e-6  # of a constraint's size at the first points
FORECAST_AFTER = 1.0  # seconds
LONG_RUN_SECONDS = 120


class ProgressMonitor:
    """Ends the run after `patience` evaluations without a gain. With None that number follows from
    the problem, and with 0 there is no limit. It also ends a run that finds no new designs."""

    def __init__(self, driver: RunDriver, patience: int | None) -> None:
        self.driver = driver
        self.patience = patience
        # Under a falling epsilon, the gains that count come at the very end.
        self._has_schedule = isinstance(driver.task.setting.parameters.get("epsilon"), dict)
        self._begin()
        driver.on_repeat.append(self._begin)

    def _begin(self) -> None:
        self.ending = "the whole run"
        self.has_stalled = False
        self._best = (math.inf, math.inf)  # violation and cost at the last gain
        self._gained_at = 0
        self._requests_at_gain = 0  # with the repeated designs
        self._last_new = (0, 0)  # evaluations and repeats at the last new design
        self._least_gain = 0.0
        self._sizes: Floats | None = None
        self.driver.evaluator.observers.append(self._observe)

    def line(self) -> str:
        """The progress in a few words."""
        violation, cost = self._best
        best = (
            f"violation {violation:.3g}"
            if violation
            else f"f = {self.driver.problem.sign * cost:.10g}"
        )
        return f"{self.driver.evaluator.used:,} evaluations, {best}"

    def active(self, point: Point) -> set[str]:
        """The names of the constraints that are active at the point."""
        sizes = np.ones(len(point.g)) if self._sizes is None else self._sizes
        near = [
            g is not None and g >= -ACTIVE * size for g, size in zip(point.g, sizes, strict=True)
        ]
        return {f"g{i + 1}" for i in np.flatnonzero(near)} | {
            f"h{i + 1}" for i in range(len(point.h))
        }

    def _observe(self, population: Population) -> None:
        evaluator = self.driver.evaluator
        requests = evaluator.used + evaluator.repeats
        defined = np.isfinite(population.f)
        if self._sizes is None and defined.any():
            self._sizes = np.maximum(np.median(np.abs(population.g[defined]), axis=0), 1)
            self._least_gain = 1e-14 * min(float(np.abs(population.f[defined]).max()), 1)
        now = evaluator.best.rank_key
        which = 1 if now[0] == self._best[0] == 0 else 0  # f once feasible, else the violation
        if not math.isclose(
            now[which], self._best[which], rel_tol=GAIN, abs_tol=self._least_gain * which
        ):
            self._best = now
            self._gained_at = evaluator.used
            self._requests_at_gain = requests
        if evaluator.used != self._last_new[0]:
            self._last_new = evaluator.used, evaluator.repeats
        if ending := self._reason_to_stop(requests, has_equalities=bool(population.h.size)):
            self.ending = ending
            self.has_stalled = True
            raise RunOver

    def _reason_to_stop(self, requests: int, has_equalities: bool) -> str:
        evaluator = self.driver.evaluator
        if isinstance(evaluator, CachingEvaluator) and evaluator.knows_every_design:
            return f"all {evaluator.design_count:,.0f} designs are known"
        if evaluator.repeats - self._last_new[1] >= MOST_REPEATS_IN_A_ROW:
            return "stopped, as the search finds no new designs"
        without_gain = evaluator.used - self._gained_at
        if self.patience is None and not (self._has_schedule and has_equalities):
            least = PATIENCE_PER_VARIABLE * (self.driver.problem.dimension + 1)
            is_stalled = requests - self._requests_at_gain >= max(least, self._requests_at_gain)
        else:
            is_stalled = 0 < (self.patience or 0) <= without_gain
        return f"stopped after {without_gain:,} without gain" if is_stalled else ""


def forecast(driver: RunDriver) -> None:
    """Say early if the budget will take long."""
    evaluator = driver.evaluator
    first: list[tuple[float, int]] = []

    def observe(_: Population) -> None:
        now = time.monotonic()
        if not first:  # that batch may have included compiling
            first.append((now, evaluator.used))
        elif now - first[0][0] > FORECAST_AFTER and evaluator.used > first[0][1]:
            evaluator.observers = [each for each in evaluator.observers if each is not observe]
            each = (now - first[0][0]) / (evaluator.used - first[0][1])
            if (left := each * (evaluator.budget - evaluator.used)) > LONG_RUN_SECONDS:
                notices.warning(
                    f"An evaluation of '{driver.problem.name}' takes about {each:.2g} s, so the "
                    f"default budget of {evaluator.budget:,} evaluations will take about "
                    f"{duration_text(left)}. Give evaluations=N for fewer. Ctrl-C keeps the best "
                    "point."
                )

    evaluator.observers.append(observe)
