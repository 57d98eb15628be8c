"""Calls of a function on worker processes, which may hang or die in them."""

import math
import time
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from coea_cli.errors import WorkError
from coea_cli.problems.problem import Problem
from coea_cli.workers.isolated_call import (
    Call,
    CallFailure,
    Clock,
    FailureKind,
    FunctionCaller,
    Outcome,
)
from coea_cli.workers.worker_process import Died, Worker, next_ready

LONGEST_WAIT = 3600.0  # seconds at a time; the system refuses a very long wait


class OutOfTime(BaseException):
    """The whole search has reached its deadline."""


@dataclass
class _Running:
    calls: deque[Call]  # the first is under way
    since: float | None  # None while the worker loads the problem, or waits for a lock
    earlier: float = 0.0  # its seconds before that

    def seconds(self) -> float:
        return self.earlier + (0 if self.since is None else time.monotonic() - self.since)


class CallPool:
    """A worker is started when it is first needed, and again after it has died or timed out. It is
    handed up to `calls_at_once`, and gets more only when all their outcomes have been taken."""

    def __init__(
        self,
        problem: Problem,
        caller: FunctionCaller,
        size: int,
        calls_at_once: int,
        may_fork: bool,
    ) -> None:
        self._problem = problem
        self._caller = caller
        self._size = size
        self._calls_at_once = calls_at_once
        self._may_fork = may_fork
        self._waiting: deque[Call] = deque()
        self._idle: list[Worker] = []
        self._busy: dict[Worker, _Running] = {}
        self._loading: set[Worker] = set()

    def outcomes(self, calls: Iterable[Call], deadline: float) -> Iterator[tuple[Call, Outcome]]:
        """As they come."""
        self._waiting = waiting = deque(calls)
        while waiting or self._busy:
            if time.monotonic() >= deadline:
                raise OutOfTime
            while waiting and len(self._busy) < self._size:
                count = min(self._calls_at_once, len(waiting))
                self._begin([waiting.popleft() for _ in range(count)])
            try:
                worker = next_ready(list(self._busy), self._longest_wait(deadline))
            except TimeoutError:
                yield from self._end_late_calls()
                continue
            call = self._busy[worker].calls[0]
            if outcome := self._receive(worker):
                yield call, outcome

    def close(self) -> None:
        """Calls that are under way are lost."""
        for worker in self._busy:
            worker.stop()
        self._busy.clear()
        while self._idle:
            self._idle.pop().finish()

    def _begin(self, calls: list[Call]) -> None:
        if self._idle:
            worker = self._idle.pop()
            self._busy[worker] = _Running(deque(calls), time.monotonic())
            worker.send([calls])
        else:
            worker = Worker(self._caller, self._may_fork)
            self._busy[worker] = _Running(deque(calls), None)
            self._loading.add(worker)
            worker.send([[]])

    def _longest_wait(self, deadline: float) -> float | None:
        """The seconds until a call or the search runs out of time, or None if none can."""
        left = [deadline - time.monotonic()]
        if timeout := self._problem.timeout:
            left += [timeout - each.seconds() for each in self._busy.values() if each.since]
        return None if min(left) == math.inf else min(max(min(left), 0), LONGEST_WAIT)

    def _receive(self, worker: Worker) -> Outcome | None:
        running = self._busy[worker]
        try:
            message = worker.receive()
        except Died as death:
            if worker in self._loading:
                raise WorkError(f"its process ended while it loaded ({death}).") from None
            return self._failed(worker, FailureKind.ERROR, f"ended the process ({death})")
        if isinstance(message, Outcome):
            if message.failure or len(running.calls) == 1:
                self._release(worker)
                self._idle.append(worker)
            else:
                running.calls.popleft()
                running.since = time.monotonic()
                running.earlier = 0.0
            return message
        if isinstance(message, Clock):
            running.earlier = running.seconds()
            running.since = time.monotonic() if message is Clock.START else None
            if worker in self._loading:
                self._loading.remove(worker)
                worker.send([list(running.calls)])
        return None

    def _end_late_calls(self) -> Iterator[tuple[Call, Outcome]]:
        timeout = self._problem.timeout or math.inf
        for worker, running in list(self._busy.items()):
            if running.seconds() >= timeout and not worker.pipe.poll():
                worker.stop()
                cause = f"timed out after {timeout:g} s"
                yield running.calls[0], self._failed(worker, FailureKind.TIMEOUT, cause)

    def _release(self, worker: Worker) -> _Running:
        """The calls that it has not begun wait again."""
        running = self._busy.pop(worker)
        self._waiting.extendleft(list(running.calls)[:0:-1])
        return running

    def _failed(self, worker: Worker, kind: FailureKind, cause: str) -> Outcome:
        running = self._release(worker)
        x = running.calls[0].x
        point = self._problem.text_of(x if x.ndim == 1 else x[:, 0])
        failure = CallFailure(kind, cause, f"The function {cause}.\n{point}")
        return Outcome(seconds=running.seconds(), failure=failure)
