"""One run, from its setting and seed to its record."""

import contextlib
import math
import platform
import time
from dataclasses import dataclass
from typing import Any, NamedTuple

import numba
import numpy as np
import scipy
from numba.core.event import install_timer

from coea_cli import __version__
from coea_cli.algorithms.algorithm import Algorithm
from coea_cli.config.catalog import find_algorithm, find_problem
from coea_cli.config.userfiles import users_traceback
from coea_cli.errors import InputError, WorkError
from coea_cli.problems.problem import Problem
from coea_cli.records.record import Checkpoint, FinalPoint, History, Origin, Point, Record, Setting
from coea_cli.running.noise import seeded
from coea_cli.running.points import describe, finite
from coea_cli.search.evaluator import Evaluator, RunOver, StartOver
from coea_cli.search.run import Run

VERSIONS = {
    "coea": __version__,
    "python": platform.python_version(),
    "numpy": np.__version__,
    "numba": numba.__version__,
    "scipy": scipy.__version__,
}


class Task(NamedTuple):
    setting: Setting
    seed: int


@dataclass(frozen=True)
class Failure:
    task: Task
    message: str
    is_input_error: bool = False


class Trial:
    """A run that can be watched through its evaluator, and recorded at any moment."""

    def __init__(self, problem: Problem, algorithm: Algorithm, task: Task) -> None:
        self.problem, self.algorithm, self.task = problem, algorithm, task
        setting = task.setting
        self.evaluator = Evaluator(
            problem, setting.budget, setting.tolerance, setting.stop_at_target
        )
        self.run = Run(problem, self.evaluator, task.seed)
        self.seconds = 0.0

    def search(self) -> None:
        parameters = dict(self.algorithm.parameters(**self.task.setting.parameters))
        compiling: list[float] = []
        started = time.perf_counter()
        try:
            with (
                seeded(self.task.seed, self.problem.formula, self.algorithm.search),
                install_timer("numba:compiler_lock", compiling.append),
                contextlib.suppress(RunOver),
            ):
                start = self.evaluator.space.start
                self.run.begin(None if start is None else self.run.evaluate(start))
                try:
                    self.algorithm(self.run, **parameters)
                except StartOver:
                    self.run.begin(None if start is None else self.evaluator.best)
                    self.algorithm(self.run, **parameters)
        finally:
            self.seconds = time.perf_counter() - started - sum(compiling)
        if not self.evaluator.used:
            raise InputError(f"'{self.algorithm.name}' evaluated no point. Call run.evaluate().")

    def record(self) -> Record:
        evaluator, setting = self.evaluator, self.task.setting
        last, epsilon = self.run.reported or (evaluator.best, setting.tolerance)
        marks, f, violation = evaluator.history()
        return Record(
            **dict(setting),
            seed=self.task.seed,
            evaluations=evaluator.used,
            success_at=evaluator.success_at,
            undefined_points=evaluator.undefined_points,
            best=Point(**describe(evaluator.best, setting.sign, setting.tolerance)),
            final=FinalPoint(
                **describe(last.best(epsilon), setting.sign, epsilon), epsilon=epsilon
            ),
            history=History(
                evaluations=marks.tolist(),
                f=finite(setting.sign * f),
                violation=finite(violation),
            ),
            checkpoints=self._checkpoints(),
            diagnostics=_as_json(self.run.diagnostics),
            seconds=round(self.seconds, 6),
            versions=VERSIONS,
        )

    def _checkpoints(self) -> list[Checkpoint] | None:
        """A run that ended before a checkpoint within its budget keeps its last best point."""
        evaluator, setting = self.evaluator, self.task.setting
        return [
            Checkpoint(
                evaluations=mark,
                **describe(evaluator.checkpoints.get(mark, evaluator.best), setting.sign, 0.0),
            )
            for mark in self.problem.checkpoints
            if mark <= setting.budget
        ] or None


def trial_of(task: Task) -> Trial:
    """The trial for a task whose problem and algorithm are built in or in files."""
    setting = task.setting
    algorithm = _as_planned(find_algorithm, setting.algorithm, setting.algorithm_origin)
    problem = _as_planned(find_problem, setting.problem, setting.problem_origin)
    return Trial(problem, algorithm, task)


def attempt(task: Task) -> Record | Failure:
    try:
        trial = trial_of(task)
        trial.search()
        return trial.record()
    except (Exception, SystemExit) as error:
        return Failure(task, users_traceback(error), isinstance(error, InputError))


def _as_planned(find: Any, name: str, planned: Origin) -> Any:
    found, origin = find(f"{planned.file}:{planned.name}" if planned.file else name)
    if origin.revision != planned.revision:
        raise WorkError(f"'{name}' changed after the experiment began. Run the command again.")
    return found


def _as_json(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {str(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_json, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | None) else str(value)
