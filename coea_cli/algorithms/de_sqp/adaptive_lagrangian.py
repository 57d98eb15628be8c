"""An augmented Lagrangian for an evolution strategy, after Arnold and Porter (2015).

Under the feasibility rules, a strategy beside an active constraint shrinks its steps before it has
learned the shape of a narrow valley. The Lagrangian has no edge there. Unlike in the paper, the
weights are not adapted but taken from each generation's spread, so that units do not matter.
"""

from math import inf, sqrt

from coea_cli._helpers.array_types import Floats, Floats1D, Floats2D
from coea_cli.compiling.kernels import inlined, kernel


@kernel
def lagrangian_and_update(
    values: Floats2D, multipliers: Floats1D, penalty: float, rate: float
) -> Floats:
    """The augmented Lagrangian of each point, for a problem with inequalities alone. The
    multipliers then move in place, towards the method of multipliers' next ones.

    A constraint's weight is `penalty` times the standard deviation of the plain Lagrangian, over
    the constraint's variance.
    """
    size = values.shape[1]
    plain = values[0].copy()
    augmented: Floats = plain.copy()
    for j, multiplier in enumerate(multipliers):
        for k in range(size):
            plain[k] += multiplier * values[1 + j, k]
    _, spread = _mean_and_deviation(plain, values[0])
    for j, multiplier in enumerate(multipliers):
        mean, deviation = _mean_and_deviation(values[1 + j], values[0])
        weight = penalty * spread / deviation**2 if deviation**2 else inf
        if not 0 < weight < inf:  # f or the constraint is flat here
            continue
        for k in range(size):
            g = max(values[1 + j, k], -multiplier / weight)
            augmented[k] += g * (multiplier + weight * g / 2)
        change = rate * weight * min(max(mean, -deviation), deviation)
        multipliers[j] = max(multiplier + change, 0.0)
    return augmented


@inlined
def _mean_and_deviation(row: Floats, f: Floats) -> tuple[float, float]:
    """Over the points that are defined."""
    count = total = squares = 0.0
    for k in range(len(row)):
        if f[k] < inf:
            count += 1
            total += row[k]
    mean = total / max(count, 1.0)
    for k in range(len(row)):
        if f[k] < inf:
            squares += (row[k] - mean) ** 2
    return mean, sqrt(squares / max(count, 1.0))
