"""A digest of what a function in memory does: its code, and every value that the code can reach."""

import dataclasses
import dis
import hashlib
import sys
from collections.abc import Iterable, Iterator, MappingView
from functools import cached_property, partial
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from coea_cli._helpers.installed_code import is_installed

_PLAIN = (type(None), type(...), bool, float, complex, str, bytes, range)
# What Python notes in a class or a function of its own accord.
_BOOKKEEPING = {
    "__doc__", "__module__", "__dict__", "__weakref__", "__firstlineno__", "__slotnames__",
    "__annotations__", "__dataclass_fields__", "__dataclass_params__", "_abc_impl",
}  # fmt: skip


def object_digest(thing: Any) -> str:
    """The same in any process, for the same definitions and data. Comments, docstrings and the
    numbers of a notebook's cells play no part. Installed code counts by its name alone."""
    return _Digester().of(thing)[:12]


class _Digester:
    def __init__(self) -> None:
        self._open: list[int] = []  # the objects that are being digested, to notice cycles
        self._done: dict[int, tuple[Any, str]] = {}  # with the object, so that its id stays its own

    def of(self, thing: Any) -> str:
        if type(thing) in _PLAIN or type(thing) is int:
            return hex(thing) if type(thing) is int else ascii(thing)
        if id(thing) in self._open:
            return f"cycle {self._open[::-1].index(id(thing))}"
        if id(thing) not in self._done:
            self._open.append(id(thing))
            text = "\0".join([type(thing).__name__, *map(self.of, self._parts(thing))])
            self._open.pop()
            self._done[id(thing)] = thing, hashlib.sha256(text.encode()).hexdigest()
        return self._done[id(thing)][1]

    def _parts(self, thing: Any) -> Iterable[Any]:
        if type(thing) in (list, tuple) or isinstance(thing, MappingView):
            return list(thing)
        if type(thing) in (dict, MappingProxyType):
            return list(thing.items())
        if isinstance(thing, set | frozenset):
            return sorted(map(self.of, thing))
        if type(thing) is np.ndarray and not thing.dtype.hasobject:
            return str(thing.dtype), thing.shape, hashlib.sha256(thing.tobytes()).digest()
        if isinstance(thing, ModuleType):
            return [thing.__name__]
        if isinstance(thing, CodeType):
            return _code_parts(thing)
        if isinstance(thing, FunctionType):
            return _function_parts(thing)
        if isinstance(thing, type):
            is_own = _is_own_class(thing)
            return [thing.__bases__, _attributes(thing)] if is_own else [thing.__qualname__]
        if isinstance(thing, property):
            return filter(None, [thing.fget, thing.fset, thing.fdel])
        if isinstance(thing, classmethod):
            return [thing.__func__]
        if dataclasses.is_dataclass(thing):
            return _dataclass_parts(thing)
        if isinstance(thing, MethodType | partial) or _is_own_class(type(thing)):
            return _state(thing)  # it has values of its own, whatever function it wraps
        for name in ("py_func", "__wrapped__", "pyfunc"):  # numba, functools and np.vectorize
            if callable(thing) and isinstance(inner := getattr(thing, name, None), FunctionType):
                return [inner]
        return _state(thing)


def _code_parts(code: CodeType) -> Iterator[Any]:
    yield code.co_varnames, code.co_argcount, code.co_kwonlyargcount
    steps = [each for each in dis.get_instructions(code) if each.opname != "NOP"]
    offsets = [step.offset for step in steps]
    for step in steps:
        is_jump = step.opcode in dis.hasjrel
        yield step.opname, int(np.searchsorted(offsets, step.argval)) if is_jump else step.argval
    for handler in dis.Bytecode(code).exception_entries:  # type: ignore[attr-defined]
        yield np.searchsorted(offsets, handler[:3]).tolist()


def _function_parts(function: FunctionType) -> list[Any]:
    code = function.__code__
    cells = [_content(cell) for cell in function.__closure__ or ()]
    if is_installed(code.co_filename):  # a closure of a library may hold the user's own things
        return [function.__module__, code.co_qualname, cells]
    steps = list(_instructions(code))
    names = sorted({step.argval for step in steps if step.opcode in dis.hasname})
    loaded = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    used = {name: function.__globals__.get(name) for name in sorted(loaded)}
    imported = [sys.modules.get(step.argval) for step in steps if step.opname == "IMPORT_NAME"]
    members = _members([*used.values(), *cells, *imported], names)
    defaults = function.__defaults__, function.__kwdefaults__
    return [code, defaults, _attributes(function), cells, used, members]


def _dataclass_parts(thing: Any) -> list[Any]:
    """Its fields and its other attributes, without what it has cached."""
    kind = type(thing)
    fields = [field.name for field in dataclasses.fields(thing)]
    others = [
        (name, value)
        for name, value in getattr(thing, "__dict__", {}).items()
        if name not in fields and not isinstance(getattr(kind, name, None), cached_property)
    ]
    return [kind, *(getattr(thing, name, None) for name in fields), *others]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """With those of its inner functions and comprehensions."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _members(values: list[Any], names: list[str]) -> dict[str, Any]:
    """Whatever has one of these names, in the user's own modules among the values."""
    found = {}
    waiting = list(values)
    while waiting:
        if isinstance(module := waiting.pop(), ModuleType) and _is_own(module):
            for name in names:
                if name in vars(module) and (key := f"{module.__name__}.{name}") not in found:
                    found[key] = vars(module)[name]
                    waiting.append(found[key])
    return found


def _is_own(module: ModuleType | None) -> bool:
    if module is None or module.__name__ == "__main__":
        return True
    place = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", [])), None)
    return place is not None and not is_installed(place)


def _is_own_class(kind: type) -> bool:
    return _is_own(sys.modules.get(kind.__module__))


def _attributes(thing: Any) -> dict[str, Any]:
    return {name: value for name, value in sorted(vars(thing).items()) if name not in _BOOKKEEPING}


def _content(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # not yet assigned
        return None


def _state(thing: Any) -> list[Any]:
    """What pickle would keep of it. A lock or a connection counts by its type alone."""
    try:
        reduced = thing.__reduce_ex__(4)
    except Exception:
        return [type(thing)]
    if isinstance(reduced, str):
        return [reduced]
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]
