"""Hearing which files Python opens and which programs it starts."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

WRITING = os.O_WRONLY | os.O_RDWR
Listener = Callable[[str, tuple[Any, ...]], None]

_listeners: list[Listener] = []


@contextlib.contextmanager
def listening(listener: Listener) -> Iterator[None]:
    _install()
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def opened(event: str, arguments: tuple[Any, ...]) -> tuple[str, int] | None:
    """The absolute path and the flags, if this event opens a file by name."""
    if event != "open" or isinstance(arguments[0], int):
        return None
    return os.path.abspath(os.fsdecode(arguments[0])), arguments[2]  # noqa: PTH100 (keeps links)


@cache
def _install() -> None:
    """Once, since an audit hook cannot be removed."""

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        for listener in _listeners:
            listener(event, arguments)

    sys.addaudithook(hook)
