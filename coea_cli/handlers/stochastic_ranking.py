"""T. P. Runarsson and X. Yao, "Stochastic ranking for constrained evolutionary optimization", IEEE
Transactions on Evolutionary Computation 4(3), 2000.
"""

from typing import Annotated

import numpy as np
from pydantic import Field

from coea_cli._helpers.array_types import Floats1D, Indices
from coea_cli.compiling.kernels import inlined, kernel
from coea_cli.handlers.handler import BaseHandler
from coea_cli.search.population import Population
from coea_cli.search.rng import Stream, jump, reserve, u64, uniform_at
from coea_cli.search.run import Run

# A point is one integer of three fields: its rank by f, its rank by violation and its index.
BITS = 21
INDEX = 2**BITS - 1
VIOLATION_RANK = INDEX << BITS
F_RANK = INDEX << 2 * BITS
VECTOR = 8  # loops run on to a multiple of this, so that no scalar tail remains


Pf = Annotated[float, Field(ge=0, le=1, description="chance to compare infeasible points by f")]


class StochasticRanking(BaseHandler):
    """A bubble sort that compares infeasible points by f now and then."""

    def __init__(self, run: Run, pf: Pf = 0.45) -> None:
        super().__init__(run)
        self.pf = float(pf)

    def _order(self, points: Population, count: int) -> Indices:
        violation = points.violation_at(self.tolerance, squared=True)
        return stochastic_ranking(self._run.stream, points.f, violation, self.pf)[:count]


@kernel
def stochastic_ranking(stream: Stream, f: Floats1D, violation: Floats1D, pf: float) -> Indices:
    """A bubble sort that compares by f when both are feasible or with chance `pf`, and otherwise
    by violation. It ends after as many sweeps as there are points, or after one without a swap."""
    size = len(f)
    points, order = np.empty(size, np.int64), np.empty(size, np.int64)
    for k in range(size):
        by_f, by_violation = 0, int(violation[k] > 0)  # so that only feasible points have rank 0
        for other in range(size):
            by_f += f[other] < f[k]
            by_violation += violation[other] < violation[k]
        points[k] = (by_f << BITS | by_violation) << BITS | k

    sweeps = size
    is_final = False
    while not is_final:
        sweeps, is_final = _sweep(stream[0], points, pf, sweeps, order)
    reserve(stream, sweeps * (size - 1))
    return order


@inlined
def _sweep(
    counter: np.uint64, points: Indices, pf: float, most: int, order: Indices
) -> tuple[int, bool]:
    """Up to `most` sweeps at once, each two places behind the last, so that a step's comparisons
    are independent and vectorise. Returns how many sweeps are due, and whether the later ones,
    which had already begun, left the order alone."""
    size = len(points)
    due = most
    places = np.empty((2, size // 2 + 1 + VECTOR), np.int64)  # the even places, and the odd
    swapped = np.zeros(most + VECTOR, np.int64)  # by sweep, the last first
    for k in range(size):
        places[k % 2, k // 2] = points[k]

    for step in range(size + 2 * most - 3):
        # Pair m is the place 2 m + odd and the next. Sweep `newest - m` has come to it.
        odd = u64(step % 2)
        newest = step // 2
        first = max(newest - most + 1, 0)
        pairs = min(newest + 1, (size - step % 2) // 2) - first
        # Sweep s draws its number for this step from place s (size - 1) + step - 2 s.
        place = counter + jump((newest - first) * (size - 3) + step)
        for i in range(-(-pairs // VECTOR) * VECTOR):
            m = u64(first + i)
            sweep = newest - first - i
            a, b = places[odd, m], places[u64(1) - odd, m + odd]
            chance = uniform_at(place, 0)
            place -= jump(size - 3)
            field = F_RANK if (chance < pf) | ((a | b) & VIOLATION_RANK == 0) else VIOLATION_RANK
            swap = (a & field > b & field) & (i < pairs)
            places[odd, m], places[u64(1) - odd, m + odd] = b if swap else a, a if swap else b
            swapped[u64(most - 1 - sweep)] |= swap
        ended = (step - size + 2) // 2  # the latest sweep that has reached the end
        if ended >= 0 and not swapped[most - 1 - ended]:
            due = ended + 1
            break

    for k in range(size):
        order[k] = places[k % 2, k // 2] & INDEX
    for later in range(most - due):
        if swapped[later]:
            return due, False
    return due, True
