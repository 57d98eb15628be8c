"""What a compiled formula may do with a `Vector`: the part of numpy that the suites use."""

# mypy: disable-error-code="misc, untyped-decorator, attr-defined"

import operator
from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np
from numba.core import cgutils, types
from numba.core.imputils import lower_builtin
from numba.core.typing.templates import AbstractTemplate, infer, infer_global, signature

from coea_cli.compiling.formula_loop import unpack
from coea_cli.compiling.vector_math.simd_instructions import DOUBLE, INDEX, Lanes
from coea_cli.compiling.vector_math.vector_types import Matrix, Vector

_OF_ONE: dict[Any, Callable[[Lanes, Any], Any]] = {
    operator.neg: lambda lanes, x: lanes.builder.fneg(x),
    np.abs: lambda lanes, x: lanes.call("fabs", x),
    np.floor: lambda lanes, x: lanes.call("floor", x),
    np.sqrt: lambda lanes, x: lanes.call("sqrt", x),
    np.sign: Lanes.sign,
    np.sin: Lanes.sin,
    np.cos: lambda lanes, x: lanes.sin(x, quarter_turns=1),
    np.exp: Lanes.exp,
    np.log: Lanes.log,
    np.cumsum: Lanes.cumsum,
}
_OF_TWO: dict[Any, Callable[[Lanes, Any, Any], Any]] = {
    operator.add: lambda lanes, a, b: lanes.builder.fadd(a, b),
    operator.sub: lambda lanes, a, b: lanes.builder.fsub(a, b),
    operator.mul: lambda lanes, a, b: lanes.builder.fmul(a, b),
    operator.truediv: lambda lanes, a, b: lanes.builder.fdiv(a, b),
    operator.lt: lambda lanes, a, b: lanes.compare(a, "<", b),
    operator.le: lambda lanes, a, b: lanes.compare(a, "<=", b),
    operator.gt: lambda lanes, a, b: lanes.compare(a, ">", b),
}
_FOLDS: dict[Any, Callable[[Lanes, Any], Any]] = {
    np.sum: lambda lanes, x: lanes.fold(x, lanes.builder.fadd, 0.0),
    np.prod: lambda lanes, x: lanes.fold(x, lanes.builder.fmul, 1.0),
    np.max: lambda lanes, x: lanes.fold(x, lanes.larger, -inf),
}
_PAIRS = [
    (Vector, Vector),
    *((Vector, other) for other in (types.Number, types.BaseTuple)),
    *((other, Vector) for other in (types.Number, types.BaseTuple)),
]


def _define(function: Any, result: Callable[..., Any], generate: Any, *patterns: Any) -> None:
    """Teach numba a function for some patterns of argument types. `result` gives its type."""

    class Template(AbstractTemplate):
        key = function

        def generic(self, kinds: Any, keywords: Any) -> Any:
            fits = (len(p) == len(kinds) and all(map(isinstance, kinds, p)) for p in patterns)
            if not keywords and any(fits) and (kind := result(*kinds)):
                return signature(kind, *kinds)
            return None

    infer_global(function, types.Function(Template))
    for pattern in patterns:
        lower_builtin(function, *pattern)(generate)


def _lanewise(function: Any, emit: Callable[..., Any], *patterns: Any, folds: bool = False) -> None:
    def result(*kinds: Any) -> Any:
        size, *others = {_size(kind) for kind in kinds if not isinstance(kind, types.Number)}
        return None if others else types.float64 if folds else Vector(size)

    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        lanes = Lanes(builder, max(map(_size, call.args)))
        pairs = zip(call.args, values, strict=True)
        return emit(lanes, *(_operand(context, lanes, kind, value) for kind, value in pairs))

    _define(function, result, generate, *patterns)


def _size(kind: Any) -> int:
    if isinstance(kind, types.BaseTuple):
        return sum(map(_size, kind))
    return kind.size if isinstance(kind, Vector) else 1


