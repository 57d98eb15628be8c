"""Picking the best points without a general sort, which would cost more than the evaluations."""

import numpy as np

from coea_cli.arrays import Floats, Indices
from coea_cli.compiler import inlined, kernel


@inlined
def beats(f: float, violation: float, other_f: float, other_violation: float) -> bool:
    """The feasibility rule (Deb 2000): less violation wins, and between feasible points less f."""
    return violation < other_violation or (violation == other_violation == 0 and f < other_f)


@kernel
def order_by(first: Floats, second: Floats) -> Indices:
    """Indices by rising `first`, then `second`, then position.

    Counting each point's betters is quadratic, but vectorised and free of branches.
    """
    count = len(first)
    order, taken = np.empty(count, np.int64), np.zeros(count, np.int64)
    for k in range(count):
        a, b, rank = first[k], second[k], 0
        for other in range(count):
            rank += (first[other] < a) | ((first[other] == a) & (second[other] < b))
        order[rank + taken[rank]] = k
        taken[rank] += 1
    return order


@kernel
def smallest(keys: Floats, count: int) -> Indices:
    """The indices of the `count` smallest keys, smallest first, ties by position."""
    cut = _kth_smallest(keys, count - 1)
    ties_wanted = count
    for k in range(len(keys)):
        ties_wanted -= keys[k] < cut
    chosen, chosen_keys = np.empty(count + 1, np.int64), np.empty(count + 1)
    filled = np.uint64(0)
    for k in range(len(keys)):
        chosen[filled], chosen_keys[filled] = k, keys[k]
        is_tie = keys[k] == cut
        filled += np.uint64((keys[k] < cut) | (is_tie & (ties_wanted > 0)))
        ties_wanted -= is_tie
    order = order_by(chosen_keys[:count], chosen_keys[:count])
    for i in range(count):
        order[i] = chosen[order[i]]
    return order


@inlined
def _kth_smallest(keys: Floats, k: int) -> float:
    """Quickselect. Each pass counts around a pivot, then keeps one side without branching."""
    source, pool, size = keys, np.empty(len(keys) + 1), len(keys)
    while True:
        a, b, c = source[0], source[size // 2], source[size - 1]
        pivot: float = max(min(a, b), min(max(a, b), c))
        below, above = 0, 0
        for i in range(size):
            below += source[i] < pivot
            above += source[i] > pivot
        if below <= k < size - above:
            return pivot
        side = 1.0 if k < below else -1.0
        kept = np.uint64(0)
        for i in range(size):
            key = source[i]
            pool[kept] = key
            kept += np.uint64(side * key < side * pivot)
        source, size, k = pool, below if k < below else above, k if k < below else k - size + above
