"""`coea_cli.solve`: one good answer to one problem, whose function may be slow and may fail."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coea_cli.errors import InputError, WorkError, notices
from coea_cli.records.record import Record

if TYPE_CHECKING:
    from coea_cli.api.solve_session import Progress

File = str | os.PathLike[str] | None


def solve(
    problem: Any,
    algorithm: Any = "de-sqp",
    *,
    evaluations: int | None = None,
    seed: int = 0,
    start: Any = None,
    patience: int | None = None,
    tolerance: float | None = None,
    stop_at_target: bool = False,
    parameters: dict[str, Any] | None = None,
    jobs: int = 1,
    timeout: float | None = None,
    keep_going: bool = False,
    max_time: float | None = None,
    resume: File = None,
    log: File = None,
    known: File = None,
    callback: "Callable[[Progress], object] | None" = None,
) -> Record:
    """Do what `coea solve` does, and return the record. The keywords are its options, and
    `parameters` are the algorithm's. `problem` and `algorithm` are as for `minimize`.

    The function runs in another process, unless it is compiled. `callback` runs in this one. It
    gets the progress after each batch of evaluations, and ends the solve by returning True or by
    raising StopIteration.

    A call that fails raises a RuntimeError, unless `keep_going` is set. That error, and the
    KeyboardInterrupt of Ctrl-C, have the best point so far in their attribute `record`.
    """
    from coea_cli.api.solve_session import SolveOptions, SolveSession
    from coea_cli.running.in_memory_run import plan_in_memory
    from coea_cli.workers.precompile import precompiling_on_spare_core

    if callback is not None and not callable(callback):
        raise InputError(f"callback is {callback!r:.40}. Give a function of one argument.")
    limits = {"evaluations": evaluations, "tolerance": tolerance, "stop_at_target": stop_at_target}
    plan = plan_in_memory(problem, algorithm, seed, limits, parameters or {}, start)
    files = (None if file is None else Path(file) for file in (resume, log, known))
    options = SolveOptions(patience, jobs, timeout, keep_going, max_time, *files)
    with precompiling_on_spare_core(plan.algorithm):
        result = SolveSession(plan, options, callback).run()
    record = result.record
    if error := result.error:
        error.record = record  # type: ignore[attr-defined]
        if record:
            error.add_note(f"The best point so far is the attribute `record`: {record!r}")
        raise error
    if record is None:
        raise WorkError("the time was up before the first call had ended. Raise max_time.")
    for warning in result.warnings:
        notices.warning(warning)
    for note in result.notes:
        notices.info(note)
    return record
