"""Evaluating a problem as plain Python. This defines what the compiled path must mean.

Points are variable-major: one row per variable, one column per point. Values have a row for f,
one for each g, one for each h, and a last row that the evaluator fills with the violation.
"""

import dis
import re
from typing import Any

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.errors import InputError
from coea_cli.problems.problem import Problem

# What `math` says of an argument without an answer, before and since Python 3.14.
_NO_ANSWER = re.compile(r"math domain error|expected a .* (input|range)")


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
                return np.ascontiguousarray(self._values(columns))
            results = [self._values(point) for point in columns.T]
        values = np.full((2 + sum(self.counts or ()), len(results)), np.nan)
        for k, result in enumerate(results):
            values[: len(result), k] = result
        return values

    def _values(self, x: Floats) -> Floats:
        try:
            returned = self.problem.formula(x.copy())
        except (Exception, SystemExit) as error:
            if x.ndim == 1 and _has_no_answer(error):
                return np.array([np.nan])
            error.add_note(f"x = {self._culprit(x).tolist()}")
            raise
        try:
            return self._checked(*self._split(returned, x.shape[1:]))
        except InputError as error:
            if x.ndim == 1:
                error.add_note(f"x = {x.tolist()}")
            raise

    def _checked(self, f: Floats, g: Floats, h: Floats) -> Floats:
        if f.ndim == 1 and not (np.isfinite(f[0]) or len(g) or len(h)):
            return np.array([np.nan])  # an early `return inf` need not list the constraints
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
        listed = [
            item
            for part in parts[1:]
            for item in (part if isinstance(part, tuple | list) else [part])
        ]
        if any(
            isinstance(item, bool) or getattr(item, "dtype", None) == np.bool_ for item in listed
        ):
            raise InputError(
                f"problem '{self.problem.name}' returned True or False as a constraint. Return a "
                "number that is at most 0 where it holds: for a >= b, write b - a."
            )
        try:
            rows = [_rows(part, shape) for part in parts + [None] * (3 - len(parts))]
            if len(rows) == 3 and len(rows[0]) == 1:
                return rows
        except (ValueError, TypeError):
            pass
        each = ", each with a value per column of x (sum with axis=0)" if shape else ""
        raise InputError(
            f"problem '{self.problem.name}' returned {returned!r:.80}. Return f, (f, g) or "
            f"(f, g, h), where f is a number and g and h are lists of numbers{each}."
        )


def _has_no_answer(error: BaseException) -> bool:
    """Whether Python's arithmetic raised this, where numpy's would give NaN or infinity."""
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    if trace and dis.opname[trace.tb_frame.f_code.co_code[trace.tb_lasti]] == "RAISE_VARARGS":
        return False  # a `raise` statement means what it says
    is_domain = isinstance(error, ValueError) and _NO_ANSWER.match(str(error))
    return bool(is_domain) or isinstance(error, ZeroDivisionError | OverflowError)


def constraint_counts(problem: Problem) -> tuple[int, int]:
    """The numbers of inequalities and equalities, from a call at the centre of the box."""
    batch = PlainBatch(problem)
    batch((problem.lower + problem.upper)[:, None] / 2)
    return batch.counts or (0, 0)


def _rows(part: Any, shape: tuple[int, ...]) -> Floats:
    """One of f, g and h with a row per value."""
    if part is None:
        return np.empty((0, *shape))
    rows = np.asarray(part)
    if rows.dtype.kind not in "biufc" or (rows.size and shape and rows.shape[-1:] != shape):
        raise ValueError
    if rows.dtype.kind == "c":  # Python's answer to (-1) ** 0.5
        rows = np.where(rows.imag == 0, rows.real, np.nan)
    return rows.astype(float).reshape(-1, *shape)
