"""A solve from its plan to its result, for the command and for the function alike."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from coea_cli.config.object_digest import object_digest
from coea_cli.errors import InputError
from coea_cli.importing.earlier_evaluations import read_known
from coea_cli.problems.compiled_evaluation import Batch, batch_of
from coea_cli.problems.problem import Problem, checked_seconds
from coea_cli.problems.python_evaluation import PlainBatch
from coea_cli.problems.search_space import SearchSpace
from coea_cli.records.record import Record
from coea_cli.running import result_warnings
from coea_cli.running.progress_monitor import ProgressMonitor
from coea_cli.running.run_driver import RunPlan
from coea_cli.running.warm_start import KnownStart
from coea_cli.search.evaluator import RunOver
from coea_cli.workers.call_pool import OutOfTime
from coea_cli.workers.cpu_count import worker_count
from coea_cli.workers.evaluation_log import EvaluationLog
from coea_cli.workers.resume_file import ResumeFile
from coea_cli.workers.supervised_batch import SupervisedBatch
from coea_cli.workers.worker_process import ending_workers

FEW_DESIGNS = 2000  # compiling would take longer than evaluating them all, and repeat some


class SolveOptions(NamedTuple):
    patience: int | None = None
    jobs: int = 1
    timeout: float | None = None
    keep_going: bool = False
    max_time: float | None = None
    resume: Path | None = None
    log: Path | None = None
    known: Path | None = None


@dataclass(frozen=True)
class Progress:
    """What a callback gets: the effort so far, and the best point."""

    evaluations: int
    """The number used so far."""
    seconds: float
    """The time since the solve began."""
    f: float | None
    """The best point's f, or None while every point has been undefined."""
    feasible: bool
    """Whether the best point is feasible."""
    design: dict[str, Any]
    """The best point by the names of its variables."""
    x: list[float] = field(repr=False)
    """The best point as numbers."""


