"""A run's books: its counts, its best point and its history, kept by one kernel in one array.

Each array that Python passes to a kernel costs as much as evaluating several points.
"""

from functools import lru_cache

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.kernels import inlined, kernel
from coea_cli.problems.intrinsics import call_loop
from coea_cli.problems.space import admit
from coea_cli.protocol import CHECKPOINTS, SUCCESS_ERROR
from coea_cli.search.population import sum_excess

# The terms of the run and its counts, the history as (mark, f, violation), and last the best point.
SIGN, TOLERANCE, TARGET, INEQUALITIES, USED, UNDEFINED, SUCCESS_AT, GAINS, NEXT, HISTORY = range(10)
BEST = HISTORY + 3 * 78


def new_books(budget: int, sign: float, tolerance: float, target: float) -> Floats:
    books, marks = np.zeros(BEST), _marks(budget)
    books[SIGN], books[TOLERANCE], books[TARGET], books[NEXT] = sign, tolerance, target, HISTORY
    books[HISTORY:] = np.inf
    books[HISTORY : HISTORY + 3 * len(marks) : 3] = marks
    return books


@lru_cache(maxsize=64)
def _marks(budget: int) -> Floats:
    """At most 75 evaluation counts, dense enough for a logarithmic axis and for a linear one."""
    marks = [*np.geomspace(1, budget, 41), *np.linspace(0, budget, 33)[1:], *CHECKPOINTS]
    return np.array(sorted({float(max(round(mark), 1)) for mark in marks if mark < budget + 0.5}))


@kernel
def account(columns: Floats, values: Floats, books: Floats) -> None:
    """Complete the values and enter them, in order, in the books."""
    n, count = columns.shape
    sign, used, last = books[SIGN], books[USED], len(values) - 1
    for k in range(count):
        values[0, k] = sign * values[0, k] if abs(values[0, k]) < np.inf else np.inf
    for row in range(1, last):
        for k in range(count):
            values[0, k] = values[0, k] if abs(values[row, k]) < np.inf else np.inf
    sum_excess(values, int(books[INEQUALITIES]), books[TOLERANCE], False, values[last])

    best_f, best_violation = books[BEST + n], books[BEST + n + last]
    undefined, better, winner, place = 0, 0, -1, int(books[NEXT])
    for k in range(count):
        undefined += values[0, k] == np.inf
        better += _is_better(values[0, k], values[last, k], best_f, best_violation)
    for k in range(count if better or books[place] <= used + count else 0):
        if _is_better(values[0, k], values[last, k], best_f, best_violation):
            winner, best_f, best_violation = k, values[0, k], values[last, k]
            is_success = best_violation == 0 and best_f - books[TARGET] <= SUCCESS_ERROR
            if is_success and not books[SUCCESS_AT]:
                books[SUCCESS_AT] = used + k + 1
        if used + k + 1 == books[place]:
            books[place + 1], books[place + 2] = best_f, best_violation
            place += 3
    if winner >= 0:
        books[GAINS] += 1
        for j in range(n):
            books[BEST + j] = columns[j, winner]
        for row in range(last + 1):
            books[BEST + n + row] = values[row, winner]
    books[USED], books[NEXT] = used + count, place
    books[UNDEFINED] += undefined


@inlined
def _is_better(f: float, violation: float, best_f: float, best_violation: float) -> bool:
    """Also when there is no best yet, which is NaN."""
    return not ((violation > best_violation) | ((violation == best_violation) & (f >= best_f)))


@kernel
def evaluate_and_account(
    columns: Floats, allowed: Floats, loop: int, admitted: Floats, values: Floats, books: Floats
) -> bool:
    """The evaluator's three steps in one call. False, with nothing entered, if the loop raises."""
    admit(columns, allowed, admitted)
    if not call_loop(loop, admitted, values):
        return False
    account(admitted, values, books)
    return True
