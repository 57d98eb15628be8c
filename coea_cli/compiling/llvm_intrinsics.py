"""The operations of `intrinsic_fallbacks.py` as LLVM instructions."""

# mypy: allow-untyped-decorators
# mypy: disable-error-code="attr-defined"

from typing import Any

from numba.core import cgutils, types
from numba.core.base import BaseContext
from numba.extending import intrinsic

# What is called while compiling is looked up here, so that its absence shows at import.
_CALLED = (BaseContext.make_array, BaseContext.populate_array, cgutils.alloca_once)


@intrinsic(prefer_literal=True)
def stack_array(_: Any, rows: Any, columns: Any) -> Any:
    """A flat array of constant size on the stack, which LLVM can dissolve into registers."""
    kind = types.float64[::1]

    def generate(context: Any, builder: Any, *_: Any) -> Any:
        size = rows.literal_value * columns.literal_value
        data = cgutils.alloca_once(builder, context.get_data_type(types.float64), size=size)
        array = context.make_array(kind)(context, builder)
        count, itemsize = (context.get_constant(types.intp, n) for n in (size, 8))
        context.populate_array(
            array, data=data, shape=[count], strides=[itemsize], itemsize=itemsize, meminfo=None
        )
        return array._getvalue()

    return kind(rows, columns), generate


@intrinsic
def call_loop(_: Any, address: Any, columns: Any, values: Any) -> Any:
    """Call the compiled loop at this address. False if it raised."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention = context.call_conv
        kinds = signature.args[1:]
        kind = convention.get_function_type(types.none, kinds).as_pointer()
        loop = builder.inttoptr(arguments[0], kind)
        return convention.call_function(builder, loop, types.none, kinds, arguments[1:])[0].is_ok

    return types.boolean(address, columns, values), generate


@intrinsic
def fused_multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c with one rounding, which IEEE 754 defines alike for every processor."""
    return a(a, b, c), lambda context, builder, signature, values: builder.fma(*values)
