"""Variation in the self-adaptive (mu, lambda) evolution strategy of Runarsson and Yao (2000).

Line numbers are those of Figure 4 in the ATM paper. Arrays are variable-major.
"""

import math

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.kernels import kernel
from coea_cli.search.elementary import exp, single
from coea_cli.search.run import Run
from coea_cli.search.stream import Stream, integers, normals

RETRIES = 10


def first_steps(run: Run, sigma: float) -> Floats:
    """Line 1. These are also the cap on later step sizes."""
    return sigma * (run.upper - run.lower) / math.sqrt(run.dimension)


def scatter(run: Run, steps: Floats, count: int) -> tuple[Floats, Floats]:
    """Line 1: random points, each with these step sizes."""
    return run.random_points(count).T.copy(), np.repeat(steps[:, None], count, axis=1)


@kernel
def breed(
    stream: Stream, x: Floats, steps: Floats, cap: Floats, lower: Floats, upper: Floats, count: int
) -> tuple[Floats, Floats]:
    """Lines 7 to 12: `count` offspring of the parents `x`, and their step sizes."""
    new_steps = averaged(stream, steps, count)
    adapt(stream, new_steps, cap, 1.0)
    return perturbed(stream, cycled(x, count), new_steps, lower, upper), new_steps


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
def averaged(stream: Stream, steps: Floats, count: int) -> Floats:
    """Line 9: the mean of the parent's step size and a random parent's, drawn per component."""
    n, mu = steps.shape
    out, partners = np.empty((n, count)), integers(stream, mu, n * count)
    for j in range(n):
        for start in range(0, count, mu):
            for i in range(min(mu, count - start)):
                partner = partners[np.uint64(j * count + start + i)]
                out[j, np.uint64(start + i)] = (steps[j, i] + steps[j, partner]) / 2
    return out


@kernel
def adapt(stream: Stream, steps: Floats, cap: Floats, rate: float) -> None:
    """Line 10, in place, with both learning rates times `rate`. No step grows past its cap."""
    n, count = steps.shape
    tau, tau_prime = single(rate / np.sqrt(2 * np.sqrt(n))), single(rate / np.sqrt(2 * n))
    z = normals(stream, (n + 1) * count).reshape(n + 1, count)
    for j in range(n):
        limit = cap[j]
        for k in range(count):
            steps[j, k] = min(steps[j, k] * exp(tau_prime * z[n, k] + tau * z[j, k]), limit)


@kernel
def perturbed(stream: Stream, x: Floats, steps: Floats, lower: Floats, upper: Floats) -> Floats:
    """Line 11. A component that leaves the box is drawn again, and at last keeps its old value."""
    n, count = x.shape
    out, outside = np.empty((n, count)), np.empty(count + 1, np.uint64)
    z = normals(stream, n * count).reshape(n, count)
    for j in range(n):
        low, high, strays = lower[j], upper[j], 0
        for k in range(count):
            out[j, k] = x[j, k] + steps[j, k] * z[j, k]
            strays += (out[j, k] < low) | (out[j, k] > high)
        if not strays:
            continue
        left = np.uint64(0)
        for k in range(count):
            outside[left] = k
            left += np.uint64((out[j, k] < low) | (out[j, k] > high))
        for _ in range(RETRIES):
            again, left = normals(stream, int(np.int64(left))), np.uint64(0)
            for i in range(len(again)):
                k = outside[i]
                value = x[j, k] + steps[j, k] * again[i]
                is_outside = (value < low) | (value > high)
                out[j, k], outside[left] = x[j, k] if is_outside else value, k
                left += np.uint64(is_outside)
            if not left:
                break
    return out
