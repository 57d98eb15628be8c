"""Linear algebra on small matrices, for kernels.

numba's own goes through LAPACK, which is slow to load, costs more per call than these sizes need,
and orders its sums by the processor.
"""

from math import sqrt

import numpy as np

from coea_cli.arrays import Floats, Indices
from coea_cli.kernels import kernel

NEGLIGIBLE = 1e-12  # a direction that a matrix stretches by less counts as lost
ROUNDING = 1e-15  # and so does one that is this small beside the largest


@kernel
def add_product(out: Floats, A: Floats, B: Floats) -> None:
    """out += A B, four terms at a time."""
    whole = len(B) // 4 * 4
    for i in range(len(A)):
        for j in range(0, whole, 4):
            first, second, third, fourth = A[i, j], A[i, j + 1], A[i, j + 2], A[i, j + 3]
            for k in range(B.shape[1]):
                out[i, k] += (first * B[j, k] + second * B[j + 1, k]) + (
                    third * B[j + 2, k] + fourth * B[j + 3, k]
                )
        for j in range(whole, len(B)):
            factor = A[i, j]
            for k in range(B.shape[1]):
                out[i, k] += factor * B[j, k]


@kernel
def pseudo_solve(A: Floats, B: Floats) -> Floats:
    """pinv(A) B: of the X that bring A X nearest to B, the shortest."""
    (m, n), sides = A.shape, B.shape[1]
    table = np.empty((m, n + sides))
    for i in range(m):
        for j in range(n):
            table[i, j] = A[i, j]
        for k in range(sides):
            table[i, n + k] = B[i, k]
    R, pivots = _factorise(table, n)  # what is left to solve is R[:, :n] X = R[:, n:]
    rank, X = len(pivots), np.zeros((n, sides))
    if rank == n:
        for i in range(n - 1, -1, -1):
            for k in range(sides):
                rest = R[i, n + k]
                for later in range(i + 1, n):
                    rest -= R[i, pivots[later]] * X[pivots[later], k]
                X[pivots[i], k] = rest / R[i, pivots[i]]
        return X

    # The shortest solution lies in the span of R's rows, so it is built on a basis of those.
    basis = np.empty((n, rank))
    for j in range(n):
        for i in range(rank):
            basis[j, i] = R[i, j]
    S, rows = _factorise(basis, rank)
    for i, row in enumerate(rows):
        for k in range(sides):
            for earlier in range(i):
                R[row, n + k] -= S[earlier, row] * R[rows[earlier], n + k]
            R[row, n + k] /= S[i, row]
            for j in range(n):
                X[j, k] += basis[j, row] * R[row, n + k]
    return X


@kernel
def _factorise(table: Floats, n: int) -> tuple[Floats, Indices]:
    """table = Q R by the modified Gram-Schmidt method, always on the longest of the first n columns
    that are left. Returns R and those pivots, whose columns in the table have become Q's."""
    m, width = table.shape
    R, pivots = np.zeros((min(m, n), width)), np.empty(min(m, n), np.int64)
    squares, is_open, floor = np.zeros(width), np.ones(width), NEGLIGIBLE
    for i in range(m):
        for j in range(width):
            squares[j] += table[i, j] * table[i, j]
    for rank in range(len(R)):
        pivot, longest = 0, 0.0
        for j in range(n):
            if squares[j] * is_open[j] > longest:
                pivot, longest = j, squares[j]
        length = sqrt(longest)
        if not floor < length < np.inf:
            return R[:rank], pivots[:rank]
        floor, is_open[pivot], pivots[rank] = max(floor, ROUNDING * m * length), 0.0, pivot
        for i in range(m):
            q = table[i, pivot] / length
            for j in range(width):
                R[rank, j] += q * table[i, j]
        for j in range(width):
            R[rank, j], squares[j] = R[rank, j] * is_open[j], 0.0
        for i in range(m):
            q = table[i, pivot] / length
            for j in range(width):
                table[i, j] -= q * R[rank, j]
                squares[j] += table[i, j] * table[i, j]
            table[i, pivot] = q
        R[rank, pivot] = length
    return R, pivots
