"""Watching a single run: its progress, a stop when it stalls, and its active constraints."""

import math

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.records.record import Point
from coea_cli.running.trial import Trial
from coea_cli.search.evaluator import RunOver
from coea_cli.search.population import Population

PATIENCE_PER_VARIABLE = 2000
GAIN = 1e-8  # a smaller relative gain counts as none
ACTIVE = 1e-6  # of a constraint's size at the first points


class Watch:
    def __init__(self, trial: Trial, patience: int | None) -> None:
        self.trial, self.patience = trial, patience
        self.ending = "the whole run"
        self._best = (math.inf, math.inf)  # violation and cost at the last gain
        self._gained_at = 0
        self._sizes: Floats | None = None
        # Under a falling epsilon, the gains that count come at the very end.
        self._has_schedule = isinstance(trial.task.setting.parameters.get("epsilon"), dict)
        trial.evaluator.observers.append(self._observe)

    def line(self) -> str:
        violation, cost = self._best
        best = (
            f"violation {violation:.3g}"
            if violation
            else f"f = {self.trial.problem.sign * cost:.10g}"
        )
        return f"{self.trial.evaluator.used:,} evaluations, {best}"

    def active(self, point: Point) -> set[str]:
        sizes = np.ones(len(point.g)) if self._sizes is None else self._sizes
        near = [
            g is not None and g >= -ACTIVE * size for g, size in zip(point.g, sizes, strict=True)
        ]
        return {f"g{i + 1}" for i in np.flatnonzero(near)} | {
            f"h{i + 1}" for i in range(len(point.h))
        }

    def _observe(self, population: Population) -> None:
        evaluator, defined = self.trial.evaluator, np.isfinite(population.f)
        if self._sizes is None and defined.any():
            self._sizes = np.maximum(np.median(np.abs(population.g[defined]), axis=0), 1)
        now = evaluator.best.merit
        which = 1 if now[0] == self._best[0] == 0 else 0
        if not math.isclose(now[which], self._best[which], rel_tol=GAIN, abs_tol=1e-14 * which):
            self._best, self._gained_at = now, evaluator.used
        patience = self.patience
        if patience is None and not (self._has_schedule and population.h.size):
            patience = max(
                PATIENCE_PER_VARIABLE * (self.trial.problem.dimension + 1), self._gained_at
            )
        if patience and evaluator.used - self._gained_at >= patience:
            self.ending = f"stopped after {evaluator.used - self._gained_at:,} without gain"
            raise RunOver