def _operand(context: Any, lanes: Lanes, kind: Any, value: Any) -> Any:
    """As a vector: a number in every place, or the parts of a tuple one after another."""
    if isinstance(kind, Vector):
        return value
    if isinstance(kind, types.BaseTuple):
        parts = zip(kind, cgutils.unpack_tuple(lanes.builder, value), strict=True)
        return lanes.join(_operand(context, Lanes(lanes.builder, _size(k)), k, v) for k, v in parts)
    return lanes.spread(context.cast(lanes.builder, value, kind, types.float64))


def _stacked(parts: Any) -> Vector | None:
    return Vector(_size(parts)) if any(isinstance(part, Vector) for part in parts) else None


def _stack(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return _operand(context, Lanes(builder, call.return_type.size), call.args[0], values[0])


def _power(_: Any, builder: Any, call: Any, values: Any) -> Any:
    product = Lanes(builder, call.return_type.size).all(1)
    for _ in range(call.args[1].literal_value):
        product = builder.fmul(product, values[0])
    return product


def _product(_: Any, builder: Any, call: Any, values: Any) -> Any:
    """A matrix times a vector, as the sum of its columns times the vector's elements."""
    matrix, vector = values
    lanes = Lanes(builder, call.return_type.size)
    factors = builder.bitcast(cgutils.alloca_once_value(builder, vector), DOUBLE.as_pointer())
    total = cgutils.alloca_once_value(builder, lanes.all(0))
    with cgutils.for_range(builder, INDEX(call.args[0].columns)) as loop:
        column = lanes.load(builder.gep(matrix, [builder.mul(loop.index, INDEX(lanes.size))]))
        factor = lanes.spread(builder.load(builder.gep(factors, [loop.index])))
        builder.store(lanes.call("fma", column, factor, builder.load(total)), total)
    return builder.load(total)


def _element(_: Any, builder: Any, call: Any, values: Any) -> Any:
    vector, index = values
    is_from_end = builder.icmp_signed("<", index, index.type(0))
    from_end = builder.add(index, index.type(call.args[0].size))
    return builder.extract_element(vector, builder.select(is_from_end, from_end, index))


def _length(context: Any, _: Any, call: Any, values: Any) -> Any:
    return context.get_constant(types.intp, call.args[0].size)


def _store(context: Any, builder: Any, call: Any, values: Any) -> Any:
    vector, out, place = values
    start = builder.gep(context.make_array(call.args[1])(context, builder, out).data, [place])
    Lanes(builder, call.args[0].size).store(vector, start)
    return builder.add(place, place.type(call.args[0].size))


@infer
class _Slice(AbstractTemplate):
    key = "static_getitem"

    def generic(self, kinds: Any, _: Any) -> Any:
        vector, index = kinds
        if isinstance(vector, Vector) and isinstance(index, slice):
            return signature(Vector(len(range(vector.size)[index])), *kinds)
        return None


@lower_builtin("static_getitem", Vector, types.SliceLiteral)
def _slice(_: Any, builder: Any, call: Any, values: Any) -> Any:
    size = call.args[0].size
    return Lanes(builder, size).pick(values[0], range(size)[values[1]])


for function, of_one in _OF_ONE.items():
    _lanewise(function, of_one, (Vector,))
for function, of_two in _OF_TWO.items():
    _lanewise(function, of_two, *_PAIRS)
for function, fold in _FOLDS.items():
    _lanewise(function, fold, (Vector,), folds=True)
_lanewise(np.where, Lanes.where, (Vector, Vector, Vector))
_define(np.hstack, _stacked, _stack, (types.BaseTuple,))
_define(
    operator.pow, lambda x, n: n.literal_value >= 0 and x, _power, (Vector, types.IntegerLiteral)
)
_define(
    operator.matmul, lambda m, x: m.columns == x.size and Vector(m.rows), _product, (Matrix, Vector)
)
_define(operator.getitem, lambda *_: types.float64, _element, (Vector, types.Integer))
_define(len, lambda _: types.intp, _length, (Vector,))
_define(unpack, lambda *_: types.intp, _store, (Vector, types.Array, types.Integer))
