"""`coea solve`: one good answer to one problem."""

import contextlib
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from coea_cli.cli import options
from coea_cli.cli.console import print_table, stderr, tell
from coea_cli.errors import InputError
from coea_cli.spelling import printable
from coea_cli.tables.point import point_table

if TYPE_CHECKING:
    pass


commands = typer.Typer()


@commands.command()
def solve(
    problem: options.OneProblem,
    evaluations: Annotated[str | None, typer.Option(metavar="N", help="A hard cap.")] = None,
    seed: Annotated[str | None, typer.Option(metavar="N", help="Default: 0.")] = None,
    algorithm: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="Or file.py:function.", autocompletion=options.algorithm_names
        ),
    ] = "de-sqp",
    settings: options.Assignments = None,
    patience: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="N",
            help="Stop after this many evaluations without gain; 0: never.",
        ),
    ] = None,
    form: options.WhichPointFormat = options.PointFormat.TEXT,
) -> None:
    """Find one good answer to one problem. Ctrl-C prints the best so far."""
    from rich.live import Live

    from coea_cli.config.draft import read_config
    from coea_cli.config.plan import plan
    from coea_cli.config.userfiles import users_traceback
    from coea_cli.running.trial import Task, trial_of
    from coea_cli.running.watch import Watch

    draft = read_config(None, options.assignments_of(settings, evaluations=evaluations, seed=seed))
    draft.name_all("problem", [problem], origin="")
    draft.name_all("algorithm", [algorithm])
    job, *others = plan(draft)
    if others:
        raise InputError("solve takes one problem and one setting. Use `coea run` for several.")
    trial = trial_of(Task(job.setting, job.seeds[0]))
    watch, status = Watch(trial, patience), 0
    live = Live(console=stderr, transient=True, get_renderable=watch.line, redirect_stdout=False)
    try:
        with (
            live if stderr.is_terminal else contextlib.nullcontext(),
            contextlib.redirect_stdout(sys.stderr),
        ):
            trial.search()
    except KeyboardInterrupt:
        watch.ending, status = "interrupted", 130
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        tell(
            f"error: {job.setting.title}, seed {job.seeds[0]}, failed:\n{users_traceback(error)}",
            "red",
        )
        watch.ending, status = "failed", 1
    if not trial.evaluator.used:
        raise typer.Exit(status)
    record = trial.record()
    if form is options.PointFormat.JSON:
        print(record.model_dump_json())
    else:
        table = point_table(trial.problem, record.best, watch.active(record.best))
        table.title = printable(f"{record.title}, seed {record.seed}")
        table.notes.append(f"{record.evaluations:,} evaluations ({watch.ending}).")
        print_table(table)
    if not record.best.feasible:
        tell("No feasible point was found. This is the least violating one.", "yellow")
    raise typer.Exit(status or int(not record.best.feasible))
