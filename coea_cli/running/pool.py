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
from collections.abc import Generator, Iterable, Iterator
from itertools import groupby, islice
from multiprocessing.connection import wait
from typing import Any

from coea_cli.errors import notices
from coea_cli.records.record import Record
from coea_cli.running.trial import Failure, Task, attempt

# A forked worker starts with everything imported. Elsewhere forking is not safe.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
# Quick runs are handed out several at a time, so that a worker seldom waits for the parent.
BATCH_SECONDS, BATCH_RUNS = 0.2, 16


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_locally(tasks: Iterable[Task], jobs: int) -> Generator[Record | Failure]:
    """Outcomes as they come. A run whose worker dies gets one more try."""
    waiting, busy = _Waiting(tasks), list[_Worker]()
    try:
        while len(busy) < jobs and (batch := waiting.take()):
            busy.append(_Worker(batch))
        while busy:
            ready = wait([worker.pipe for worker in busy])
            worker = next(worker for worker in busy if worker.pipe in ready)
            busy.append(busy.pop(busy.index(worker)))  # so that each gets its turn
            outcome = worker.receive()
            if outcome is None:
                continue
            if not worker.tasks:
                if batch := waiting.take(after=outcome):
                    worker.give(batch)
                else:
                    busy.pop().stop()
            yield outcome
    finally:
        for process in multiprocessing.active_children():  # also one that Ctrl-C caught starting
            process.kill()


class _Waiting:
    def __init__(self, tasks: Iterable[Task]) -> None:
        self.by_setting = groupby(tasks, lambda task: task.setting.identity)
        self.identity = ""
        self.tasks: Iterator[Task] = iter(())

    def take(self, after: Record | Failure | None = None) -> list[Task]:
        """One task, or several of a setting that has just proved quick."""
        size = 1
        if isinstance(after, Record) and after.identity == self.identity:
            size = min(BATCH_RUNS, 1 + int(BATCH_SECONDS / max(after.seconds, 1e-6)))
        if batch := list(islice(self.tasks, size)):
            return batch
        self.identity, self.tasks = next(self.by_setting, ("", self.tasks))
        return list(islice(self.tasks, 1))


class _Worker:
    def __init__(self, tasks: list[Task]) -> None:
        self.start()
        self.give(tasks)

    def start(self) -> None:
        self.pipe, far_end = _CONTEXT.Pipe()
        self.process = _CONTEXT.Process(target=_serve, args=(far_end,))
        self.process.start()
        far_end.close()

    def give(self, tasks: list[Task], is_retry: bool = False) -> None:
        self.tasks, self.is_retry = tasks, is_retry
        with contextlib.suppress(OSError):  # it has died, which `receive` will find
            self.pipe.send(tasks)

    def receive(self) -> Record | Failure | None:
        try:
            message = self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
            code = self.process.exitcode
            self.start()
            if self.is_retry:
                failed, *others = self.tasks
                self.give(others)
                return Failure(failed, f"its worker process died twice (exit code {code})")
            self.give(self.tasks, is_retry=True)
            return None
        if isinstance(message, Record | Failure):
            self.tasks, self.is_retry = self.tasks[1:], False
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
            for task in pipe.recv():
                pipe.send(attempt(task))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
