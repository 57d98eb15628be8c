"""Meeting each equality relative to its own size, so that its units do not matter.

The size of h is that of its terms at the best point: the change of h per relative change of the
variables, or |h| if that is more. The evaluator multiplies each h by a weight, so that the run's
one tolerance stands for a tolerance of the equality's own.

A size that is too large would let any point pass. So a tolerance wider than the run's rests only on
a derivative that a tiny step confirms, and holds only near the point where that was measured.
"""

import numpy as np

from coea_cli._helpers.array_types import Flags, Floats
from coea_cli.search.evaluator import Evaluator, StartOver
from coea_cli.search.population import Population

# Tolerances, as shares of an equality's size.
INEXACT_SHARE = 1e-6  # for an h with noise or few digits
EXACT_SHARE = 1e-9  # for one with all the digits of double precision
FINEST_SHARE = 1e-10  # a large equality is met within the usual tolerance, down to this share

SIZE_FLOOR = 1e-7  # terms may vanish at the optimum; a size stays above this share of the first
STEP = 1e-3  # of a variable's value; long enough for a function with few digits
ZERO_SHARE = 0.01  # of 1 or of its range; stands for a variable that is 0 at first
TINY_STEP = 1e-10  # an h with noise or few digits cannot follow it
CANCELLATION = 1e3  # terms may cancel along the tiny step by this factor; more shows a jump in h
NEAR = 0.1  # of a variable's value; how far a tolerance wider than the usual one can be trusted
SLACK = 10  # the weights change only when they misjudge the best point by this factor
PATIENCE = 100  # evaluations per variable, in which the search should meet new tolerances
LAST_CHANGE = 0.8  # the share of the budget up to which the search can still follow a change


