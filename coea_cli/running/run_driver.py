"""A run in progress: its evaluator, its algorithm's call, and the record that it ends in."""

import contextlib
import math
import platform
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numba
import numpy as np
import scipy
from numba.core.event import install_timer

from coea_cli import __version__
from coea_cli.algorithms.algorithm import Algorithm
from coea_cli.config.handler_lookup import bind_handler
from coea_cli.config.name_lookup import algorithm_of, problem_of
from coea_cli.errors import InputError, notices
from coea_cli.problems.compiled_evaluation import Batch, batch_of
from coea_cli.problems.problem import Problem
from coea_cli.problems.python_evaluation import PlainBatch
from coea_cli.records.record import Checkpoint, FinalPoint, History, Point, Record, Setting
from coea_cli.running.compiled_result_check import CompiledResultCheck, Disagreement
from coea_cli.running.equality_tolerance_check import EqualityToleranceCheck
from coea_cli.running.evaluated_points import EvaluatedPoints
from coea_cli.running.opposite_inequalities import OppositeInequalities
from coea_cli.running.population_to_record import describe, finite
from coea_cli.running.relative_equality_tolerance import RelativeEqualities
from coea_cli.running.setting_warnings import meets_equalities_relatively
from coea_cli.running.skipped_simulations import SkippedSimulations
from coea_cli.running.user_code_seeding import random_generators_of, restoring_state, seed_all
from coea_cli.search.caching_evaluator import CachingEvaluator
from coea_cli.search.evaluator import Evaluator, RunOver, StartOver
from coea_cli.search.population import Population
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


class RunPlan(NamedTuple):
    """A single run, with the objects that its setting names."""

    problem: Problem
    algorithm: Algorithm
    task: Task
    has_relative_equalities: bool

    def driver(self, batch: Batch | None = None, is_solve: bool = False) -> "RunDriver":
        """A solve evaluates each design once. Skipped simulations guide it, and de-sqp always."""
        problem, algorithm, task, is_relative = self
        follows_skips = is_solve or (algorithm.is_built_in and algorithm.name == "de-sqp")
        merges_pairs = meets_equalities_relatively(problem, algorithm)
        return RunDriver(
            problem, algorithm, task, batch, is_relative, is_solve, follows_skips, merges_pairs
        )