@dataclass
class SolveResult:
    record: Record | None  # None if nothing was evaluated
    error: BaseException | None  # that cut the solve short
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class SolveSession:
    def __init__(
        self,
        plan: RunPlan,
        options: SolveOptions,
        callback: Callable[[Progress], object] | None = None,
    ) -> None:
        _check(options)
        self._started = time.monotonic()
        self._deadline = self._started + (checked_seconds("max-time", options.max_time) or math.inf)
        self._callback = callback
        self._reported_at = 0
        problem = _with_call_options(plan.problem, options)
        known = read_known(options.known, problem) if options.known else None
        self._resume_file = _resume_file(options.resume, plan) if options.resume else None
        self._batch = self._new_batch(problem, plan, options)
        is_solve = not problem.is_built_in or bool(known)  # a built-in one's run stays as seeded
        self.driver = plan._replace(problem=problem).driver(self._batch, is_solve)
        self.monitor = ProgressMonitor(self.driver, options.patience)
        if known:
            KnownStart(self.driver, known)
        if self._resume_file:
            self.driver.before_start.insert(0, self._catch_up_with_file)
        if callback or options.max_time:
            self._watch()
            self.driver.on_repeat.append(self._watch)

    def _new_batch(self, problem: Problem, plan: RunPlan, options: SolveOptions) -> Batch:
        compiled = None
        if problem.is_built_in:
            compiled = batch_of(problem)
        elif not problem.needs_own_process and SearchSpace(problem).design_count > FEW_DESIGNS:
            compiled = None if isinstance(batch := batch_of(problem), PlainBatch) else batch
        if compiled and options.jobs == 1 and not (options.resume or options.log):
            return compiled
        return SupervisedBatch(
            problem,
            plan.task,
            jobs=worker_count(options.jobs),
            compiled=compiled,
            resume_file=self._resume_file,
            log=EvaluationLog(options.log, problem) if options.log else None,
            deadline=self._deadline,
        )

    def run(self) -> SolveResult:
        """However the search ends, the result has its best point."""
        driver, monitor = self.driver, self.monitor
        record = error = None
        try:
            with ending_workers(), contextlib.ExitStack() as stack:
                if isinstance(self._batch, SupervisedBatch):
                    stack.callback(self._batch.close)
                driver.search()
            self._take_best_on_file()
            record = driver.record()
        except OutOfTime:
            monitor.ending = "stopped at the time limit"
        except (Exception, SystemExit, KeyboardInterrupt) as cause:
            monitor.ending = "interrupted" if isinstance(cause, KeyboardInterrupt) else "failed"
            error = cause
        if record is None:
            self._take_best_on_file()
            record = driver.record_so_far()
        return self._result(record, error) if record else SolveResult(None, error)

    def _result(self, record: Record, error: BaseException | None) -> SolveResult:
        problem = self.driver.problem
        ending = self.monitor.ending
        if record.stop_at_target and record.success_at:
            ending = "stopped at the target"
        record = record.model_copy(update={"ending": ending})
        warnings = [
            result_warnings.unboundedness_warning(problem, record)
            or result_warnings.best_known_warning(record),
            result_warnings.failure_summary(record.failures or {}),
        ]
        notes = [
            result_warnings.equality_note(record),
            result_warnings.pairs_note(record),
            result_warnings.bounds_note(problem, self.driver.algorithm, record),
        ]
        return SolveResult(record, error, list(filter(None, warnings)), list(filter(None, notes)))

    def _catch_up_with_file(self) -> None:
        """What the search had paid for counts against its budget, and it goes on from the best."""
        if self._resume_file and (points := self._resume_file.unreached()):
            self.driver.starts_from_best = True
            evaluator = self.driver.evaluator
            evaluator.evaluate(evaluator.space.columns_of(np.array(points).T))

    def _take_best_on_file(self) -> None:
        """It may be the work of another seed, or of a larger budget."""
        if not (self._resume_file and (entries := self._resume_file.entries)):
            return
        evaluator = self.driver.evaluator
        batch = PlainBatch(self.driver.problem)
        batch.count_constraints(entries[0].parts, entries[0].x)
        entries = [e for e in entries if tuple(map(len, e.parts[1:])) == batch.counts]
        values = batch.as_matrix([entry.parts for entry in entries], len(entries))
        columns = evaluator.space.columns_of(np.array([entry.x for entry in entries]).T)
        evaluator.offer(columns, values, batch.inequalities)

    def _watch(self) -> None:
        self.driver.evaluator.observers.insert(1, self._after_batch)

    def _after_batch(self, _: object) -> None:
        evaluator = self.driver.evaluator
        if self._callback and evaluator.used != self._reported_at:
            self._reported_at = evaluator.used
            try:
                answer = self._callback(self._progress())
            except StopIteration:
                answer = True
            if answer is True or answer is np.True_:
                self.monitor.ending = "stopped by the callback"
                raise RunOver
        if time.monotonic() >= self._deadline:
            raise OutOfTime

    def _progress(self) -> Progress:
        evaluator, problem = self.driver.evaluator, self.driver.problem
        best = evaluator.best
        violation, cost = best.rank_key
        x = evaluator.space.values_at(best.columns)[:, 0].tolist()
        f = problem.sign * cost if cost < math.inf else None
        seconds = round(time.monotonic() - self._started, 3)
        return Progress(evaluator.used, seconds, f, violation == 0, problem.design(x), x)


def _check(options: SolveOptions) -> None:
    for key, value, least in (("jobs", options.jobs, 1), ("patience", options.patience, 0)):
        if value is not None and not (isinstance(value, int | np.integer) and value >= least):
            raise InputError(f"{key} is {value!r:.40}. Give a whole number from {least} up.")
    if options.resume and options.log and options.resume.resolve() == options.log.resolve():
        raise InputError(f"--log and --resume both name {options.log}. Give each its own file.")


def _with_call_options(problem: Problem, options: SolveOptions) -> Problem:
    """The options take the place of the problem's own. A built-in problem has no use for them."""
    timeout = checked_seconds("timeout", options.timeout)
    if problem.is_built_in or (options.timeout is None and not options.keep_going):
        return problem
    return replace(
        problem,
        timeout=problem.timeout if options.timeout is None else timeout,
        keep_going=problem.keep_going or options.keep_going,
    )


def _resume_file(path: Path, plan: RunPlan) -> ResumeFile:
    setting, seed = plan.task
    revision = setting.problem_origin.revision
    if not (plan.problem.is_built_in or setting.problem_origin.files):
        revision = object_digest(replace(plan.problem, start=None, timeout=None, keep_going=False))
    choices = {key: value for key, value in setting.changed.items() if key != "evaluations"}
    search = f"{setting.algorithm} {choices}, seed {seed}, start {plan.problem.start}"
    return ResumeFile(path, plan.problem, revision, search)
