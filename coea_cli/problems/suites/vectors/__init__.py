"""Compiling a formula in numpy's array arithmetic to vector instructions.

numba would allocate each intermediate array and sum it one number at a time. Here x and the
constants get types that hold their shapes, so that the arithmetic can stay in registers.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.digests import file_digest
from coea_cli.problems.problem import Formula, Values
from coea_cli.problems.suites.vectors import functions, lanes, shapes
from coea_cli.problems.suites.vectors.shapes import Shaped, as_vector


def on_vectors(formula: Callable[..., Values], size: int, constants: tuple[Any, ...]) -> Formula:
    """For numba only: a function of x alone, which hands x to the formula as a vector."""
    shaped = _shaped(constants)

    def entry(x: Floats) -> Values:
        return formula(as_vector(x, size), *shaped)

    # The name is part of the compile cache's key, so an edit to these modules takes effect.
    entry.__qualname__ += "".join(file_digest(m.__file__) for m in (functions, lanes, shapes))
    return entry


def _shaped(constant: Any) -> Any:
    if isinstance(constant, tuple):
        return getattr(constant, "_make", tuple)(map(_shaped, constant))
    return np.ascontiguousarray(constant, dtype=float).view(Shaped)
