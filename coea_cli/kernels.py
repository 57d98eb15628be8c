"""How functions are compiled.

There is no `fastmath`: NaN does occur here, and a run must not depend on how a processor's vector
width orders a sum. docs/records.md says what can still differ between machines.
"""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin

import llvmlite.binding as llvm
import numba
from numba.core import event
from numba.core.codegen import get_host_cpu_features

from coea_cli import numba_parts
from coea_cli.digests import digest, file_digest
from coea_cli.errors import notices
from coea_cli.numba_parts import dispatcher_of

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk.

    Call a kernel with one set of argument types only, and with no constant int or bool: numba
    numbers the files of a function's versions, and two workers may pick the same number.
    """
    return cached(function, _stamp(function))


def inlined(function: Function) -> Function:
    """Compile into the calling kernel, so that the loop around the call can be vectorised."""
    function.__qualname__ += f"_{_stamp(function)}"
    return cast(Function, dispatcher_of(function, inline=True, is_cached=False))


def cached(function: Function, stamp: str) -> Function:
    # numba files its cache by this name, and by itself notices edits to the kernel's own file only.
    # Different processors that share a disk get files of their own, so they cannot race.
    function.__qualname__ += f"_{digest([stamp, _processor(), file_digest(numba_parts.__file__)])}"
    return cast(Function, dispatcher_of(function, inline=False, is_cached=True))


def compile_as_annotated(kernel: Any) -> None:
    """Compile a kernel before its first call, or load it from the cache."""
    arguments = inspect.signature(kernel.py_func).parameters.values()
    kernel.compile(tuple(_numba_type(argument.annotation) for argument in arguments))


def _numba_type(annotation: Any) -> Any:
    if annotation in (int, float, bool):
        return numba.typeof(annotation())
    array, axes = get_args(annotation) if get_origin(annotation) is Annotated else (annotation, 1)
    (element,) = get_args(get_args(array)[1])
    return numba.types.Array(numba.from_dtype(element), axes, "C")


@cache
def _processor() -> str:
    return f"{llvm.get_host_cpu_name()} {get_host_cpu_features()}"


def _stamp(function: Callable[..., Any]) -> str:
    """Changes with the function's file and with every compiled function that it names."""
    scope = function.__globals__
    named = (scope[name] for name in function.__code__.co_names if name in scope)
    callees = [value.__qualname__ for value in named if numba.extending.is_jitted(value)]
    return digest([file_digest(function.__code__.co_filename), *callees])


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, compilation: Any) -> None:
        if compilation.data["dispatcher"].stats.cache_path:
            notices.info("Compiling kernels. This takes some seconds, the first time only.")

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
