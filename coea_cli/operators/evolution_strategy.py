"""Variation in the self-adaptive (mu, lambda) evolution strategy of Runarsson and Yao (2000).

Line numbers are those of Figure 4 in the ATM paper. Arrays are variable-major.
"""

import math

import numpy as np

from coea_cli._helpers.array_types import Floats, Floats1D, Floats2D
from coea_cli.compiling.kernels import kernel
from coea_cli.compiling.single_precision_math import exp, single
from coea_cli.search.rng import Stream, integers, normals
from coea_cli.search.run import Run

RETRIES = 10


def initial_step_sizes(run: Run, sigma: float) -> Floats:
    """Line 1. These are also the cap on later step sizes."""
    return sigma * (run.upper - run.lower) / math.sqrt(run.dimension)


def random_individuals(run: Run, steps: Floats, count: int) -> tuple[Floats, Floats]:
    """Line 1: random points, each with these step sizes."""
    return run.random_points(count).T.copy(), np.repeat(steps[:, None], count, axis=1)


def breed(
    stream: Stream, x: Floats, steps: Floats, cap: Floats, lower: Floats, upper: Floats, count: int
) -> tuple[Floats, Floats]:
    """`count` offspring of the parents `x`, and their step sizes."""
    shape = len(x), count
    offspring = np.empty(shape), np.empty(shape)
    breed_into(stream, x, steps, cap, lower, upper, *offspring)
    return offspring


@kernel
def breed_into(
    stream: Stream,
    x: Floats2D,
    steps: Floats2D,
    cap: Floats1D,
    lower: Floats1D,
    upper: Floats1D,
    new_x: Floats2D,
    new_steps: Floats2D,
) -> None:
    """Lines 7 to 12. Filling arrays is cheaper for a kernel than handing back new ones."""
    recombine_steps(stream, steps, new_steps)
    mutate_steps(stream, new_steps, cap, 1.0)
    _perturb(stream, x, new_steps, lower, upper, new_x)


@kernel
def cycled(parents: Floats, count: int) -> Floats:
    """Line 8: column k is parent k mod mu."""
    n, mu = parents.shape
    out = np.empty((n, count))
    for j in range(n):
        for start in range(0, count, mu):
            for i in range(min(mu, count - start)):
                out[j, np.uint64(start + i)] = parents[j, i]
    return out


@kernel
def recombine_steps(stream: Stream, steps: Floats, out: Floats) -> None:
    """Line 9: the mean of the parent's step size and a random parent's, drawn per component."""
    n, count = out.shape
    mu = steps.shape[1]
    partners = integers(stream, mu, n * count)
    for j in range(n):
        for start in range(0, count, mu):
            for i in range(min(mu, count - start)):
                partner = partners[np.uint64(j * count + start + i)]
                out[j, np.uint64(start + i)] = (steps[j, i] + steps[j, partner]) / 2


@kernel
def mutate_steps(stream: Stream, steps: Floats2D, cap: Floats1D, rate: float) -> None:
    """Line 10, in place, with both learning rates times `rate`. No step grows past its cap."""
    n, count = steps.shape
    tau, tau_prime = single(rate / np.sqrt(2 * np.sqrt(n))), single(rate / np.sqrt(2 * n))
    z = normals(stream, (n + 1) * count)
    shared = z[n * count :]
    for j in range(n):
        own = z[j * count :]
        for k in range(count):  # a loop of its own, as twice as many singles fit a vector
            own[k] = exp(tau_prime * shared[k] + tau * own[k])
        limit = cap[j]
        for k in range(count):
            steps[j, k] = min(steps[j, k] * own[k], limit)


def perturbed(stream: Stream, x: Floats, steps: Floats, lower: Floats, upper: Floats) -> Floats:
    """Lines 8 and 11: an offspring for each column of `steps`."""
    out = np.empty(steps.shape)
    _perturb(stream, x, steps, lower, upper, out)
    return out


@kernel
def _perturb(
    stream: Stream, x: Floats, steps: Floats, lower: Floats, upper: Floats, out: Floats
) -> None:
    """Lines 8 and 11: offspring k is parent k mod mu, moved by a normal step."""
    n, count = out.shape
    mu = x.shape[1]
    z = normals(stream, n * count)
    for j in range(n):
        low = lower[j]
        high = upper[j]
        outside = 0
        for start in range(0, count, mu):
            for i in range(min(mu, count - start)):
                k = np.uint64(start + i)
                out[j, k] = value = x[j, i] + steps[j, k] * z[np.uint64(j * count + start + i)]
                outside += (value < low) | (value > high)
        if outside:
            _redraw(stream, x[j], steps[j], low, high, out[j])


@kernel
def _redraw(stream: Stream, x: Floats, steps: Floats, low: float, high: float, out: Floats) -> None:
    """A component that has left the box is drawn again, and at last keeps its parent's value."""
    outside = np.empty(len(out) + 1, np.uint64)
    left = np.uint64(0)
    for k in range(len(out)):
        outside[left] = k
        left += np.uint64((out[k] < low) | (out[k] > high))
    for _ in range(RETRIES):
        again = normals(stream, int(np.int64(left)))
        left = np.uint64(0)
        for i in range(len(again)):
            k = outside[i]
            parent = x[k % np.uint64(len(x))]
            value = parent + steps[k] * again[i]
            is_outside = (value < low) | (value > high)
            out[k] = parent if is_outside else value
            outside[left] = k
            left += np.uint64(is_outside)
        if not left:
            break
