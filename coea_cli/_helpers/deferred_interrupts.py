"""Holding back Ctrl-C and termination while code runs that must not be interrupted."""

import contextlib
import signal
import threading
from collections.abc import Iterator


@contextlib.contextmanager
def deferred_interrupts() -> Iterator[None]:
    """The signals take effect at the end. Only the main thread ever gets them."""
    received: list[int] = []
    try:
        with contextlib.ExitStack() as stack:
            is_main = threading.current_thread() is threading.main_thread()
            for number in (signal.SIGINT, signal.SIGTERM):
                if is_main and callable(handler := signal.getsignal(number)):
                    stack.callback(signal.signal, number, handler)
                    signal.signal(number, lambda number, _: received.append(number))
            yield
    finally:
        for each in received:
            signal.raise_signal(each)
