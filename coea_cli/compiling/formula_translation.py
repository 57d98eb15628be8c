"""A formula, with the helpers that it calls, as functions that numba can compile."""

import math
import pickle
import random
from collections.abc import Callable, Iterator
from functools import cache
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

from coea_cli._helpers.hashing import digest, file_digest
from coea_cli._helpers.installed_code import is_installed
from coea_cli.compiling.optional_internals import optional_module

_FOREIGN_FUNCTIONS = ("ctypes", "_ctypes", "_cffi_backend")
# In Python, these raise outside their domains or on overflow.
_RAISING_FUNCTIONS = [
    *(math.sqrt, math.pow, math.exp, math.expm1, math.log, math.log2, math.log10, math.log1p),
    *(math.acos, math.asin, math.acosh, math.atanh, math.cosh, math.sinh, math.gamma, math.lgamma),
]


class Translation:
    """Walks a formula's references. numba freezes their values, so `stamp` sums them up."""

    def __init__(self, formula: FunctionType, checked: bool) -> None:
        """A `checked` formula raises wherever plain Python would, and may not be random."""
        self._checked = checked
        self._options = _compiler_options(checked)
        self._frozen: list[str] = []
        self._files: set[str] = set()
        self._module = formula.__module__
        self.function = self._function(formula)
        self.stamp = digest(self._frozen)

    def compile(self) -> None:
        """Compile the formula by itself, to raise early if that is not possible."""
        self.function.compile((numba.float64[::1],))

    @property
    def file_stamp(self) -> str:
        """Also changes with the files that the formula lies in."""
        return digest([self.stamp, *map(file_digest, sorted(self._files))])

    def _function(self, function: FunctionType) -> Any:
        """A jitted copy of the function, whose globals, defaults and closure are translated too."""
        code = function.__code__
        names = sorted(set(_names(code)))
        self._files.add(code.co_filename)
        self._frozen += [function.__qualname__, *_fingerprint(code)]
        defaults = tuple(self._value(value, names) for value in function.__defaults__ or ())
        enclosed = {
            name: self._value(cell.cell_contents, names)
            for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True)
        }
        namespace = self._namespace(function.__globals__, names) | enclosed
        namespace["__name__"] = function.__module__
        cells = tuple(CellType(enclosed[name]) for name in code.co_freevars)
        copy = FunctionType(code, namespace, None, defaults or None, cells)
        return numba.njit(**self._options)(copy)

    def _namespace(self, scope: dict[str, Any], names: list[str]) -> dict[str, Any]:
        return {name: self._value(scope[name], names) for name in names if name in scope}

    def _value(self, value: Any, names: list[str]) -> Any:
        """What compiled code sees in place of a value. `names` are those that the code uses."""
        if isinstance(value, FunctionType) and self._is_own(value.__module__, value):
            return self._function(value)
        if self._checked and type(value).__module__.partition(".")[0] in _FOREIGN_FUNCTIONS:
            raise TypeError("it calls a compiled library")  # which could end coea's own process
        if self._checked and _is_random(value, names):
            raise TypeError("it draws random numbers")  # numba's own would not follow the seed
        if self._checked and any(value is function for function in _RAISING_FUNCTIONS):
            return _raising(value)
        is_guarded = self._checked and value is math
        if isinstance(value, ModuleType) and (is_guarded or self._is_own(value.__name__, value)):
            module = ModuleType(value.__name__)
            vars(module).update(self._namespace(vars(value), names))
            return module
        if isinstance(value, int | float | str | tuple | np.ndarray | np.generic):
            self._frozen.append(digest([pickle.dumps(value).hex()]))
        elif self._checked:  # such as a name that now stands for another of numpy's functions
            self._frozen.append(f"{value!r:.200}")
        return value

    def _is_own(self, module: str | None, value: FunctionType | ModuleType) -> bool:
        """Whether this is the formula's own code, and not a library that numba may know."""
        package = (module or "").partition(".")[0]
        is_in_same_package = package == (self._module or "").partition(".")[0]
        # A user's file is imported under a name within coea's package, and is no part of it.
        if is_in_same_package and not (self._checked and package == "coea_cli"):
            return True
        is_function = isinstance(value, FunctionType)
        file = value.__code__.co_filename if is_function else getattr(value, "__file__", None)
        return file is not None and not is_installed(file)


def _compiler_options(checked: bool) -> dict[str, Any]:
    error_model = "python" if checked else "numpy"
    options = {"error_model": error_model, "forceinline": True, "boundscheck": checked}
    options["no_cpython_wrapper"] = options["no_cfunc_wrapper"] = True  # only the loop calls it
    if guards := optional_module("python_semantics_guards"):
        options["pipeline_class"] = guards.GuardedCompiler if checked else guards.UnguardedCompiler
    elif checked:
        raise TypeError("with this numba, coea cannot check that it would mean the same")
    return options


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


def _fingerprint(code: CodeType) -> Iterator[str]:
    yield from (code.co_code.hex(), *code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _fingerprint(constant)
        else:
            yield repr(constant)
