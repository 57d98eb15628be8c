"""A run's state: its counts, its best point and its history, which one kernel keeps up to date.

They share one array, since each array that Python passes to a kernel costs as much as evaluating
several points.
"""

from functools import lru_cache

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli._helpers.cec2006_constants import CHECKPOINTS, SUCCESS_ERROR
from coea_cli.compiling.intrinsic_fallbacks import call_loop
from coea_cli.compiling.kernels import inlined, kernel
from coea_cli.problems.search_space import clip_and_round
from coea_cli.search.population import ordered, sum_excess

# Places in the array: the run's constants, its counts, the place of the history's next entry, the
# history as (evaluations, f, violation), and last the best point's x and values.
SIGN, TOLERANCE, TARGET, INEQUALITIES, USED, UNDEFINED, SUCCESS_AT, GAINS, NEXT, HISTORY = range(10)
BEST = HISTORY + 3 * 78


def initial_state(budget: int, sign: float, tolerance: float, target: float) -> Floats:
    """The state before any evaluation, without room for the best point. `target` is the best known
    value of sign * f, or NaN."""
    state = np.zeros(BEST)
    state[[SIGN, TOLERANCE, TARGET]] = sign, tolerance, target
    state[NEXT] = HISTORY
    marks = _marks(budget)
    state[HISTORY:] = np.inf
    state[HISTORY : HISTORY + 3 * len(marks) : 3] = marks
    return state


@lru_cache(maxsize=64)
def _marks(budget: int) -> Floats:
    """At most 75 evaluation counts, dense enough for a logarithmic axis and for a linear one."""
    marks = [*np.geomspace(1, budget, 41), *np.linspace(0, budget, 33)[1:], *CHECKPOINTS]
    return np.array(sorted({float(max(round(mark), 1)) for mark in marks if mark < budget + 0.5}))


def account(columns: Floats, values: Floats, state: Floats) -> None:
    """Complete the values in place with the sign of f and the violation, and update the state as
    if the points had been evaluated one by one."""
    unused = columns
    evaluate_and_account(unused, unused, 0, columns, values, state)  # one kernel less to compile


@inlined
def _account(columns: Floats, values: Floats, state: Floats) -> None:
    n, count = columns.shape
    used = state[USED]
    last = len(values) - 1
    undefined = _mark_undefined(values, state[SIGN])
    f, violation = values[0], values[last]
    sum_excess(values, int(state[INEQUALITIES]), state[TOLERANCE], False, violation)

    best_f, best_violation = state[BEST + n], state[BEST + n + last]
    winner = -1
    place = int(state[NEXT])
    start = 0
    while start < count:  # up to the history's next mark at a time
        end = int(min(state[place] - used, count))
        k = _first_best(f, violation, start, end)
        # There may be no best yet, which is NaN.
        if not (
            violation[k] > best_violation or (violation[k] == best_violation and f[k] >= best_f)
        ):
            winner = k
            best_f = f[k]
            best_violation = violation[k]
            if not state[SUCCESS_AT] and best_f - state[TARGET] <= SUCCESS_ERROR:
                for k in range(winner, start - 1, -1):
                    if violation[k] == 0 and f[k] - state[TARGET] <= SUCCESS_ERROR:
                        state[SUCCESS_AT] = used + k + 1
        if used + end == state[place]:
            state[place + 1], state[place + 2] = best_f, best_violation
            place += 3
        start = end
    if winner >= 0:
        state[GAINS] += 1
        for j in range(n):
            state[BEST + j] = columns[j, winner]
        for row in range(last + 1):
            state[BEST + n + row] = values[row, winner]
    state[USED] = used + count
    state[NEXT] = place
    state[UNDEFINED] += undefined


@inlined
def _mark_undefined(values: Floats, sign: float) -> int:
    """Give f its sign, and make it infinite where any value is not finite. Returns how often."""
    count = values.shape[1]
    flat = values.flat
    faults = 0
    for k in range(count):
        flat[k] *= sign
    for i in range(values.size - count):
        faults += not abs(flat[i]) < np.inf
    undefined = 0
    for k in range(count if faults else 0):
        for row in range(len(values) - 1):
            if not abs(values[row, k]) < np.inf:
                values[0, k] = np.inf
                undefined += 1
                break
    return undefined


@inlined
def _first_best(f: Floats, violation: Floats, start: int, end: int) -> int:
    """Of the least violating points, the first with the least f. Each pass vectorises."""
    least = lowest = ordered(np.inf)
    first = np.uint64(end)
    span = range(np.uint64(start), np.uint64(end))
    for k in span:
        least = min(least, ordered(violation[k]))
    for k in span:
        key = ordered(f[k] + 0.0)  # so that -0 is 0
        lowest = min(lowest, key if ordered(violation[k]) == least else ordered(np.inf))
    for k in span:
        is_best = (ordered(violation[k]) == least) & (ordered(f[k] + 0.0) == lowest)
        first = min(first, np.uint64(k) if is_best else np.uint64(end))
    return int(np.int64(first))


@kernel
def evaluate_and_account(
    columns: Floats, allowed: Floats, loop: int, admitted: Floats, values: Floats, state: Floats
) -> bool:
    """Clip and round the points, evaluate them by the compiled loop at this address, and update
    the state. Returns False, and leaves the state as it was, if the loop raises. If the address is
    0, `admitted` and `values` are given."""
    if loop:
        clip_and_round(columns, allowed, admitted)
        if not call_loop(loop, admitted, values):
            return False
    _account(admitted, values, state)
    return True
