"""The compiled loop that evaluates a formula at each point of a batch."""

# numba wants its overloads without annotations.
# mypy: allow-untyped-defs, allow-untyped-calls, allow-untyped-decorators

from types import FunctionType
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from coea_cli._helpers.array_types import Floats
from coea_cli.compiling.formula_translation import Translation
from coea_cli.compiling.intrinsic_fallbacks import stack_array
from coea_cli.compiling.kernels import cached, inlined, uncached

MOST_ON_STACK = 20_000  # variables and constraints; the smallest stack, Windows', has 1 MB
_SIGNATURE = (types.float64[:, ::1],) * 2


class FormulaLoop:
    """`fill(columns, values)` writes the `rows` values of each point into `values`."""

    def __init__(self, formula: Translation, dimension: int, rows: int, is_cached: bool) -> None:
        if dimension + rows > MOST_ON_STACK:
            raise ValueError(f"it has more than {MOST_ON_STACK:,} variables and constraints")
        tile = max(1, min(64, 8192 // (dimension + rows)))
        constants = {"FORMULA": formula.function, "N": dimension, "ROWS": rows, "TILE": tile}
        loop: Any = FunctionType(_loop.__code__, globals() | constants)
        # The dispatcher owns the machine code.
        self._dispatcher = cached(loop, formula.file_stamp) if is_cached else uncached(loop)
        self.fill = self._dispatcher.compile(_SIGNATURE)

    @property
    def address(self) -> int:
        """Where a kernel can call the loop, or 0 if numba does not tell."""
        try:
            compiled = self._dispatcher.overloads[_SIGNATURE]
            return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))
        except AttributeError:
            return 0


# Each formula gets a copy of `_loop`, in which these are constants.
FORMULA: Any = None
N = ROWS = TILE = 0


def _loop(columns: Floats, values: Floats) -> None:
    """Points pass through tiles on the stack. LLVM knows that those do not overlap, and so it
    evaluates several points at once. All formulas share the functions that do the copying."""
    x = stack_array(N, 1)
    values_at_x = stack_array(ROWS, 1)
    point_tile = stack_array(N, TILE)
    value_tile = stack_array(ROWS, TILE)
    for start in range(0, columns.shape[1], TILE):
        width = min(TILE, columns.shape[1] - start)
        _copy_to_tile(columns, start, width, point_tile, N, TILE)
        for k in range(width):
            _read_column(point_tile, k, x, TILE)
            if unpack(FORMULA(x), values_at_x, 0) != ROWS:
                raise ValueError("the number of constraints changed")
            _write_column(value_tile, k, values_at_x, TILE)
        _copy_from_tile(values, start, width, value_tile, ROWS, TILE)


@inlined
def _copy_to_tile(
    array: Floats, start: int, width: int, tile: Floats, rows: int, stride: int
) -> None:
    for row in range(rows):
        for k in range(width):
            tile[row * stride + k] = array[row, np.uint64(start + k)]


@inlined
def _copy_from_tile(
    array: Floats, start: int, width: int, tile: Floats, rows: int, stride: int
) -> None:
    for row in range(rows):
        for k in range(width):
            array[row, np.uint64(start + k)] = tile[row * stride + k]


@inlined
def _read_column(tile: Floats, k: int, column: Floats, stride: int) -> None:
    for row in range(len(column)):
        column[row] = tile[row * stride + k]


@inlined
def _write_column(tile: Floats, k: int, column: Floats, stride: int) -> None:
    for row in range(len(column)):
        tile[row * stride + k] = column[row]


def unpack(part: Any, out: Floats, place: int) -> int:
    """Write every number in `part`, however nested, from `place` on. Returns the next place."""
    raise NotImplementedError("exists in compiled code only")


@overload(unpack, jit_options={"forceinline": True})
def _unpack_by_type(part, out, place):
    def nothing(part, out, place):
        return place

    def number(part, out, place):
        out[min(place, len(out) - 1)] = part
        return place + 1

    def tuple_of_mixed_types(part, out, place):
        return unpack(part[1:], out, unpack(part[0], out, place))

    def sequence(part, out, place):
        for i in range(len(part)):
            place = unpack(part[i], out, place)
        return place

    if isinstance(part, types.NoneType) or part == types.Tuple(()):
        return nothing
    if isinstance(part, types.Number | types.Boolean):
        return number
    if isinstance(part, types.Tuple):
        return tuple_of_mixed_types
    return sequence if isinstance(part, types.IterableType) else None
