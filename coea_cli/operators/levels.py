"""The violation of the CEC 2017 and 2020 competitions, and orders at an epsilon level."""

import numpy as np

from coea_cli.arrays import Floats, Indices
from coea_cli.kernels import kernel
from coea_cli.operators.ranking import order_of
from coea_cli.search.population import HUGE


@kernel
def mean_violation(values: Floats, inequalities: int, tolerance: float) -> Floats:
    """The mean of max(g, 0) and of each |h| that is above the tolerance, which counts in full."""
    out, constraints = np.zeros(values.shape[1]), len(values) - 2
    for row in range(1, len(values) - 1):
        is_equality = row > inequalities
        for k in range(len(out)):
            size = abs(values[row, k]) if is_equality else values[row, k]
            out[k] += size if size > (tolerance if is_equality else 0.0) else 0.0
    for k in range(len(out)):
        out[k] = min(out[k], HUGE) / max(constraints, 1) if values[0, k] < np.inf else np.inf
    return out


@kernel
def order_at_level(f: Floats, violation: Floats, level: float) -> Indices:
    """Indices from best to worst: by violation, of which up to `level` is forgiven, then by f."""
    by_f, keys = order_of(f), np.empty(len(f))
    for k in range(len(f)):
        keys[k] = max(violation[np.uint64(by_f[k])], level)
    order = order_of(keys)
    for k in range(len(f)):
        order[k] = by_f[np.uint64(order[k])]
    return order
