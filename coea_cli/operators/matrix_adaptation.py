"""The matrix adaptation evolution strategy of Beyer and Sendhoff (2017), in a box.

Line and equation numbers are those of Algorithm 2 in the BP-eMAg-ES paper. Arrays are
variable-major.
"""

from math import exp, sqrt

import numpy as np

from coea_cli._helpers.array_types import Floats, Floats1D, Floats2D, Indices
from coea_cli.compiling.kernels import inlined, kernel
from coea_cli.operators.linalg import add_product, pseudo_solve
from coea_cli.search.rng import Stream, normals
from coea_cli.search.run import Run

LARGEST_ENTRY = 1e12  # of M; beyond it the adaptation starts anew


class MatrixAdaptation:
    """Normal steps sigma M z around a centre, all three of which are learned from rankings.

    Call `sample`, rank its points, and give the mu best to `learn`. `M` starts as the identity.
    With `in_turn`, each parent's term of line 38 acts on the M that the one before has left, as in
    the authors' code. That narrows the search faster, the more so the larger mu is.
    """

    def __init__(
        self, run: Run, centre: Floats, sigma: float, mu: int, lambda_: int, in_turn: bool = False
    ) -> None:
        n = run.dimension
        self.centre = centre.copy()
        self.sigma = float(sigma)
        self.M = np.eye(n)
        self.sigma_max = float((run.upper - run.lower).max() / 2)  # line 2
        weights = np.log(mu + 0.5) - np.log(np.arange(1, mu + 1))
        self._weights = weights / weights.sum()  # equation 7
        self._run = run
        self._path = np.zeros(n)
        self._in_turn = in_turn
        self._z, self._d = np.zeros((2, n, -(-lambda_ // 4) * 4))  # whole vectors
        self._x = np.empty((n, lambda_))

    def sample(self) -> Floats:
        """Lines 17 to 20: lambda points in the box. The next call overwrites them."""
        run = self._run
        _sample(
            run.stream, self.centre, self.sigma, self.M, run.lower, run.upper,
            self._z, self._d, self._x,
        )  # fmt: skip
        return self._x

    def learn(self, x: Floats, parents: Indices) -> None:
        """Lines 29 to 39. `x` is the sample, in which points may have been moved since, and the
        first mu `parents` are the places of its best points, best first."""
        growth = update_distribution(
            self.centre, self.sigma, self.M, self._path, self._weights, self._in_turn,
            self._z, self._d, x, parents,
        )  # fmt: skip
        self.sigma = min(self.sigma * growth, self.sigma_max)  # line 39


@inlined
def kept_in_range(value: float, low: float, high: float) -> float:
    """Equation 5. A fixed variable is left to the evaluator, so that it biases no step."""
    excess = max(low - value, value - high)
    width = high - low
    if excess <= 0 or width == 0:
        return value
    excess -= float(np.floor(excess / width)) * width
    return low + excess if value < low else high - excess


@kernel
def _sample(
    stream: Stream,
    centre: Floats,
    sigma: float,
    M: Floats,
    lower: Floats,
    upper: Floats,
    z: Floats,
    d: Floats,
    x: Floats,
) -> None:
    n, count = x.shape
    drawn = normals(stream, n * count)
    for j in range(n):
        for k in range(count):
            z[j, k], d[j, k] = drawn[np.uint64(j * count + k)], 0.0  # line 17
    add_product(d, M, z)  # line 18
    for j in range(n):
        middle, low, high = centre[j], lower[j], upper[j]
        for k in range(count):
            x[j, k] = kept_in_range(middle + sigma * d[j, k], low, high)  # lines 19 and 20


@kernel
def update_distribution(
    centre: Floats1D,
    sigma: float,
    M: Floats2D,
    path: Floats1D,
    weights: Floats1D,
    in_turn: bool,
    all_z: Floats2D,
    all_d: Floats2D,
    x: Floats2D,
    parents: Indices,
) -> float:
    """Update the centre, M and the path in place, and return the factor for sigma."""
    n, mu = len(centre), len(weights)
    mu_w = 0.0
    for w in weights:
        mu_w += w * w
    mu_w = 1 / mu_w
    c_sigma, c_1 = (mu_w + 2) / (n + mu_w + 5), 2 / ((n + 1.3) ** 2 + mu_w)  # equation 8
    c_mu = min(1 - c_1, 2 * (mu_w - 2 + 1 / mu_w) / ((n + 2) ** 2 + mu_w))  # equation 9

    # A row of z and a column of d per parent, and one more for the path p and for M p.
    z, d = np.empty((mu + 1, n)), np.empty((n, mu + 1))
    _back_calculate(centre, sigma, M, all_z, all_d, x, parents, z, d)
    for j in range(n):
        mean_d = mean_z = 0.0
        for i in range(mu):
            mean_d += weights[i] * d[j, i]
            mean_z += weights[i] * z[i, j]
            d[j, i] *= c_mu / 2 * weights[i]
        centre[j] += sigma * mean_d  # line 36
        path[j] = (1 - c_sigma) * path[j] + sqrt(mu_w * c_sigma * (2 - c_sigma)) * mean_z  # line 37
        z[mu, j] = path[j]
        d[j, mu] = 0.0
    for k in range(n):
        for j in range(n):
            d[j, mu] += c_1 / 2 * path[k] * M[j, k]

    entries = M.flat
    out_of_range = 0
    for k in range(n * n):
        entries[k] *= 1 - c_1 / 2 - c_mu / 2
    if in_turn:
        _add_in_turn(M, d, z, weights, c_mu)
    else:
        add_product(M, d, z)  # line 38, since M z is d
    for k in range(n * n):
        out_of_range += not abs(entries[k]) <= LARGEST_ENTRY
    length = 0.0
    for j in range(n):
        if out_of_range:  # lines 13 to 15
            path[j] = 1.0
            for k in range(n):
                M[j, k] = j == k
        length += path[j] ** 2
    return exp(min(c_sigma / 2 * (length / n - 1), 700.0))


@inlined
def _add_in_turn(M: Floats, d: Floats, z: Floats, weights: Floats, c_mu: float) -> None:
    """Add the path's term to M, and then c_mu w M z z' / 2 for one parent after another."""
    n, mu = len(M), len(weights)
    transposed, Mz = np.empty((n, n)), np.empty(n)
    for k in range(n):
        for j in range(n):
            transposed[k, j] = M[j, k] + d[j, mu] * z[mu, k]
    for i in range(mu):
        for j in range(n):
            Mz[j] = 0.0
        for k in range(n):
            factor = z[i, k]
            for j in range(n):
                Mz[j] += factor * transposed[k, j]
        for k in range(n):
            factor = c_mu / 2 * weights[i] * z[i, k]
            for j in range(n):
                transposed[k, j] += factor * Mz[j]
    for j in range(n):
        for k in range(n):
            M[j, k] = transposed[k, j]


@inlined
def _back_calculate(
    centre: Floats,
    sigma: float,
    M: Floats,
    all_z: Floats,
    all_d: Floats,
    x: Floats,
    parents: Indices,
    z: Floats,
    d: Floats,
) -> None:
    """Lines 29 to 32: the parents' z and d, which are worked out anew for those that were moved."""
    n = len(centre)
    mu = len(z) - 1
    moved = np.empty(mu, np.int64)
    count = 0
    for i in range(mu):
        parent = np.uint64(parents[i])
        is_moved = False
        for j in range(n):
            z[i, j], d[j, i] = all_z[j, parent], all_d[j, parent]
            is_moved |= x[j, parent] != centre[j] + sigma * d[j, i]
        moved[count] = i
        count += is_moved
    if not count or not sigma:
        return
    steps = np.empty((n, count))
    for j in range(n):
        for k in range(count):
            steps[j, k] = d[j, moved[k]] = (x[j, parents[moved[k]]] - centre[j]) / sigma
    solved = pseudo_solve(M, steps)
    for j in range(n):
        for k in range(count):
            z[moved[k], j] = solved[j, k]