class RunDriver:
    """A run that can be watched through its evaluator, and recorded at any moment.

    One that `caches` evaluates each design once. One that `follows_skips` is guided by the g that
    come with an undefined f. An experiment is so only on a problem with `timeout` or `keep_going`,
    since the runs of any other must agree with those that earlier releases have stored. One that
    `merges_pairs` judges two opposite inequalities as one equality. No experiment does, since all
    its algorithms must be held to the same constraints.
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        task: Task,
        batch: Batch | None = None,
        relative_equalities: bool = False,
        caches: bool = False,
        follows_skips: bool = False,
        merges_pairs: bool = False,
    ) -> None:
        self.problem = problem
        self.algorithm = algorithm
        self.task = task
        self.on_repeat: list[Callable[[], None]] = []  # for watchers, as the evaluator is then new
        self.before_start: list[Callable[[], None]] = []  # each time that the algorithm begins
        self.starts_from_best = False  # of the points that `before_start` has evaluated
        self.seconds = 0.0
        self._evaluator_class = CachingEvaluator if caches else Evaluator
        self._is_relative = relative_equalities
        self._merges_pairs = merges_pairs
        self._follows_skips = problem.needs_own_process or (
            follows_skips and not problem.is_built_in
        )
        self._prepare(batch or batch_of(problem))

    def _prepare(self, batch: Batch) -> None:
        """Make a fresh evaluator and run, with the checks that users' code needs."""
        problem, setting = self.problem, self.task.setting
        self._batch = batch
        self.evaluator = evaluator = self._evaluator_class(
            problem, setting.budget, setting.tolerance, setting.stop_at_target, batch
        )
        if self.algorithm.uses_archive:
            evaluator.keep_archive()
        self.run = Run(problem, evaluator, self.task.seed)
        self.run.bind_handler = partial(bind_handler, self.algorithm, setting.algorithm_origin)
        self._skips = SkippedSimulations(evaluator) if self._follows_skips else None
        self._evaluated = None if self.algorithm.is_built_in else EvaluatedPoints()
        if self._evaluated:
            self.run.refuses_nan = True
            evaluator.observers.append(self._evaluated.add)
        sizes = batch.sizes
        self._result_check = (
            None if sizes is None else CompiledResultCheck(problem, evaluator, sizes)
        )
        self._tolerance_check = (
            None if self._is_relative or problem.is_built_in else EqualityToleranceCheck(evaluator)
        )
        self._relative = relative = RelativeEqualities(evaluator) if self._is_relative else None
        if self._merges_pairs:
            OppositeInequalities(evaluator, relative.measure_anew if relative else None)

    def search(self) -> None:
        """Call the algorithm, until it returns or the evaluator ends the run."""
        self._search()
        if not self.evaluator.has_best:
            raise InputError(f"'{self.algorithm.name}' evaluated no point. Call run.evaluate().")

    def _search(self) -> None:
        parameters = dict(self.algorithm.parameters(**self.task.setting.parameters))
        is_built_in = self.problem.is_built_in and self.algorithm.is_built_in
        generators = (
            [] if is_built_in else random_generators_of(self.problem.formula, self.algorithm.search)
        )
        compiling: list[float] = []
        started = time.perf_counter()
        try:
            with (
                restoring_state(generators),
                install_timer("numba:compiler_lock", compiling.append),
                contextlib.suppress(RunOver),
            ):
                seed_all(generators, self.task.seed)
                while True:
                    with contextlib.suppress(StartOver):
                        self.run.begin(self._start())
                        self.algorithm(self.run, **parameters)
                        break
        finally:
            self.seconds = time.perf_counter() - started - sum(compiling)
            if self._relative and self._relative.drop_unconfirmed_tolerances():
                self.run.reported = None  # its h have the earlier weights

    def _start(self) -> Population | None:
        """The user's start; and when the algorithm starts over, the best point so far."""
        evaluator, start = self.evaluator, self.evaluator.space.start
        for prepare in self.before_start:
            prepare()
        if start is not None and not (evaluator.used or self.starts_from_best):
            return self.run.evaluate(start)
        if start is not None and self.starts_from_best:
            self.run.evaluate(start)
        is_judged_anew = evaluator.weights is not None or evaluator.pairs
        is_guided = is_judged_anew or evaluator.skip_constraints.size
        has_start = start is not None or self.starts_from_best or is_guided
        return evaluator.best if has_start and evaluator.has_best else None

    def record(self) -> Record:
        """The run is first repeated in plain Python, if that disagrees with the compiled values."""
        try:
            return self._record()
        except Disagreement:
            notices.warning(
                f"'{self.problem.name}' gave other values compiled than in plain Python at the "
                "point that a run found, so that run is repeated in plain Python."
            )
        self._prepare(PlainBatch(self.problem, quiet=True))
        for prepare in self.on_repeat:
            prepare()
        self.search()
        return self._record()

    def record_so_far(self) -> Record | None:
        """Of a search that was cut short, if it has a point that can be trusted."""
        self.run.reported = None
        with contextlib.suppress(Disagreement):
            return self._record() if self.evaluator.has_best else None
        return None

    def _record(self) -> Record:
        evaluator, setting = self.evaluator, self.task.setting
        if self._result_check:
            evaluator.best = self._result_check.best()
        if self._tolerance_check:
            self._tolerance_check.warn_if_small(self.problem.name)
        final, epsilon = self._final()
        marks, f, violation = evaluator.history()
        of_g, of_h = (each.tolist() for each in evaluator.tolerances(setting.tolerance))
        pairs = sorted(sorted(pair.places) for pair in evaluator.pairs or ())
        best = Point(**self._described(evaluator.best, setting.tolerance))
        return Record(
            **dict(setting),
            seed=self.task.seed,
            evaluations=evaluator.used,
            success_at=evaluator.success_at,
            undefined_points=evaluator.undefined_points,
            best=best,
            design=self.problem.design(best.x) if self.problem.variables else None,
            final=FinalPoint(**self._described(final, epsilon), epsilon=epsilon),
            history=History(
                evaluations=marks.tolist(),
                f=finite((setting.sign * f).tolist()),
                violation=finite(violation.tolist()),
            ),
            checkpoints=self._checkpoints(),
            variable_names=list(self.problem.names) if self.problem.has_own_names else None,
            start=None if self.problem.start is None else list(self.problem.start),
            equality_tolerances=of_h if of_h and evaluator.weights is not None else None,
            inequality_pairs=[{f"g{i + 1}": of_g[i] for i in pair} for pair in pairs] or None,
            failures=dict(getattr(self._batch, "failures", {})) or None,
            diagnostics=_as_json(self.run.diagnostics),
            seconds=round(self.seconds, 6),
            versions=VERSIONS,
        )

    def _final(self) -> tuple[Population, float]:
        """The best member of the last population that was reported, and its epsilon."""
        evaluator = self.evaluator
        has_stand_ins = evaluator.pairs or (self._skips and self._skips.has_given_stand_ins)
        if has_stand_ins or not self.run.reported or not len(self.run.reported[0]):
            return evaluator.best, evaluator.tolerance
        last, epsilon = self.run.reported
        if self._evaluated:
            if not self._evaluated.has(last):
                notices.warning(
                    f"'{self.algorithm.name}' reported points whose x, f, g and h were never "
                    "evaluated together, so each run's final point is taken to be its best one. "
                    "Replace members whole, as in members.put(wins, trials.take(wins))."
                )
                return evaluator.best, evaluator.tolerance
            last = last.judged_at(evaluator.tolerance)
        if not self._result_check:
            return last.best(epsilon), epsilon
        ranked = map(last.take, np.lexsort((last.f, last.violation_at(epsilon))).tolist())
        return self._result_check.first_of(ranked, epsilon), epsilon

    def _described(self, point: Population, epsilon: float) -> dict[str, Any]:
        """In the user's terms: catalogue values for indices, and their own g and h."""
        evaluator = self.evaluator
        shown = evaluator.as_given(point)
        shown.columns = evaluator.space.values_at(point.columns)
        if evaluator.weights is None and not evaluator.pairs:
            return describe(shown, self.problem.sign, epsilon)
        of_g, of_h = evaluator.tolerances(epsilon)
        return describe(shown, self.problem.sign, of_h, of_g)

    def _checkpoints(self) -> list[Checkpoint] | None:
        """A run that ended before a checkpoint within its budget keeps its last best point."""
        passed = self.evaluator.checkpoints
        return [
            Checkpoint(
                evaluations=mark, **self._described(passed.get(mark, self.evaluator.best), 0.0)
            )
            for mark in self.problem.checkpoints
            if mark <= self.task.setting.budget
        ] or None


def driver_of(task: Task) -> RunDriver:
    """The driver for a task whose problem and algorithm are built in or in files."""
    return RunDriver(problem_of(task.setting), algorithm_of(task.setting), task)


def _as_json(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {str(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_json, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | None) else str(value)
