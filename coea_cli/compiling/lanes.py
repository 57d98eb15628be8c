"""Eight neighbouring numbers of a row as one value, on which a kernel does numpy's arithmetic.

LLVM vectorises innermost loops only, and so passes each partial sum through memory. Lanes stay in
registers. They are plain arrays where numba lacks what `vector_math` needs.
"""

# mypy: allow-untyped-decorators

import numpy as np
from numba.extending import register_jitable

from coea_cli._helpers.array_types import Floats
from coea_cli.compiling.optional_internals import optional_module

LANES = 8


@register_jitable
def whole_lanes(count: int) -> int:
    """The count, rounded up to a multiple of LANES."""
    return (count + LANES - 1) // LANES * LANES


@register_jitable
def broadcast(number: float) -> Floats:
    return np.full(LANES, number)


@register_jitable
def load(array: Floats, row: int, start: int) -> Floats:
    """The lanes may run on into the next row."""
    place = row * array.shape[1] + start
    return array.reshape(-1)[place : place + LANES].copy()


@register_jitable
def store(array: Floats, row: int, start: int, lanes: Floats) -> None:
    array[row, start : start + LANES] = lanes


if _vector_math := optional_module("vector_math"):
    broadcast, load, store = _vector_math.lane_intrinsics(LANES)
