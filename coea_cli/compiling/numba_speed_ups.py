"""Replacements for parts of numba, with which kernels are compiled, loaded and called sooner."""

# mypy: allow-subclassing-any

import contextlib
from collections.abc import Callable
from copy import copy
from functools import cached_property
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.compiler_lock import global_compiler_lock
from numba.core.cpu import CPUContext
from numba.core.environment import Environment
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from coea_cli.compiling.lowering import (
    InliningCompiler,
    KernelCompiler,
    KernelLibrary,
    lowering_only,
)

LONGEST_WAIT = 20  # seconds

# What the classes below call is looked up here, so that its absence shows at import.
_CALLED = (CPUContext.subtarget, CPUContext.create_cpython_wrapper, IndexDataCacheFile._load_index)


def dispatcher_of(function: Callable[..., Any], inline: bool, is_cached: bool) -> Any:
    """The function, jitted. It is assembled only when Python calls it."""
    dispatcher = numba.njit(function)
    dispatcher.__class__ = _Dispatcher
    dispatcher.inline = inline
    dispatcher._compiler.compile = dispatcher.assemble
    if is_cached:
        with contextlib.suppress(RuntimeError):  # no folder can be written to
            dispatcher._cache = _FaultTolerantCache(function)
    return dispatcher


class _Dispatcher(CPUDispatcher):
    @cached_property
    def as_callee(self) -> Any:
        # All kernels have the same options, since numba compiles its own functions for each set.
        options = {"error_model": "numpy", "no_cpython_wrapper": True}
        compiler = InliningCompiler if self.inline else KernelCompiler
        callee = numba.njit(pipeline_class=compiler, **options)(self.py_func)
        callee.__class__ = _Callee
        return callee

    @property
    def _numba_type_(self) -> Any:
        return self.as_callee._numba_type_

    @property
    def is_missing_from_cache(self) -> bool:
        cache = self._cache
        return isinstance(cache, _FaultTolerantCache) and cache.is_empty

    def compile(self, signature: Any) -> Any:
        # Under numba's lock, so that the wait is not counted as the time of a run.
        with global_compiler_lock, contextlib.ExitStack() as stack:
            if self.is_missing_from_cache:
                self._cache.wait_for_turn(stack)
            return super().compile(signature)

    def assemble(self, arguments: Any, return_type: None) -> Any:
        """The callee as machine code, with a wrapper through which Python calls it."""
        with lowering_only():
            self.as_callee.compile(tuple(arguments))
            lowered = self.as_callee.overloads[tuple(arguments)]
            library = KernelLibrary(lowered)
            context = lowered.target_context
            # numba makes a reference count for each array that Python passes, which is most of what
            # a call costs. A kernel that returns only numbers cannot keep its arrays.
            if not context.data_model_manager[lowered.fndesc.restype].contains_nrt_meminfo():
                context = context.subtarget(enable_nrt=False)
            # The wrapper keeps constants in an environment. Callers have cached the callee's one
            # without them, and numba loads only the first of each name.
            descriptor = copy(lowered.fndesc)
            descriptor.env_name += "_wrapper"
            environment = Environment.from_fndesc(descriptor)
            parts = library, descriptor, environment
            with context.push_code_library(library):
                context.create_cpython_wrapper(*parts, lowered.call_helper)
            entry_point = context.get_executable(*parts)
        return lowered._replace(
            library=library,
            fndesc=descriptor,
            environment=environment,
            entry_point=entry_point,
            type_annotation="",
            metadata={},
        )


class _Callee(CPUDispatcher):
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """numba would compile a version for each constant that is passed."""
        return super().get_call_template(tuple(map(numba.types.unliteral, arguments)), keywords)

    def compile(self, signature: Any) -> Any:
        with lowering_only():
            return super().compile(signature)


class _FaultTolerantCache(FunctionCache):
    """A cache that cannot be read or written only costs the time to compile again."""

    @property
    def is_empty(self) -> bool:
        try:
            return not self._cache_file._load_index()
        except Exception:
            return True

    def wait_for_turn(self, stack: contextlib.ExitStack) -> None:
        """If another process is compiling this kernel, its result will come sooner."""
        from filelock import FileLock

        with contextlib.suppress(OSError, NotImplementedError):  # a timeout, or no locks here
            stack.enter_context(FileLock(f"{self._cache_file._index_path}.lock", LONGEST_WAIT))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba would first import all that compiling needs, which takes longer than loading.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, result)
