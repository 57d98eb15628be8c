"""A formula, with the helpers that it calls, as functions that numba can compile."""

import ast
import inspect
import math
import pickle
import random
import sysconfig
import textwrap
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

from coea_cli.kernels import digest, file_digest

_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_PARTIAL = [
    *(math.sqrt, math.pow, math.exp, math.expm1, math.log, math.log2, math.log10, math.log1p),
    *(math.acos, math.asin, math.acosh, math.atanh, math.cosh, math.sinh, math.gamma, math.lgamma),
]


class Translation:
    """Walks a formula's references. numba freezes their values, so `stamp` sums them up."""

    def __init__(self, formula: FunctionType, checked: bool) -> None:
        """A `checked` formula raises wherever plain Python would, and may not be random."""
        self._checked, model = checked, "python" if checked else "numpy"
        self._options = {"error_model": model, "forceinline": True, "boundscheck": checked}
        self._frozen: list[str] = []
        self._files = {__file__, str(Path(__file__).with_name("intrinsics.py"))}
        self._module = formula.__module__
        self.function = self._function(formula)
        self.stamp = digest(self._frozen)

    @property
    def file_stamp(self) -> str:
        return digest([self.stamp, *map(file_digest, sorted(self._files))])

    def _function(self, function: FunctionType) -> Any:
        code = function.__code__
        names = sorted(set(_names(code)))
        self._files.add(code.co_filename)
        self._frozen += [function.__qualname__, code.co_code.hex(), repr(function.__defaults__)]
        enclosed = {
            name: self._value(cell.cell_contents, names)
            for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True)
        }
        namespace = self._namespace(function.__globals__, names) | enclosed
        namespace["__name__"] = function.__module__
        code = _with_tuples(code)
        cells = tuple(CellType(enclosed[name]) for name in code.co_freevars)
        copy = FunctionType(code, namespace, None, function.__defaults__, cells)
        return numba.njit(**self._options)(copy)

    def _namespace(self, scope: dict[str, Any], names: list[str]) -> dict[str, Any]:
        return {name: self._value(scope[name], names) for name in names if name in scope}

    def _value(self, value: Any, names: list[str]) -> Any:
        if isinstance(value, FunctionType) and self._is_own(value.__module__, value):
            return self._function(value)
        if self._checked and _is_random(value, names):
            raise TypeError("it draws random numbers")  # numba's own would not follow the seed
        if self._checked and any(value is function for function in _PARTIAL):
            return _raising(value)
        is_guarded = self._checked and value is math
        if isinstance(value, ModuleType) and (is_guarded or self._is_own(value.__name__, value)):
            module = ModuleType(value.__name__)
            vars(module).update(self._namespace(vars(value), names))
            return module
        if isinstance(value, int | float | str | tuple | np.ndarray | np.generic):
            self._frozen.append(digest([pickle.dumps(value).hex()]))
        return value

    def _is_own(self, module: str | None, value: FunctionType | ModuleType) -> bool:
        """Whether this is the formula's own code, and not a library that numba may know."""
        if (module or "").partition(".")[0] == (self._module or "").partition(".")[0]:
            return True
        if isinstance(value, FunctionType):
            return not value.__code__.co_filename.startswith(_LIBRARIES)
        file = getattr(value, "__file__", None)
        return bool(file) and not str(file).startswith(_LIBRARIES)


def _is_random(value: Any, names: list[str]) -> bool:
    if isinstance(value, ModuleType):
        return value in (random, np.random) or (value is np and "random" in names)
    return isinstance(getattr(value, "__self__", None), random.Random | np.random.RandomState)


@cache
def _raising(function: Callable[..., float]) -> Any:
    """Compiled, `math` gives NaN where Python raises, and a later `max` or `if` could hide that."""

    def of_one(x: float) -> float:
        result = function(x)
        if not math.isfinite(result):
            raise ArithmeticError
        return result

    def of_two(x: float, y: float) -> float:
        result = function(x, y)
        if not math.isfinite(result):
            raise ArithmeticError
        return result

    return numba.njit(of_two if function is math.pow else of_one)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _with_tuples(code: CodeType) -> CodeType:
    """The same code, with `return f, [g1, g2]` as `return f, (g1, g2)`.

    A list costs two allocations per point, and numba cannot give an empty one a type.
    """
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(code))).body[0]
    except (OSError, SyntaxError):
        return code
    if not isinstance(definition, ast.FunctionDef) or definition.name != code.co_name:
        return code
    for node in ast.walk(definition):
        if isinstance(node, ast.Return) and isinstance(node.value, ast.Tuple):
            node.value.elts = [
                ast.Tuple(part.elts, ast.Load()) if isinstance(part, ast.List) else part
                for part in node.value.elts
            ]
    definition.decorator_list = []
    module = ast.fix_missing_locations(ast.Module([definition], []))
    constants = compile(module, code.co_filename, "exec").co_consts
    return next(c for c in constants if isinstance(c, CodeType) and c.co_name == code.co_name)
