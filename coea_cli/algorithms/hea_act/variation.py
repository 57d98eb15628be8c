"""The mutations and the two-parent crossovers of the HEA-ACT paper, with its equation numbers.

Arrays are variable-major. Results may lie outside the box, where the evaluator clips them.
"""

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.compiling.kernels import inlined, kernel
from coea_cli.search.population import join_into
from coea_cli.search.rng import Stream, integer, random_groups, uniform, uniforms

BLX_ALPHA = 0.5

# Equation 4 sets each of 16 bits with chance 1/16: these are the chances of 0, 1, 2... clear bits
# in a row, summed.
_GAP_AT_MOST = 1 - (15 / 16) ** np.arange(1, 17)


@kernel
def two_point_crossover(stream: Stream, x: Floats, count: int) -> Floats:
    """Pairs of children that swap the variables between two cuts."""
    n = len(x)
    pairs = random_groups(stream, x.shape[1], 2, (count + 1) // 2)
    out = np.empty((n, count))
    cuts = random_groups(stream, max(n, 2), 2, (count + 1) // 2)
    for k in range(count):
        a, b = cuts[0, k // 2], cuts[1, k // 2]
        for j in range(n):
            swapped = min(a, b) < j <= max(a, b)
            out[j, k] = x[j, pairs[(k + swapped) % 2, k // 2]]
    return out


@kernel
def blend_crossover(stream: Stream, x: Floats, count: int) -> Floats:
    """BLX-0.5: uniform in the two parents' interval, widened by half of it on each side."""
    pairs = random_groups(stream, x.shape[1], 2, (count + 1) // 2)
    out = uniforms(stream, len(x) * count).reshape(len(x), count)
    for j in range(len(x)):
        for k in range(count):
            a, b = x[j, pairs[0, k // 2]], x[j, pairs[1, k // 2]]
            out[j, k] = a + (b - a) * (out[j, k] * (1 + 2 * BLX_ALPHA) - BLX_ALPHA)
    return out


@inlined
def _alpha(stream: Stream) -> float:
    """Equation 4, drawing the gaps between set bits in place of each bit."""
    alpha = 0.0
    bit = 0
    while True:
        chance = uniform(stream)
        for gap in range(16):
            bit += chance >= _GAP_AT_MOST[gap]
        if bit > 15:
            return alpha
        alpha += 1 / (1 << bit)
        bit += 1


@kernel
def with_mutants(
    stream: Stream,
    children: Floats,
    x: Floats,
    lower: Floats,
    upper: Floats,
    diversity_share: float,
    progress: float,
    out: Floats,
) -> None:
    """Fill `out` with the children, and then with a mutant of each member. A mutant has one
    variable changed, by diversity mutation or else by IBGA mutation."""
    join_into(children, x, out)
    decay = (1 - progress) ** 7  # equation 5
    for k in range(children.shape[1], out.shape[1]):
        j = integer(stream, len(x))
        if uniform(stream) < diversity_share:
            out[j, k] = lower[j] + uniform(stream) * (upper[j] - lower[j])  # equation 2
        else:
            signed = 2 * uniform(stream) - 1
            out[j, k] += (upper[j] - lower[j]) * signed * decay * _alpha(stream)  # equation 6
