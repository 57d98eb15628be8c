"""`coea solve`: one good answer to one problem."""

import contextlib
import signal
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from coea_cli._helpers import redirect_output
from coea_cli._helpers.names_as_typed import printable
from coea_cli.api.progress import REFRESH_SECONDS
from coea_cli.api.time_left import SolveTimeLeft
from coea_cli.cli import options
from coea_cli.cli.console import print_table, stderr, tell
from coea_cli.cli.design_arguments import SpacedStart, typed_design
from coea_cli.errors import InputError
from coea_cli.tables.point import point_table

if TYPE_CHECKING:
    from coea_cli.api.solve_session import SolveResult, SolveSession
    from coea_cli.running.run_driver import RunPlan

commands = typer.Typer()


@commands.command(cls=SpacedStart)
def solve(
    problem: options.OneProblem,
    evaluations: options.Evaluations = None,
    seed: Annotated[
        str | None, typer.Option(metavar="N", help="The seed of the random numbers. Default: 0.")
    ] = None,
    algorithm: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="The algorithm's name, or file.py:function.",
            autocompletion=options.algorithm_names,
        ),
    ] = "de-sqp",
    settings: options.Assignments = None,
    start: Annotated[
        list[str] | None,
        typer.Option(metavar="X...", help="A known design to begin from: a value per variable."),
    ] = None,
    patience: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="N",
            help="Stop after this many evaluations without an improvement. 0 spends the budget.",
        ),
    ] = None,
    jobs: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many calls to make side by side.")
    ] = 1,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="S", help="End a call after so many seconds. Its point is undefined."),
    ] = None,
    keep_going: Annotated[
        bool,
        typer.Option(
            "--keep-going", help="Take a call that raises or crashes as an undefined point."
        ),
    ] = False,
    max_time: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="End the solve after so many seconds, even within a call. A compiled function "
            "first ends its batch.",
        ),
    ] = None,
    log: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every evaluation to this CSV file.")
    ] = None,
    known: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Begin from the designs in a log, a sheet or a file of --resume."
        ),
    ] = None,
    resume: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Keep every evaluation in this file, and reuse those that it has."
        ),
    ] = None,
    form: options.WhichPointFormat = options.PointFormat.TEXT,
) -> None:
    """Find one good answer to one problem. Ctrl-C prints the best point so far."""
    from coea_cli.api.solve_session import SolveOptions, SolveSession
    from coea_cli.workers.precompile import precompiling_on_spare_core

    assignments = options.assignments_of(settings, evaluations=evaluations, seed=seed)
    plan = _plan(problem, algorithm, assignments, start)
    chosen = SolveOptions(patience, jobs, timeout, keep_going, max_time, resume, log, known)
    with redirect_output.to_stderr(), precompiling_on_spare_core(plan.algorithm):
        session = SolveSession(plan, chosen)
        with _showing_progress(session, max_time), _termination_as_ctrl_c():
            result = session.run()
    status = _tell_ending(result, plan)
    if not (record := result.record):
        raise typer.Exit(status or 1)

    remarks = list(map(printable, [*result.warnings, *result.notes]))
    if form is options.PointFormat.JSON:
        print(record.model_dump_json())
        for remark in remarks:
            tell(remark)
    else:
        table = point_table(plan.problem, record.best, session.monitor.active(record.best))
        table.title = printable(f"{record.title}, seed {record.seed}")
        count = f"{record.evaluations:,} evaluation{'s' * (record.evaluations != 1)}"
        table.notes += [*remarks, f"{count} ({record.ending})."]
        print_table(table)
    if not record.best.feasible:
        tell("No feasible point was found. This is the least violating one.", "yellow")
    raise typer.Exit(status or int(not record.best.feasible))


def _plan(
    problem: str, algorithm: str, assignments: list[tuple[str, str]], start: list[str] | None
) -> "RunPlan":
    from coea_cli.config.name_lookup import algorithm_of, problem_of
    from coea_cli.config.planning import plan
    from coea_cli.config.raw_config import read_config
    from coea_cli.running.run_driver import RunPlan, Task
    from coea_cli.running.setting_warnings import meets_equalities_relatively, warn_of_settings

    raw = read_config(None, assignments)
    raw.name_all("problem", [problem], origin="")
    raw.name_all("algorithm", [algorithm])
    job, *others = plan(raw)
    if others:
        raise InputError("solve takes one problem and one setting. Use `coea run` for several.")
    method = algorithm_of(job.setting)
    subject = problem_of(job.setting)
    try:
        if start:
            subject = subject.starting_at([float(each) for each in typed_design(start, subject)])
    except InputError as error:
        raise InputError(f"--start: {error}") from None
    warn_of_settings([(job.setting, subject, method)])
    has_tolerance = "tolerance" in (*raw.values, *raw.mapping("sweep"))
    is_relative = meets_equalities_relatively(subject, method) and not has_tolerance
    return RunPlan(subject, method, Task(job.setting, job.seeds[0]), is_relative)


def _tell_ending(result: "SolveResult", plan: "RunPlan") -> int:
    """Say what has cut the solve short, if anything. Returns the exit code for that."""
    from coea_cli.config.user_tracebacks import users_traceback
    from coea_cli.workers.supervised_batch import CallFailed

    error = result.error
    if isinstance(error, KeyboardInterrupt):
        return 130
    if isinstance(error, InputError):
        tell(f"error: {users_traceback(error).lstrip()}", "red")
        return 2
    if error:
        setting, seed = plan.task
        tell(f"error: {setting.title}, seed {seed}, failed:\n{users_traceback(error)}", "red")
        if isinstance(error, CallFailed):
            tell("With --keep-going such a point is undefined, and the search goes on.")
    elif not result.record:
        tell("error: the time was up before the first call had ended. Raise --max-time.", "red")
    return int(error is not None)


@contextlib.contextmanager
def _showing_progress(session: "SolveSession", max_time: float | None) -> Iterator[None]:
    """On a terminal. It has no thread of its own, as workers are forked meanwhile."""
    from rich.live import Live

    if not stderr.is_terminal:
        yield
        return
    evaluator = session.driver.evaluator
    time_left = SolveTimeLeft(evaluator.budget, time.monotonic(), max_time)
    live = Live(
        console=stderr,
        transient=True,
        auto_refresh=False,
        get_renderable=lambda: ", ".join(filter(None, [session.monitor.line(), str(time_left)])),
        redirect_stdout=False,
    )
    shown_at = 0.0

    def refresh(_: object) -> None:
        nonlocal shown_at
        if time.monotonic() > shown_at + REFRESH_SECONDS:
            time_left.note(time.monotonic(), evaluator.used)
            live.refresh()
            shown_at = time.monotonic()

    evaluator.observers.append(refresh)
    with live:
        yield


@contextlib.contextmanager
def _termination_as_ctrl_c() -> Iterator[None]:
    """A batch system sends SIGTERM when a job's time is up."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)
