"""`coea solve`: one good answer to one problem."""

import contextlib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from coea_cli import chatter
from coea_cli.cli import options
from coea_cli.cli.console import print_table, stderr, tell
from coea_cli.errors import InputError
from coea_cli.spelling import printable
from coea_cli.tables.point import point_table

if TYPE_CHECKING:
    from coea_cli.problems.problem import Problem
    from coea_cli.records.record import Record
    from coea_cli.running.watch import Watch

commands = typer.Typer()


@commands.command(cls=options.SpacedLists)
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
    resume: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Keep every evaluation in this file, and reuse those that it has."
        ),
    ] = None,
    form: options.WhichPointFormat = options.PointFormat.TEXT,
) -> None:
    """Find one good answer to one problem. Ctrl-C prints the best point so far."""
    from coea_cli.config.catalog import algorithm_of, problem_of
    from coea_cli.config.draft import read_config
    from coea_cli.config.plan import plan
    from coea_cli.running import cautions
    from coea_cli.running.remarks import beats_best_known, on_bounds, runs_away
    from coea_cli.running.trial import Task, Trial
    from coea_cli.running.watch import Watch
    from coea_cli.workers.cores import worker_count
    from coea_cli.workers.journal import Journal
    from coea_cli.workers.pointwise import solving_batch
    from coea_cli.workers.worker import ending_workers

    draft = read_config(None, options.assignments_of(settings, evaluations=evaluations, seed=seed))
    draft.name_all("problem", [problem], origin="")
    draft.name_all("algorithm", [algorithm])
    job, *others = plan(draft)
    if others:
        raise InputError("solve takes one problem and one setting. Use `coea run` for several.")
    task, method = Task(job.setting, job.seeds[0]), algorithm_of(job.setting)
    subject = _started(problem_of(job.setting), start)
    cautions.warn_of_settings([(job.setting, subject, method)])
    is_relative = cautions.meets_equalities_relatively(subject, method)
    is_relative &= "tolerance" not in (*draft.values, *draft.mapping("sweep"))
    journal = Journal(resume, job.setting) if resume else None
    with ending_workers(), chatter.to_stderr():
        batch = solving_batch(subject, task, worker_count(jobs), journal)
        watch = Watch(Trial(subject, method, task, batch, is_relative), patience)
        record, status = _watched(watch)

    doubt = runs_away(subject, record) or beats_best_known(record)
    remarks = [doubt, on_bounds(subject, record)]
    if record.equality_tolerances:
        within = ", ".join(f"{each:.1g}" for each in record.equality_tolerances[:8])
        more = ", ..." * (len(record.equality_tolerances) > 8)
        remarks.insert(0, f"Equalities are judged by their own sizes: |h| <= {within}{more}.")
        if any(name.startswith("h") for name in record.best.broken):
            remarks.insert(1, "If h has too few digits for that, give --set tolerance=T.")
    if record.stop_at_target and record.success_at:
        watch.ending = "stopped at the target"
    remarks = list(map(printable, filter(None, remarks)))
    if form is options.PointFormat.JSON:
        print(record.model_dump_json())
        for remark in remarks:
            tell(remark)
    else:
        table = point_table(subject, record.best, watch.active(record.best))
        table.title = printable(f"{record.title}, seed {record.seed}")
        table.notes += [*remarks, f"{record.evaluations:,} evaluations ({watch.ending})."]
        print_table(table)
    if not record.best.feasible:
        tell("No feasible point was found. This is the least violating one.", "yellow")
    raise typer.Exit(status or int(not record.best.feasible))


def _started(problem: "Problem", words: list[str] | None) -> "Problem":
    if not words:
        return problem
    try:
        numbers = options.pasted_numbers(words, problem.dimension)
        return problem.starting_at([float(number) for number in numbers])
    except InputError as error:
        raise InputError(f"--start: {error}") from None


def _watched(watch: "Watch") -> "tuple[Record, int]":
    """The record, however the search ended, and the exit code."""
    from rich.live import Live

    from coea_cli.config.userfiles import users_traceback

    trial = watch.trial
    live = Live(console=stderr, transient=True, get_renderable=watch.line, redirect_stdout=False)
    try:
        with live if stderr.is_terminal else contextlib.nullcontext():
            trial.search()
            return trial.record(), 0
    except KeyboardInterrupt:
        watch.ending, status = "interrupted", 130
    except InputError as error:
        raise InputError(users_traceback(error).lstrip()) from None
    except (Exception, SystemExit) as error:
        setting, seed = trial.task
        tell(f"error: {setting.title}, seed {seed}, failed:\n{users_traceback(error)}", "red")
        watch.ending, status = "failed", 1
    if (record := trial.record_so_far()) is None:
        raise typer.Exit(status)
    return record, status
