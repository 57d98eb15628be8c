"""Evaluating a problem as plain Python. This defines what the compiled path must mean.

Points are variable-major: one row per variable, one column per point. Values have a row for f,
one for each g, one for each h, and a last row that the evaluator fills with the violation.
"""

import re
from typing import Any

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.errors import InputError
from coea_cli.problems.definition import Problem

# Where Python's arithmetic raises, numpy and compiled code give NaN or infinity.
_NO_ANSWER = re.compile(
    r"math (domain|range) error|expected a .*(input|number)|.*(by zero|negative power)"
    r"|\(34, "
)


class PlainBatch:
    """Calls the formula. The first call tells how many constraints there are."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.counts: tuple[int, int] | None = None

    @property
    def inequalities(self) -> int:
        return self.counts[0] if self.counts else 0

    def __call__(self, columns: Floats) -> Floats:
        with np.errstate(all="ignore"):
            if self.problem.vectorized:
                return self._values(columns)
            results = [self._values(point) for point in columns.T]
        values = np.full((2 + sum(self.counts or ()), len(results)), np.nan)
        for k, result in enumerate(results):
            values[: len(result), k] = result
        return values

    def _values(self, x: Floats) -> Floats:
        try:
            returned = self.problem.formula(x.copy())
        except Exception as error:
            arithmetic = isinstance(error, ArithmeticError | ValueError)
            if arithmetic and x.ndim == 1 and _NO_ANSWER.match(str(error)):
                return np.array([np.nan])
            error.add_note(f"x = {self._culprit(x).tolist()}")
            raise
        f, g, h = self._split(returned, x.shape[1:])
        if self.counts is None:
            self.counts = len(g), len(h)
        if self.counts != (len(g), len(h)):
            raise InputError(
                f"problem '{self.problem.name}' returned {self.counts[0]} g and {self.counts[1]} h "
                f"at one point and {len(g)} and {len(h)} at another. Return as many everywhere."
            )
        return np.concatenate([f, g, h, f])

    def _culprit(self, x: Floats) -> Floats:
        """The point behind an exception: of many, the first that raises on its own."""
        for point in x.T if x.ndim == 2 else []:
            try:
                self.problem.formula(point[:, None].copy())
            except Exception:
                return np.asarray(point)
        return x if x.ndim == 1 else x[:, 0]

    def _split(self, returned: Any, shape: tuple[int, ...]) -> list[Floats]:
        parts = list(returned) if isinstance(returned, tuple | list) else [returned]
        try:
            rows = [_rows(part, shape) for part in parts + [None] * (3 - len(parts))]
            if len(rows) == 3 and len(rows[0]) == 1:
                return rows
        except (ValueError, TypeError):
            pass
        each = ", each with a value per column of x" if shape else ""
        raise InputError(
            f"problem '{self.problem.name}' returned {returned!r:.80}. Return f, (f, g) or "
            f"(f, g, h), where f is a number and g and h are lists of numbers{each}."
        )


def constraint_counts(problem: Problem) -> tuple[int, int]:
    """The numbers of inequalities and equalities, from a call at the centre of the box."""
    batch = PlainBatch(problem)
    batch((problem.lower + problem.upper)[:, None] / 2)
    return batch.counts or (0, 0)


def _rows(part: Any, shape: tuple[int, ...]) -> Floats:
    """One of f, g and h with a row per value."""
    if part is None:
        return np.empty((0, *shape))
    if shape and isinstance(part, tuple | list):
        part = [np.broadcast_to(row, shape) for row in part]
    rows = np.asarray(part)
    if rows.dtype.kind not in "biufc" or (rows.size and shape and rows.shape[-1:] != shape):
        raise ValueError
    if rows.dtype.kind == "c":  # Python's answer to (-1) ** 0.5
        rows = np.where(rows.imag == 0, rows.real, np.nan)
    return rows.astype(float).reshape(-1, *shape)
