"""How functions are compiled.

There is no `fastmath`: NaN does occur here, and a run must not depend on how a processor's vector
width orders a sum. docs/stored-runs.md says what can still differ between machines.
"""

import contextlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba import types
from numba.core import event
from numpy.typing import NDArray

from coea_cli._helpers.array_types import Flags1D, Floats1D, Floats2D, Floats3D, Indices, Indices2D
from coea_cli._helpers.hashing import digest, file_digest
from coea_cli.compiling.optional_internals import IS_JIT_DISABLED, optional_module
from coea_cli.errors import notices

Function = TypeVar("Function", bound=Callable[..., Any])

_NUMBA_TYPES: dict[Any, Any] = {
    bool: types.boolean,
    int: types.int64,
    float: types.float64,
    Floats1D: types.float64[::1],
    Floats2D: types.float64[:, ::1],
    Floats3D: types.float64[:, :, ::1],
    Flags1D: types.boolean[::1],
    Indices2D: types.int64[:, ::1],
    Indices: types.int64[::1],
    NDArray[np.uint64]: types.uint64[::1],  # a stream of random numbers
}


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk.

    Call a kernel with one set of argument types only, and with no constant int or bool: numba
    numbers the files of a function's versions, and two workers may pick the same number.
    """
    return cached(function, _stamp(function))


def inlined(function: Function) -> Function:
    """Compile into the calling kernel, so that the loop around the call can be vectorised."""
    function.__qualname__ += f"_{_stamp(function)}"
    return cast(Function, _jitted(function, inline=True, is_cached=False))


def cached(function: Function, stamp: str) -> Function:
    """Compile on first use, and keep the machine code on disk for as long as `stamp` holds."""
    # numba files its cache by this name, and by itself notices edits to the kernel's own file only.
    function.__qualname__ += f"_{digest([stamp, _compiler_stamp()])}"
    return cast(Function, _jitted(function, inline=False, is_cached=True))


def uncached(function: Function) -> Function:
    """Compile on first use, in each process."""
    return cast(Function, _jitted(function, inline=False, is_cached=False))


def is_missing_from_cache(kernel: Any) -> bool:
    """Whether the kernel has yet to be compiled, for this process and for later ones."""
    return bool(getattr(kernel, "is_missing_from_cache", False))


def compile_as_annotated(kernel: Any) -> None:
    """Compile a kernel before its first call, or load it from the cache."""
    if not IS_JIT_DISABLED:
        arguments = inspect.signature(kernel.py_func).parameters.values()
        kernel.compile(tuple(_NUMBA_TYPES[argument.annotation] for argument in arguments))


def _jitted(function: Callable[..., Any], inline: bool, is_cached: bool) -> Any:
    if IS_JIT_DISABLED:
        return np.errstate(all="ignore")(function)  # compiled code overflows in silence too
    if dispatch := optional_module("numba_speed_ups"):
        return dispatch.dispatcher_of(function, inline, is_cached)
    dispatcher = numba.njit(error_model="numpy", forceinline=inline)(function)
    if is_cached:
        with contextlib.suppress(RuntimeError):  # no folder can be written to
            dispatcher.enable_caching()
    return dispatcher


@cache
def _compiler_stamp() -> str:
    """Changes with how kernels are compiled. Processors that share a disk get files of their own,
    so that they cannot race."""
    parts = [file_digest(str(file)) for file in sorted(Path(__file__).parent.rglob("*.py"))]
    names = "numba_speed_ups", "llvm_intrinsics", "vector_math"
    parts += [name for name in names if optional_module(name)]
    parts.append(llvm.get_host_cpu_name())
    with contextlib.suppress(RuntimeError):  # some systems do not tell
        parts.append(llvm.get_host_cpu_features().flatten())
    return digest(parts)


def _stamp(function: Callable[..., Any]) -> str:
    """Changes with the function's file, and with every compiled function and number that the file
    has imported. The function may reach those through others that are not defined yet."""
    scope = function.__globals__.values()
    callees = [value.__qualname__ for value in scope if numba.extending.is_jitted(value)]
    numbers = [repr(value) for value in scope if isinstance(value, int | float)]
    return digest([file_digest(function.__code__.co_filename), *callees, *numbers])


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    def on_start(self, compilation: Any) -> None:
        if compilation.data["dispatcher"].stats.cache_path:
            notices.info("Compiling kernels. This takes some seconds, the first time only.")

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
