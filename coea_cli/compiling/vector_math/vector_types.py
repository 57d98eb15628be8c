"""numba types for arrays of doubles whose shapes are known when they are compiled."""

# mypy: disable-error-code="misc, untyped-decorator, attr-defined"

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_constant
from numba.extending import intrinsic, models, register_model, typeof_impl

from coea_cli.compiling.vector_math.simd_instructions import DOUBLE, Lanes


class Shaped(np.ndarray[Any, Any]):
    """A constant that is to be compiled as a `Vector` or a `Matrix`."""


class Vector(types.Type):
    """Held as one LLVM vector."""

    def __init__(self, size: int) -> None:
        self.size = size
        super().__init__(f"Vector({size})")


class Matrix(types.Type):
    """Held as a pointer to its columns, one after another."""

    def __init__(self, rows: int, columns: int) -> None:
        self.rows = rows
        self.columns = columns
        super().__init__(f"Matrix({rows}, {columns})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(DOUBLE, kind.size))


@register_model(Matrix)
class _MatrixModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Matrix) -> None:
        super().__init__(manager, kind, DOUBLE.as_pointer())


@typeof_impl.register(Shaped)
def _type_of(constant: Shaped, _: Any) -> Vector | Matrix:
    return Vector(len(constant)) if constant.ndim == 1 else Matrix(*constant.shape)


@lower_constant(Vector)
def _vector_constant(context: Any, builder: Any, kind: Vector, constant: Shaped) -> Any:
    return context.get_value_type(kind)(constant.tolist())


@lower_constant(Matrix)
def _matrix_constant(context: Any, builder: Any, kind: Matrix, constant: Shaped) -> Any:
    content = cgutils.make_bytearray(constant.tobytes(order="F"))
    stored = cgutils.global_constant(builder, ".matrix", content)
    stored.align = 64
    return builder.bitcast(stored, DOUBLE.as_pointer())


@intrinsic(prefer_literal=True)
def as_vector(_: Any, array: Any, size: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        return Lanes(builder, size.literal_value).load(data)

    return Vector(size.literal_value)(array, size), generate


def lane_intrinsics(size: int) -> tuple[Any, Any, Any]:
    """`broadcast`, `load` and `store` of `coea_cli.compiling.lanes`."""
    kind = Vector(size)
    place = types.float64[:, ::1], types.intp, types.intp

    def pointer(context: Any, builder: Any, values: Any) -> Any:
        array = context.make_array(place[0])(context, builder, values[0])
        return cgutils.get_item_pointer(context, builder, place[0], array, values[1:3])

    @intrinsic
    def broadcast(_: Any, number: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            return Lanes(builder, size).spread(values[0])

        return kind(types.float64), generate

    @intrinsic
    def load(_: Any, array: Any, row: Any, start: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            return Lanes(builder, size).load(pointer(context, builder, values))

        return kind(*place), generate

    @intrinsic
    def store(_: Any, array: Any, row: Any, start: Any, lanes: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
            Lanes(builder, size).store(values[3], pointer(context, builder, values))

        return types.none(*place, kind), generate

    return broadcast, load, store
