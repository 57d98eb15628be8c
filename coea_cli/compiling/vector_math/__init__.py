"""Compiling a formula in numpy's array arithmetic to vector instructions.

numba would allocate each intermediate array and sum it one number at a time. Here x and the
constants get types that hold their shapes, so that the arithmetic can stay in registers.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.compiling.vector_math import numpy_overloads  # noqa: F401  (it teaches numba)
from coea_cli.compiling.vector_math.vector_types import Shaped, as_vector, lane_intrinsics

__all__ = ["lane_intrinsics", "on_vectors"]


def on_vectors(
    formula: Callable[..., Any], size: int, constants: tuple[Any, ...]
) -> Callable[[Floats], Any]:
    """For numba only: a function of x alone, which hands x to the formula as a vector."""
    shaped = _shaped(constants)

    def entry(x: Floats) -> Any:
        return formula(as_vector(x, size), *shaped)

    return entry


def _shaped(constant: Any) -> Any:
    if isinstance(constant, tuple):
        return getattr(constant, "_make", tuple)(map(_shaped, constant))
    return np.ascontiguousarray(constant, dtype=float).view(Shaped)
