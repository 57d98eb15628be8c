"""Meeting each equality relative to its own size, so that its units do not matter.

The size is that of its terms where the search is: the sum of |dh/dx| |x| over the variables, or |h|
if that is more. The evaluator weighs each h so that the run's one tolerance stands for its own.
"""

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.errors import notices
from coea_cli.search.evaluator import Evaluator, StartOver
from coea_cli.search.population import Population

SHARE = 1e-6  # of its size, within which an equality is met
FINEST_SHARE = 1e-10  # a large equality is met within the usual tolerance, down to this share
SHRINK = (
    1e-7  # terms may vanish at the optimum; a size stays above this share of the first, or of 1
)
STEP = 1e-3  # of a variable's value; long enough for a function with few digits
SLACK = 10  # the weights change only when they misjudge the best point by this factor
SMALL = 100  # an equality that stays within so many tolerances is hardly held by one


class RelativeEqualities:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._least: Floats | None = None
        self._due, self._gains, self._is_measuring = 0.0, 0, False
        evaluator.observers.append(self._observe)

    def _observe(self, latest: Population) -> None:
        evaluator = self._evaluator
        if evaluator.used < self._due or evaluator.gains == self._gains or self._is_measuring:
            return
        best = evaluator.best
        if not (latest.h.size and np.isfinite(best.f[0])):
            return
        late = 0.8 * evaluator.budget  # the last time at which a change can still be followed up
        self._due = 2 * evaluator.used + 10 * len(best.columns)
        self._due = min(self._due, late) if evaluator.used < late else self._due
        self._gains, is_first = evaluator.gains, evaluator.weights is None
        old = np.ones(best.h.size) if evaluator.weights is None else evaluator.weights
        new = self._weights(self._sizes(best) / old, old)
        h = np.abs(best.h[0]) / old / evaluator.tolerance
        too_loose = best.feasible[0] and (h * new > SLACK).any()
        too_tight = ((h * old > 1) & (old > SLACK * new) & (h * new <= 1)).any()
        if is_first or too_loose or too_tight:
            evaluator.reweigh(new)
            raise StartOver

    def _sizes(self, point: Population) -> Floats:
        space, x = self._evaluator.space, point.x[0]
        lever = np.minimum(np.abs(x), space.limits[1] / 2 - space.limits[0] / 2)
        moving = np.flatnonzero(lever)
        step = np.maximum(STEP * lever, space.steps)[moving]
        columns = np.repeat(point.columns, len(moving), axis=1)
        places = moving, np.arange(len(moving))
        columns[places] += np.where(x[moving] + step > space.limits[1][moving], -step, step)
        self._is_measuring = True
        try:
            near = self._evaluator.evaluate(columns) if len(moving) else point.take([])
        finally:
            self._is_measuring = False
        with np.errstate(all="ignore"):
            terms = np.abs(near.h - point.h) * (lever[moving] / step)[:, None]
        total = np.where(np.isfinite(terms), terms, 0).sum(axis=0)
        return np.asarray(np.maximum(total, np.abs(point.h[0])))

    def _weights(self, sizes: Floats, old: Floats) -> Floats:
        """Powers of two, so that weighing loses no digit. A size of 0 tells nothing."""
        usual, is_known = self._evaluator.tolerance, (sizes > 1e-280) & (sizes < np.inf)
        sizes = np.where(is_known, sizes, 1)
        if self._least is None:
            self._least = SHRINK * np.minimum(sizes, 1)
        sizes = np.maximum(sizes, self._least)
        tolerances = np.minimum(SHARE * sizes, np.maximum(usual, FINEST_SHARE * sizes))
        return np.where(is_known, 2.0 ** np.ceil(np.log2(usual / tolerances)), old)


class EqualityRanges:
    """Where one absolute tolerance judges all equalities, finds those that it is too wide for."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._tolerance, self._largest = evaluator.tolerance, np.empty(0)
        self._is_settled = False
        evaluator.observers.append(self._observe)

    def _observe(self, latest: Population) -> None:
        if not self._is_settled and len(h := np.abs(latest.h[np.isfinite(latest.f)])):
            self._largest = np.maximum(h.max(axis=0), self._largest if self._largest.size else 0)
            self._is_settled = bool((self._largest >= SMALL * self._tolerance).all())

    def warn_if_small(self, problem: str) -> None:
        small = np.flatnonzero((self._largest > 0) & (self._largest < SMALL * self._tolerance))
        if names := ", ".join(f"h{i + 1}" for i in small):
            notices.warning(
                f"problem '{problem}': the tolerance of {self._tolerance:g} is large for {names}, "
                f"which stayed below {SMALL * self._tolerance:g} at every point, so a feasible "
                "point may be far from meeting it. Set a smaller 'tolerance', or divide the "
                "equality by its typical size."
            )
