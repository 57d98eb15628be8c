"""Evaluating a problem as machine code, where that is possible and means the same."""

import contextlib
import io
import warnings
from types import FunctionType
from typing import Any, Protocol
from weakref import WeakKeyDictionary

import numba
import numpy as np
from numba.core import cgutils, types
from numba.extending import intrinsic, overload
from numba.np.arrayobj import make_array, populate_array

from coea_cli.arrays import Floats
from coea_cli.compiler import cached
from coea_cli.errors import notices
from coea_cli.problems.definition import Problem
from coea_cli.problems.plain import PlainBatch, constraint_counts
from coea_cli.problems.translate import Translation

PROBES = 16


class Batch(Protocol):
    """Points in, values out, both laid out as `coea_cli.problems.plain` describes."""

    @property
    def inequalities(self) -> int: ...

    def __call__(self, columns: Floats) -> Floats: ...


class CompiledBatch:
    def __init__(self, loop: Any, plain: PlainBatch) -> None:
        self._loop, self._plain = loop, plain
        self._rows = 2 + sum(plain.counts or ())
        self.inequalities = plain.inequalities

    def __call__(self, columns: Floats) -> Floats:
        values = np.empty((self._rows, columns.shape[1]))
        try:
            self._loop(columns, values)
        except Exception:
            pass
        else:
            return values
        return self._plain(columns)  # raises again, this time with the user's line and the point


_made: WeakKeyDictionary[Problem, tuple[str, CompiledBatch | None]] = WeakKeyDictionary()


def batch_of(problem: Problem) -> Batch:
    """The fastest way to evaluate the problem."""
    if problem.vectorized:
        return PlainBatch(problem)
    if not (problem.is_built_in and problem in _made):
        _compile_if_changed(problem)
    return _made[problem][1] or PlainBatch(problem)


def _compile_if_changed(problem: Problem) -> None:
    stamp = ""
    try:
        if not isinstance(
            formula := getattr(problem.formula, "py_func", problem.formula), FunctionType
        ):
            raise TypeError("it is not a plain function")
        translation = Translation(formula, checked=not problem.is_built_in)
        stamp = translation.stamp
        if problem not in _made or _made[problem][0] != stamp:
            _made[problem] = stamp, _compile(problem, translation)
    except Exception as error:
        if problem not in _made:
            notices.warning(
                f"'{problem.name}' runs as plain Python, as it cannot be compiled: {_cause(error)}"
            )
        _made[problem] = stamp, None


def _compile(problem: Problem, translation: Translation) -> CompiledBatch:
    namespace = globals() | {"FORMULA": translation.function, "DIMENSION": problem.dimension}
    template = FunctionType(_loop.__code__, namespace)
    plain = PlainBatch(problem)
    shares = np.random.default_rng(0).random((problem.dimension, PROBES))
    probes = problem.lower[:, None] + (problem.upper - problem.lower)[:, None] * shares
    if problem.is_built_in:
        plain.counts = constraint_counts(problem)
        return CompiledBatch(cached(template, translation.file_stamp), plain)

    # A user's formula is compiled afresh in each process, as it may rest on any data.
    with warnings.catch_warnings(action="ignore"):
        loop = numba.njit("void(f8[:, ::1], f8[:, ::1])", error_model="numpy")(template)
    expected = {}
    with contextlib.redirect_stdout(io.StringIO()):
        for k in range(PROBES):
            with contextlib.suppress(Exception):
                expected[k] = plain(probes[:, [k]])[:-1]
        if plain.counts is None:
            raise ValueError("it gave no values at any trial point")
        batch = CompiledBatch(loop, plain)
        for k, values in expected.items():
            if not _agree(values, batch(probes[:, [k]].copy())[:-1]):
                raise ValueError("compiled, it gives other values (is it random?)")
    return batch


def _agree(plain: Floats, compiled: Floats) -> bool:
    if not np.isfinite(plain).all():
        return not np.isfinite(compiled).all()
    return bool(np.allclose(plain, compiled, rtol=1e-9, atol=1e-12 * np.abs(plain).max()))


def _cause(error: Exception) -> str:
    lines = (line.strip("\x1b[01m ") for line in str(error).splitlines())
    cause = next((line for line in lines if line and "pipeline" not in line), repr(error))
    return cause if len(cause) < 120 else f"{cause[:117]}..."


# Each problem gets a copy of `_loop` in which these two are its own.
FORMULA: Any = None
DIMENSION = 0


def _loop(columns: Floats, values: Floats) -> None:
    x = _stack_array(DIMENSION)
    for k in range(columns.shape[1]):
        for j in range(DIMENSION):
            x[j] = columns[j, k]
        if _store(values, 0, k, FORMULA(x)) != len(values) - 1:
            raise ValueError("the number of constraints changed")


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def _stack_array(_: Any, length: Any) -> Any:
    """An array of constant length on the stack, which LLVM dissolves into registers."""
    kind = types.float64[::1]

    def generate(context: Any, builder: Any, *_: Any) -> Any:
        size = length.literal_value
        data = cgutils.alloca_once(builder, context.get_data_type(types.float64), size=size)
        array = make_array(kind)(context, builder)
        count, itemsize = (context.get_constant(types.intp, n) for n in (size, 8))
        populate_array(array, data, [count], [itemsize], itemsize, meminfo=None)
        return array._getvalue()

    return kind(length), generate


def _store(values: Floats, row: int, k: int, part: Any) -> int:
    """Write every number in `part` down column k, from `row` on, and return the next row."""
    raise NotImplementedError("exists in compiled code only")


@overload(_store, jit_options={"forceinline": True})  # type: ignore[untyped-decorator]
def _store_by_type(values, row, k, part):  # type: ignore[no-untyped-def]
    def nothing(values, row, k, part):  # type: ignore[no-untyped-def]
        return row

    def number(values, row, k, part):  # type: ignore[no-untyped-def]
        values[min(row, len(values) - 1), k] = part
        return row + 1

    def mixed(values, row, k, part):  # type: ignore[no-untyped-def]
        return _store(values, _store(values, row, k, part[0]), k, part[1:])

    def alike(values, row, k, part):  # type: ignore[no-untyped-def]
        for i in range(len(part)):
            row = _store(values, row, k, part[i])
        return row

    if isinstance(part, types.NoneType) or part == types.Tuple(()):
        return nothing
    if isinstance(part, types.Number | types.Boolean):
        return number
    return mixed if isinstance(part, types.Tuple) else alike
