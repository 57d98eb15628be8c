"""Runs on this machine's cores.

Each worker has a pipe of its own. So, unlike with the standard library's pools, a dead worker
cannot hang the others, and the run that it died in is known.
"""

import contextlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator, Iterable
from itertools import islice
from multiprocessing.connection import wait
from typing import Any

from coea_cli.errors import notices
from coea_cli.experiments.execute import Failure, Task, attempt
from coea_cli.experiments.record import Record

# A forked worker starts with everything imported. Elsewhere forking is not safe.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_locally(tasks: Iterable[Task], jobs: int) -> Generator[Record | Failure]:
    """Outcomes as they come. A run whose worker dies gets one more try."""
    waiting, busy = iter(tasks), []
    try:
        for task in islice(waiting, jobs):
            busy.append(_Worker(task))
        while busy:
            ready = wait([worker.pipe for worker in busy])
            worker = next(worker for worker in busy if worker.pipe in ready)
            busy.append(busy.pop(busy.index(worker)))  # so that each gets its turn
            outcome = worker.receive()
            if outcome is None:
                continue
            if following := next(waiting, None):
                worker.give(following)
            else:
                busy.pop().stop()
            yield outcome
    finally:
        for process in multiprocessing.active_children():  # also one that Ctrl-C caught starting
            process.kill()


class _Worker:
    def __init__(self, task: Task) -> None:
        self.start()
        self.give(task)

    def start(self) -> None:
        self.pipe, far_end = _CONTEXT.Pipe()
        self.process = _CONTEXT.Process(target=_serve, args=(far_end,))
        self.process.start()
        far_end.close()

    def give(self, task: Task, is_retry: bool = False) -> None:
        self.task, self.is_retry = task, is_retry
        with contextlib.suppress(OSError):  # it has died, which `receive` will find
            self.pipe.send(task)

    def receive(self) -> Record | Failure | None:
        try:
            message = self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
            code = self.process.exitcode
            self.start()
            if self.is_retry:
                return Failure(self.task, f"its worker process died twice (exit code {code})")
            self.give(self.task, is_retry=True)
            return None
        if isinstance(message, Record | Failure):
            return message
        notices.log(*message)
        return None

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class _Forwarder(logging.Handler):
    def __init__(self, pipe: Any) -> None:
        super().__init__()
        self.pipe = pipe

    def emit(self, record: logging.LogRecord) -> None:
        self.pipe.send((record.levelno, record.getMessage()))


def _serve(pipe: Any) -> None:
    # Ctrl-C is the parent's business. With SIG_IGN, a user's subprocess would ignore it too.
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    os.dup2(2, 1)  # what a user's function prints is not data
    sys.stdout = sys.stderr = sys.__stderr__
    notices.handlers, notices.propagate = [_Forwarder(pipe)], False
    notices.setLevel(logging.INFO)
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(attempt(pipe.recv()))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
