"""Stochastic ranking (Runarsson and Yao 2000)."""

import numpy as np

from coea_cli.arrays import Floats, Indices
from coea_cli.kernels import kernel
from coea_cli.search.stream import Stream, uniforms


@kernel
def stochastic_order(stream: Stream, f: Floats, violation: Floats, pf: float) -> Indices:
    """A bubble sort that compares by f when both are feasible or with chance `pf`, and otherwise
    by violation. It ends after as many sweeps as there are points, or after one without a swap."""
    order = np.arange(len(f)).astype(np.uint64)
    for _ in range(len(f)):
        chances, swaps, a = uniforms(stream, len(f) - 1), 0, order[0]
        for j in range(len(f) - 1):
            b = order[j + 1]
            by_f = (chances[j] < pf) | ((violation[a] == 0) & (violation[b] == 0))
            swap = (by_f & (f[a] > f[b])) | ((not by_f) & (violation[a] > violation[b]))
            moved = (a ^ b) * np.uint64(swap)  # a swap without a branch, which chance would foil
            order[j], a = a ^ moved, b ^ moved
            swaps += swap
        order[-1] = a
        if not swaps:
            break
    return order.astype(np.int64)
