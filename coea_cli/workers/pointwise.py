"""A solve's calls, one point at a time: side by side on workers, or from a journal.

Each call is seeded by its number, so that neither changes what a noisy function returns.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.config.catalog import problem_of
from coea_cli.config.userfiles import users_traceback
from coea_cli.errors import InputError, WorkError
from coea_cli.problems.compiled import Batch, batch_of
from coea_cli.problems.plain import PlainBatch
from coea_cli.problems.problem import Problem
from coea_cli.problems.returned import Parts
from coea_cli.running.noise import generators_of, restoring, seed_all
from coea_cli.running.trial import Task
from coea_cli.workers.journal import Journal
from coea_cli.workers.turns import batch_in_turns
from coea_cli.workers.worker import Died, Worker, next_ready

Call = tuple[int, Floats]  # its number, and x


def solving_batch(problem: Problem, task: Task, jobs: int, journal: Journal | None) -> Batch:
    batch = batch_of(problem)
    is_whole = problem.vectorized or not isinstance(batch, PlainBatch)
    return (
        batch
        if is_whole and jobs == 1 and not journal
        else _Pointwise(problem, task, jobs, journal)
    )


class _Pointwise(PlainBatch):
    def __init__(self, problem: Problem, task: Task, jobs: int, journal: Journal | None) -> None:
        super().__init__(problem)
        batch = batch_of(problem)
        self.counts, self.sizes = batch.counts, batch.sizes
        self._caller, self._journal, self._calls = _Caller(task, jobs == 1), journal, 0
        self._idle = [Worker(self._caller.answer) for _ in range(jobs if jobs > 1 else 0)]

    def __call__(self, columns: Floats) -> Floats:
        return self.gathered(columns, self._in_order(list(enumerate(columns.T, self._calls))))

    def _in_order(self, calls: list[Call]) -> Iterator[Parts]:
        self._calls += len(calls)
        journal, points = self._journal, dict(calls)
        known = {k: parts for k, x in calls if journal and (parts := journal.take(x))}
        missing = [call for call in calls if call[0] not in known]
        answers = self._side_by_side(missing) if self._idle else self._here(missing)
        for number, _ in calls:
            while number not in known:
                k, known[k] = next(answers)
                if journal:
                    journal.add(points[k], known[k])
            yield known[number]

    def _here(self, calls: list[Call]) -> Iterator[tuple[int, Parts]]:
        for call in calls:
            with restoring(self._caller.generators):  # which the algorithm may draw from too
                parts = self._caller.parts(call)
            yield call[0], parts

    def _side_by_side(self, calls: list[Call]) -> Iterator[tuple[int, Parts]]:
        waiting, busy = calls[::-1], list[Worker]()
        while waiting or busy:
            while waiting and self._idle:
                busy.append(self._idle.pop())
                busy[-1].send([waiting.pop()])
            try:
                answer = next_ready(busy).receive()
            except Died as death:
                raise WorkError(f"a worker process died (exit code {death})") from None
            if isinstance(answer, Exception):
                raise answer
            if answer:
                self._idle.append(busy.pop())
                yield answer


class _Caller:
    def __init__(self, task: Task, is_alone: bool) -> None:
        self._task, self._is_alone = task, is_alone

    @cached_property
    def _problem(self) -> Problem:
        return problem_of(self._task.setting)

    @cached_property
    def _batch(self) -> Batch:
        return batch_in_turns(self._problem, self._is_alone)

    @cached_property
    def generators(self) -> list[object]:
        return generators_of(self._problem.formula)

    def parts(self, call: Call) -> Parts:
        number, x = call
        if isinstance(batch := self._batch, PlainBatch):
            seed_all(self.generators, self._task.seed, number)
            with np.errstate(all="ignore"):
                return batch.at(x)
        f, g, h = np.split(batch(x[:, None].copy())[:-1, 0], [1, 1 + batch.inequalities])
        return f, g, h

    def answer(self, call: Call) -> tuple[int, Parts] | Exception:
        """In a worker, from which a user's own exception might not travel."""
        try:
            return call[0], self.parts(call)
        except (Exception, SystemExit) as error:
            kind = InputError if isinstance(error, InputError) else WorkError
            return kind(users_traceback(error))
