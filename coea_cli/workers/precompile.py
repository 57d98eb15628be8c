"""Sharing out the compiling of a first run.

Processes that start together would all compile the same kernels in the same order. So all but the
first begin with kernels that a run reaches late, and each finds the others' in the cache.
"""

import contextlib
import os
import threading
from collections.abc import Iterator
from functools import cache, partial

from coea_cli.algorithms.algorithm import Algorithm
from coea_cli.compiling.kernels import compile_as_annotated, is_missing_from_cache
from coea_cli.workers.cpu_count import worker_count
from coea_cli.workers.worker_process import Worker, can_fork, ending_workers


@cache
def precompile(algorithm: Algorithm, worker: int) -> None:
    """Compile or load the share of the worker with this number, counted from 0."""
    if worker and (kernels := algorithm.slow_kernels):
        for kernel in kernels[(worker - 1) % len(kernels) :]:
            compile_as_annotated(kernel)


@contextlib.contextmanager
def precompiling_on_spare_core(algorithm: Algorithm) -> Iterator[None]:
    """For a single run: meanwhile, a second process compiles its share."""
    is_needed = any(map(is_missing_from_cache, algorithm.slow_kernels))
    with contextlib.ExitStack() as stack:
        if is_needed and can_fork() and threading.active_count() == 1 and worker_count(None) > 1:
            stack.enter_context(ending_workers())
            with contextlib.suppress(OSError):  # no more processes can be had
                helper = Worker(partial(_precompile_and_exit, algorithm))
                helper.send([1])  # its number among the workers
        yield


def _precompile_and_exit(algorithm: Algorithm, worker: int) -> None:
    try:
        precompile(algorithm, worker)
    finally:
        os._exit(0)  # whatever fails here, the run compiles itself
