"""The cache of compiled kernels, and numba's state after coea has compiled with it."""

import os
import signal
import subprocess
import sys

import numba
import numpy as np
import pytest

from coea_cli.compiling.kernels import uncached
from coea_cli.compiling.lowering import KernelLibrary

INNER = """
from coea_cli.compiling.kernels import inlined
FACTOR = {}

@inlined
def inner(x):
    return x + {}
"""
OUTER = """
from coea_cli.compiling.kernels import kernel
from inner import FACTOR, inner

@kernel
def outer(x):
    return FACTOR * defined_later(x)

@kernel
def defined_later(x):
    return inner(x)

print(outer.__qualname__)
"""
SLOW_TO_COMPILE = """
import multiprocessing, time
from numba.extending import overload
from coea_cli.compiling.kernels import kernel

def half(x): ...

@overload(half)
def _half(x):
    print("compiling", flush=True)
    time.sleep(0.5)
    return lambda x: x / 2

@kernel
def slow(x):
    return half(x)

def call(barrier):
    barrier.wait()
    print(slow(3.0), flush=True)

if __name__ == "__main__":
    barrier = multiprocessing.Barrier(2)
    for _ in range(2):
        multiprocessing.Process(target=call, args=[barrier]).start()
"""
CALLER_THEN_CALLEE = """
import numpy as np
from coea_cli.compiling.kernels import kernel

@kernel
def callee(count):
    return np.empty(count)

@kernel
def caller(count):
    return len(callee(count))

print(caller(2), len(callee(3)), len(callee.stats.cache_hits))
"""


def test_a_kernel_is_cached_by_all_that_it_can_reach(tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "outer.py").write_text(OUTER)
    for version, constants in enumerate([(2, 1), (2, 1), (2, 5), (3, 5)]):
        path = tmp_path / f"inner{version}.py"  # a file's digest is taken once in a process
        path.write_text(INNER.format(*constants))
        monkeypatch.setitem(sys.modules, "inner", __import__(path.stem))
        monkeypatch.delitem(sys.modules, "outer", raising=False)
        __import__("outer")
    first, same, *others = capsys.readouterr().out.split()
    assert first == same
    assert len({first, *others}) == 3


def test_two_processes_compile_a_kernel_once(tmp_path):
    (tmp_path / "slow.py").write_text(SLOW_TO_COMPILE)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    said = subprocess.check_output([sys.executable, tmp_path / "slow.py"], env=environment)
    assert (said.count(b"compiling"), said.count(b"1.5")) == (1, 2)


def test_a_kernel_loads_after_another_that_calls_it(tmp_path):
    (tmp_path / "both.py").write_text(CALLER_THEN_CALLEE)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    for hits in (b"0", b"1"):
        said = subprocess.check_output([sys.executable, tmp_path / "both.py"], env=environment)
        assert said.split() == [b"2", b"3", hits]


def test_users_own_numba_functions_compile_as_before():
    def total(count):
        return np.full(count, max(count, 2.0)).sum()

    assert uncached(total)(3) == 9
    assert numba.njit(error_model="numpy")(total)(3) == 9
    assert numba.cfunc("float64(int64)")(total).ctypes(3) == 9


def test_ctrl_c_is_not_lost_while_llvm_calls_back(monkeypatch, request):
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, earlier))

    def interrupt(library, name, value):
        vars(library)[name] = value
        if name == "_compiled_object" and value:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(KernelLibrary, "__setattr__", interrupt, raising=False)
    double = uncached(lambda x: 2 * x)
    with pytest.raises(KeyboardInterrupt):
        double(1.0)
    monkeypatch.undo()
    assert double(2.0) == 4
