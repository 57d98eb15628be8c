"""A numba type that lets a formula in array arithmetic compile to vector instructions.

numba allocates each intermediate array and sums it one number at a time. A `Vector` has its length
in its type and lives in registers. It supports what the suites' formulas use, with numpy's meaning.
A plain array beside a vector must have its length, and a matrix must be square and stored by
columns. Plain Python checks the lengths, when it evaluates the formula once before it is compiled.
"""

# mypy: disable-error-code="misc, untyped-decorator, attr-defined"

import operator
from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_builtin
from numba.core.typing.templates import AbstractTemplate, infer, infer_global, signature
from numba.extending import intrinsic, models, register_model

from coea_cli.arrays import Floats
from coea_cli.kernels import file_digest
from coea_cli.problems.problem import Formula, Values
from coea_cli.problems.suites import lanewise
from coea_cli.problems.suites.lanewise import DOUBLE, INDEX, Lanes


def on_vectors(formula: Callable[..., Values], size: int, constants: tuple[Any, ...]) -> Formula:
    """For numba only: a function of x alone, which hands x to the formula as a vector."""

    def entry(x: Floats) -> Values:
        return formula(_as_vector(x, size), *constants)

    entry.__qualname__ += file_digest(lanewise.__file__)  # so that an edit there is compiled
    return entry


class Vector(types.Type):
    def __init__(self, size: int) -> None:
        self.size = size
        super().__init__(f"Vector({size})")


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(DOUBLE, kind.size))


@intrinsic(prefer_literal=True)
def _as_vector(_: Any, array: Any, size: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return _operand(context, Lanes(builder, size.literal_value), array, values[0])

    return Vector(size.literal_value)(array, size), generate


def _operand(context: Any, lanes: Lanes, kind: Any, value: Any) -> Any:
    """A vector, an array or a number as a vector."""
    if isinstance(kind, types.Array):
        return lanes.load(context.make_array(kind)(context, lanes.builder, value).data)
    if isinstance(kind, Vector):
        return value
    return lanes.spread(context.cast(lanes.builder, value, kind, types.float64))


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


def _alike(*kinds: Any) -> Vector | None:
    """The type of the vectors among some operands, if they all fit together."""
    vectors = {kind for kind in kinds if isinstance(kind, Vector)}
    arrays = {(k.ndim, k.layout, k.dtype) for k in kinds if isinstance(k, types.Array)}
    return vectors.pop() if len(vectors) == 1 and arrays <= {(1, "C", types.float64)} else None


def _lanewise(function: Any, emit: Callable[..., Any], *patterns: Any, folds: bool = False) -> None:
    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        lanes = Lanes(builder, next(kind.size for kind in call.args if isinstance(kind, Vector)))
        pairs = zip(call.args, values, strict=True)
        return emit(lanes, *(_operand(context, lanes, kind, value) for kind, value in pairs))

    def result(*kinds: Any) -> Any:
        return types.float64 if folds and _alike(*kinds) else _alike(*kinds)

    _define(function, result, generate, *patterns)


_UNARY: dict[Any, Callable[[Lanes, Any], Any]] = {
    operator.neg: lambda lanes, x: lanes.builder.fneg(x),
    np.abs: lambda lanes, x: lanes.call("fabs", x),
    np.floor: lambda lanes, x: lanes.call("floor", x),
    np.sqrt: lambda lanes, x: lanes.call("sqrt", x),
    np.sin: Lanes.sin,
    np.cos: lambda lanes, x: lanes.sin(x, quarter_turns=1),
    np.exp: Lanes.exp,
    np.sign: lambda lanes, x: lanes.builder.fsub(
        lanes.is_true(">", x, lanes.all(0)), lanes.is_true("<", x, lanes.all(0))
    ),
    np.cumsum: Lanes.cumsum,
    np.ones_like: lambda lanes, x: lanes.all(1),
}
_BINARY: dict[Any, Callable[[Lanes, Any, Any], Any]] = {
    operator.add: lambda lanes, a, b: lanes.builder.fadd(a, b),
    operator.sub: lambda lanes, a, b: lanes.builder.fsub(a, b),
    operator.mul: lambda lanes, a, b: lanes.builder.fmul(a, b),
    operator.truediv: lambda lanes, a, b: lanes.builder.fdiv(a, b),
    operator.lt: lambda lanes, a, b: lanes.is_true("<", a, b),
}
_FOLDS: dict[Any, Callable[[Lanes, Any], Any]] = {
    np.sum: lambda lanes, x: lanes.fold(x, lanes.builder.fadd, 0.0),
    np.prod: lambda lanes, x: lanes.fold(x, lanes.builder.fmul, 1.0),
    np.max: lambda lanes, x: lanes.fold(x, lanes.larger, -inf),
}
_PAIRS = [
    (Vector, Vector),
    *((Vector, other) for other in (types.Number, types.Array)),
    *((other, Vector) for other in (types.Number, types.Array)),
]


def _where(lanes: Lanes, condition: Any, a: Any, b: Any) -> Any:
    return lanes.builder.select(lanes.builder.fcmp_ordered("!=", condition, lanes.all(0)), a, b)


def _power(_: Any, builder: Any, call: Any, values: Any) -> Any:
    product = values[0]
    for _ in range(call.args[1].literal_value - 1):
        product = builder.fmul(product, values[0])
    return product


def _product(context: Any, builder: Any, call: Any, values: Any) -> Any:
    """A matrix times a vector, as the sum of its columns times the vector's elements."""
    lanes = Lanes(builder, call.return_type.size)
    matrix = context.make_array(call.args[0])(context, builder, values[0]).data
    factors = builder.bitcast(cgutils.alloca_once_value(builder, values[1]), DOUBLE.as_pointer())
    total = cgutils.alloca_once_value(builder, lanes.all(0))
    with cgutils.for_range(builder, INDEX(lanes.size)) as loop:
        column = lanes.load(builder.gep(matrix, [builder.mul(loop.index, INDEX(lanes.size))]))
        factor = lanes.spread(builder.load(builder.gep(factors, [loop.index])))
        builder.store(lanes.call("fma", column, factor, builder.load(total)), total)
    return builder.load(total)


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


def _element(_: Any, builder: Any, call: Any, values: Any) -> Any:
    vector, index = values
    is_from_end = builder.icmp_signed("<", index, index.type(0))
    from_end = builder.add(index, index.type(call.args[0].size))
    return builder.extract_element(vector, builder.select(is_from_end, from_end, index))


for function, emit in _UNARY.items():
    _lanewise(function, emit, (Vector,))
for function, emit_pair in _BINARY.items():
    _lanewise(function, emit_pair, *_PAIRS)
for function, emit in _FOLDS.items():
    _lanewise(function, emit, (Vector,), folds=True)
_lanewise(np.where, _where, (Vector, Vector, Vector))
_define(
    operator.pow, lambda x, n: n.literal_value > 0 and x, _power, (Vector, types.IntegerLiteral)
)
_define(operator.matmul, lambda m, x: m.layout == "F" and x, _product, (types.Array, Vector))
_define(operator.getitem, lambda *_: types.float64, _element, (Vector, types.Integer))
_define(
    len,
    lambda _: types.intp,
    lambda context, _, call, values: context.get_constant(types.intp, call.args[0].size),
    (Vector,),
)
