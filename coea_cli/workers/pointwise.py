"""A solve's calls, one point at a time: side by side on workers, or from a journal.

Each call is seeded by its number, so that neither changes what a noisy function returns.
"""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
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
from coea_cli.workers.inputs import finding_inputs
from coea_cli.workers.journal import Journal
from coea_cli.workers.turns import in_turns
from coea_cli.workers.worker import Died, Worker, next_ready

Call = tuple[int, Floats]  # its number, and x
Answer = tuple[int, Parts, set[str]]  # the same number, the values, and the files that were read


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
        self._caller = _Caller(task, jobs == 1, isinstance(batch, PlainBatch), journal is not None)
        self._journal, self._calls = journal, 0
        self._idle = [Worker(self._caller.answer_or_error) for _ in range(jobs if jobs > 1 else 0)]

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
                k, known[k], inputs = next(answers)
                if journal:
                    journal.add(points[k], known[k], inputs)
            yield known[number]

    def _here(self, calls: list[Call]) -> Iterator[Answer]:
        for call in calls:
            with restoring(self._caller.generators):  # which the algorithm may draw from too
                answer = self._caller.answer(call)
            yield answer

    def _side_by_side(self, calls: list[Call]) -> Iterator[Answer]:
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


@dataclass
class _Caller:
    task: Task
    is_alone: bool
    is_plain: bool  # then a worker need not try to compile the formula again
    finds_inputs: bool

    @cached_property
    def _problem(self) -> Problem:
        return problem_of(self.task.setting)

    @cached_property
    def _batch(self) -> Batch:
        if self.is_plain:
            return PlainBatch(in_turns(self._problem, self.is_alone))
        return batch_of(self._problem)

    @cached_property
    def generators(self) -> list[object]:
        return generators_of(self._problem.formula)

    def answer(self, call: Call) -> Answer:
        number, x = call
        if isinstance(batch := self._batch, PlainBatch):
            seed_all(self.generators, self.task.seed, number)
            finding = finding_inputs() if self.finds_inputs else nullcontext(set[str]())
            with np.errstate(all="ignore"), finding as inputs:
                parts = batch.at(x)
            return number, parts, inputs
        f, g, h = np.split(batch(x[:, None].copy())[:-1, 0], [1, 1 + batch.inequalities])
        return number, (f, g, h), set()

    def answer_or_error(self, call: Call) -> Answer | Exception:
        """In a worker, from which a user's own exception might not travel."""
        try:
            return self.answer(call)
        except (Exception, SystemExit) as error:
            kind = InputError if isinstance(error, InputError) else WorkError
            return kind(users_traceback(error))