class RelativeEqualities:
    """Measures the sizes at the beginning, whenever the evaluations have doubled, and when the best
    point needs a wide tolerance far from where that was measured. If the weights must change after
    the first batch, it has the algorithm start over."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._is_measuring = False
        self._begin()
        evaluator.observers.append(self._observe)

    def _begin(self) -> None:
        self._has_weights = False
        self._least_sizes: Floats | None = None
        self._least_tolerances: Floats | float = 0.0  # what a stalled search was able to meet
        self._next_measurement_at = 0.0
        self._gains_when_measured = 0
        self._measured: tuple[Floats, Floats] | None = None  # x, and the weights that suit it
        self._weights_changed_at = 0
        self._has_evaluated_origin = False

    def measure_anew(self) -> None:
        """For when the evaluator has other equalities than before."""
        self._begin()
        if (best := self._evaluator.best).h.size:
            self._update_weights(best, is_stalled=False)

    def drop_unconfirmed_tolerances(self) -> bool:
        """For a search that has ended before it could measure again: no tolerance stays wider than
        the usual one if the best point needs that. Returns whether the weights have changed."""
        weights = self._evaluator.weights
        if weights is None or not self._needs_unconfirmed_tolerance():
            return False
        self._evaluator.reweigh(np.maximum(weights, 1))
        return True

    def _needs_unconfirmed_tolerance(self) -> bool:
        """Whether the best point is feasible only by a wide tolerance that no measurement near it
        supports."""
        evaluator = self._evaluator
        if evaluator.weights is None or self._measured is None or evaluator.weights.min() >= 1:
            return False
        best = evaluator.best
        x, measured_weights = self._measured
        magnitudes = np.maximum(np.abs(x), self._magnitudes_at_zero())
        is_near = (np.abs(best.x[0] - x) <= NEAR * magnitudes).all()
        is_current = len(measured_weights) == best.h.size  # a pair may be merged as the run ends
        supported = np.minimum(measured_weights, 1) if is_near and is_current else 1
        h = np.abs(best.h[0]) / evaluator.weights
        return bool(best.feasible[0] and (h * supported > SLACK * evaluator.tolerance).any())

    def _magnitudes_at_zero(self) -> Floats:
        lower, upper = self._evaluator.space.limits
        return ZERO_SHARE * np.minimum(upper / 2 - lower / 2, 1)

    def _observe(self, latest: Population) -> None:
        evaluator = self._evaluator
        if self._is_measuring or not latest.h.size:
            return
        has_moved = evaluator.gains != self._gains_when_measured
        is_due = evaluator.used >= self._next_measurement_at
        if not (is_due or (has_moved and self._needs_unconfirmed_tolerance())):
            return
        best = evaluator.best
        patience = PATIENCE * (len(best.columns) + 1)
        is_stalled = not best.feasible[0] and evaluator.used - self._weights_changed_at > patience
        if not np.isfinite(best.f[0]) or not (has_moved or is_stalled):
            return
        is_first_batch = evaluator.used == len(latest)
        if self._update_weights(best, is_stalled):
            if not is_first_batch:
                raise StartOver
            assert evaluator.weights is not None
            latest.h[:] *= evaluator.weights  # the algorithm has seen nothing yet
            latest.violation[:] = latest.judged_at(evaluator.tolerance).violation

    def _update_weights(self, best: Population, is_stalled: bool) -> bool:
        """Measure, and return whether the weights have changed."""
        evaluator = self._evaluator
        schedule = self._next_measurement(), evaluator.gains
        weights = self._better_weights(best, is_stalled)
        self._next_measurement_at, self._gains_when_measured = schedule
        if weights is not None:
            self._has_weights = True
            self._weights_changed_at = evaluator.used
            evaluator.reweigh(weights)
        return weights is not None

    def _next_measurement(self) -> float:
        evaluator = self._evaluator
        doubled = 2 * evaluator.used + 10 * len(evaluator.space.lower)
        last = LAST_CHANGE * evaluator.budget
        return min(doubled, last) if evaluator.used < last else doubled

    def _better_weights(self, best: Population, is_stalled: bool) -> Floats | None:
        """None if the present weights judge the best point well enough."""
        present = self._evaluator.weights
        old = np.ones(best.h.size) if present is None else present
        h = np.abs(best.h[0]) / old  # in the user's units, as the sizes are
        sizes = np.zeros(len(h))
        widens_from = self._evaluator.tolerance / FINEST_SHARE
        for seed in (0, 1):  # starting over is dear, so other directions must confirm the need
            weighted_sizes, is_exact, confirmed = self._measure(best, seed)
            largest = np.maximum(widens_from, CANCELLATION * confirmed / old)
            has_jump = weighted_sizes / old > largest
            sizes = np.maximum(sizes, np.minimum(weighted_sizes / old, largest))
            if is_stalled:
                reachable = 4 * h * (h < sizes * INEXACT_SHARE)
                self._least_tolerances = np.maximum(self._least_tolerances, reachable)
            fallback = old if self._has_weights else np.ones(len(h))
            new = self._weights(self._floored(sizes, old), is_exact, fallback)
            self._measured = best.x[0], new
            if not self._has_weights:
                break
            # Each equality's distance from zero in tolerances, by the old weights and by the new.
            before, after = h / self._evaluator.tolerance * np.array([old, new])
            too_loose = best.feasible[0] and (after > SLACK).any()
            has_grown = (old > SLACK * new) & ~has_jump
            too_tight = ((before > 1) & (after <= 1) & (is_stalled | has_grown)).any()
            if not (too_loose or too_tight):
                return None
        return new

    def _measure(self, point: Population, seed: int) -> tuple[Floats, Flags, Floats]:
        """For each weighted h at the point: its size, whether it is exact, and if so its derivative
        along the tiny step.

        Terms may cancel along one direction, but hardly along two. The second step is tiny, so that
        it also shows whether h has all its digits. Only if that is in doubt is it taken again at
        full length. A variable on a grid cannot move so little, and takes a step of its own.
        """
        space, x = self._evaluator.space, point.x[0]
        lower, upper = space.limits
        magnitudes = np.minimum(np.abs(x), upper / 2 - lower / 2)
        if not (self._has_weights or point.h.all()):  # such as a - b at a start of zeros
            magnitudes = np.where(x == 0, self._magnitudes_at_zero(), magnitudes)

        def derivatives(directions: Floats, length: float) -> Floats:
            """|dh| per unit of length, with a row per direction."""
            stepped = x + STEP * directions
            inwards = np.where((stepped < lower) | (stepped > upper), -directions, directions)
            changes = self._equalities_at(x + length * inwards) - point.h
            return np.abs(np.where(np.isfinite(changes), changes, 0)) / length

        sizes, is_exact = np.abs(point.h[0]), np.ones(point.h.size, bool)
        confirmed = np.zeros(point.h.size)
        continuous = np.copysign(magnitudes, x) * (space.steps == 0)
        first, second = _irregular_factors(len(x), seed) * continuous
        if first.any():
            sizes = np.maximum(sizes, derivatives(first[None], STEP)[0])
            fine = derivatives(second[None], TINY_STEP)[0]
            is_exact = (fine > 0) & (fine < SLACK * sizes)
            if not is_exact.all():
                coarse = derivatives(second[None], STEP)[0]
                is_exact = np.abs(fine - coarse) <= coarse / SLACK
                sizes = np.maximum(sizes, coarse)
            confirmed = fine * is_exact
            sizes = np.maximum(sizes, confirmed)
        if (on_grid := np.flatnonzero(magnitudes * space.steps)).size:
            lengths = np.maximum(magnitudes, space.steps / STEP)
            terms = derivatives(np.diag(lengths)[on_grid], STEP)
            sizes = sizes + (magnitudes[on_grid] / lengths[on_grid]) @ terms
        return sizes, is_exact, confirmed

    def _floored(self, sizes: Floats, weights: Floats) -> Floats:
        """The sizes, kept above a floor where all the terms of an equality vanish.

        Terms cannot vanish beside a constant, so a small constant lowers the floor. It is what is
        left of h at the origin.
        """
        if self._least_sizes is None:
            self._least_sizes = SIZE_FLOOR * np.minimum(np.where(sizes > 0, sizes, 1), 1)
        floor = self._least_sizes
        if (sizes < floor)[sizes > 0].any() and not self._has_evaluated_origin:
            self._has_evaluated_origin = True
            origin = np.zeros((1, len(self._evaluator.space.lower)))
            constant = np.abs(self._equalities_at(origin)[0]) / weights
            floor = self._least_sizes = np.where(constant > 0, np.minimum(constant, floor), floor)
        return np.where(sizes > 0, np.maximum(sizes, floor), 0)

    def _equalities_at(self, rows: Floats) -> Floats:
        """A row of weighted h per point, which is NaN where the point is undefined."""
        self._is_measuring = True
        try:
            points = self._evaluator.evaluate(rows.T.copy())
        finally:
            self._is_measuring = False
        return np.where(np.isfinite(points.f)[:, None], points.h, np.nan)

    def _weights(self, sizes: Floats, is_exact: Flags, fallback: Floats) -> Floats:
        """Powers of two, so that no digit is lost. Where a size is 0, the weight is `fallback`."""
        usual = self._evaluator.tolerance
        is_known = (sizes > 1e-280) & (sizes < np.inf)
        sizes = np.where(is_known, sizes, 1)
        finest = np.maximum(EXACT_SHARE * sizes, self._least_tolerances)
        tolerances = np.minimum(INEXACT_SHARE * sizes, np.where(is_exact, finest, np.inf))
        tolerances = np.minimum(tolerances, np.maximum(usual, FINEST_SHARE * sizes))
        return np.where(is_known, 2.0 ** np.ceil(np.log2(usual / tolerances)), fallback)


def _irregular_factors(count: int, seed: int) -> Floats:
    """Two rows of factors near 1, the second with mixed signs. Every measurement has the
    same seeds, so that those at nearby points agree."""
    rng = np.random.default_rng(seed)
    factors = rng.uniform(0.25, 1.75, (2, count))
    factors[1] *= rng.choice([-1, 1], count)
    return factors
