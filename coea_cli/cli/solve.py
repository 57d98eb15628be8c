"""The commands about one problem: finding a point, and checking one."""

import contextlib
import math
import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from coea_cli.analysis.table import Table, cells
from coea_cli.cli import options
from coea_cli.cli.console import print_table, stderr, tell
from coea_cli.errors import InputError
from coea_cli.protocol import TOLERANCE
from coea_cli.spelling import literal, printable

if TYPE_CHECKING:
    from coea_cli.experiments.record import Point
    from coea_cli.problems.definition import Problem


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


WhichFormat = Annotated[Format, typer.Option("--format", case_sensitive=False, help="On stdout.")]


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
    form: WhichFormat = Format.TEXT,
) -> None:
    """Find one good answer to one problem. Ctrl-C prints the best so far."""
    from rich.live import Live

    from coea_cli.experiments.config import read_config
    from coea_cli.experiments.execute import Task, trial_of
    from coea_cli.experiments.plan import plan
    from coea_cli.experiments.userfiles import users_traceback
    from coea_cli.experiments.watch import Watch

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
    if form is Format.JSON:
        print(record.model_dump_json())
    else:
        table = _point_table(trial.problem, record.best, watch.active(record.best))
        table.title = printable(f"{record.title}, seed {record.seed}")
        table.notes.append(f"{record.evaluations:,} evaluations ({watch.ending}).")
        print_table(table)
    if not record.best.feasible:
        tell("No feasible point was found. This is the least violating one.", "yellow")
    raise typer.Exit(status or int(not record.best.feasible))


def evaluate(
    problem: options.OneProblem,
    values: Annotated[list[str], typer.Argument(metavar="X...", help="A value per variable.")],
    tolerance: Annotated[
        float, typer.Option(min=0, metavar="T", help="|h| up to this is feasible.")
    ] = TOLERANCE,
    form: WhichFormat = Format.TEXT,
) -> None:
    """Print f, g, h and the feasibility of a point, such as a design claimed in a paper."""
    from coea_cli.experiments.catalog import find_problem
    from coea_cli.experiments.points import point_as_given
    from coea_cli.experiments.userfiles import users_traceback

    found = find_problem(problem)[0]
    x = _numbers(values, found)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            point = point_as_given(found, x, tolerance)
    except InputError:
        raise
    except Exception as error:
        tell(f"error: {found.name} failed:\n{users_traceback(error)}", "red")
        raise typer.Exit(1) from None
    if form is Format.JSON:
        print(point.model_dump_json())
    else:
        print_table(_point_table(found, point, active=set()))


def _numbers(words: list[str], problem: "Problem") -> list[float]:
    """Takes a list pasted from elsewhere too, such as `[1.5, -2]`."""
    words = [part.strip("[](),;") for word in words for part in word.split()]
    if len(words) == 1 and problem.dimension > 1:
        words = words[0].split(",")
    numbers = []
    for word in filter(None, words):
        if isinstance(number := literal(word), bool | str) or not math.isfinite(number):
            raise InputError(f"'{word}' is not a number. Write numbers such as -1.5 or 2e-3.")
        numbers.append(float(number))
    if len(numbers) != problem.dimension:
        raise InputError(
            f"{problem.name} has {problem.dimension} variables, and {len(numbers)} values were "
            f"given. Give one for each of: {', '.join(problem.names)}."
        )
    return numbers


def _point_table(problem: "Problem", point: "Point", active: set[str]) -> Table:
    def line(name: str, value: float | None, shown: str, remark: str) -> list[str]:
        return [printable(name), "undefined" if value is None else format(value, shown), remark]

    def state(name: str) -> str:
        return "broken" if name in point.broken else "active" if name in active else ""

    variables = [
        line(name, value, "", "not allowed" * (name in point.broken))
        for name, value in zip(problem.names, point.x, strict=True)
    ]
    objective = [line("f", point.f, ".12g", "maximised" * problem.maximize)]
    if problem.best_known is not None:
        objective.append(line("best known", problem.best_known, ".12g", ""))
    constraints = [
        line(f"{letter}{i + 1}", value, ".6g", state(f"{letter}{i + 1}"))
        for letter, values in (("g", point.g), ("h", point.h))
        for i, value in enumerate(values)
    ]
    table = Table("", ["", "value", ""], keys=1)
    table.groups = [
        [cells(*row) for row in rows] for rows in (variables, objective, constraints) if rows
    ]
    faults = ", ".join(point.broken) or "f is undefined"
    table.notes = ["Feasible." if point.feasible else printable(f"Infeasible: {faults}.")]
    if set(point.broken) & set(problem.names):
        table.notes.append("A value that is not allowed is outside its bounds or off its grid.")
    return table
