"""`coea import`: storing the runs of another program."""

import contextlib
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer

from coea_cli._helpers.cec2006_constants import TOLERANCE
from coea_cli._helpers.redirect_output import to_stderr
from coea_cli.cli import options
from coea_cli.cli.console import print_table, tell
from coea_cli.errors import InputError, WorkError
from coea_cli.tables.table import Table, cells

commands = typer.Typer()


class Direction(StrEnum):
    MINIMIZE = "minimize"
    MAXIMIZE = "maximize"


@commands.command("import")
def import_runs(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A CSV or .xlsx file with the columns problem, run, f and violation, or with a "
            "column for each problem. Or a folder of CEC 2020's _F.txt and _CV.txt files.",
        ),
    ],
    algorithm: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The name to show the runs by, which no other algorithm may have. A folder's "
            "files give one.",
        ),
    ] = None,
    evaluations: Annotated[
        str | None,
        typer.Option(
            metavar="N",
            help="The budget that each run had, or 'default' for each problem's own. Not needed "
            "if the file gives it.",
        ),
    ] = None,
    tolerance: Annotated[
        float, typer.Option(min=0, metavar="T", help="The runs took |h| up to this as feasible.")
    ] = TOLERANCE,
    problems: Annotated[
        list[str] | None,
        typer.Option(
            "--problem",
            metavar="FILE.py:FUNCTION",
            help="A problem of your own, which the rows call by its name. Repeatable.",
        ),
    ] = None,
    other_problems: Annotated[
        Direction | None,
        typer.Option(case_sensitive=False, help="Accept problems that coea has no formula for."),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace stored runs that differ.")
    ] = False,
    results: options.Results = Path("results"),
) -> None:
    """Store the runs of another program, to compare them with runs made here."""
    from coea_cli.importing.run_import import Importer
    from coea_cli.records.store import Store

    budget: int | Literal["default"] | None = None
    if evaluations is not None:
        is_default = evaluations.strip().lower() == "default"
        budget = "default" if is_default else options.count_of_evaluations(evaluations)
    options.check_tolerance(tolerance)
    maximize = None if other_problems is None else other_problems is Direction.MAXIMIZE
    store = Store(results)
    importer = Importer(store, algorithm, budget, tolerance, problems or [], maximize, force)
    with _running_users_problems():
        batches = importer.store_file(file)
    shows_budgets = not isinstance(budget, int)
    header = ["runs", "feasible", "evaluated again", "new"]
    table = Table("", ["problem", *["budget"] * shows_budgets, *header], keys=1)
    for batch in batches:
        points = batch.points.values()
        counts = sum(p.feasible for p in points), sum(bool(p.x) for p in points), len(batch.new)
        budgets = [f"{batch.setting.budget:,}"] * shows_budgets
        table.groups.append([cells(batch.setting.problem, *budgets, len(points), *counts)])
    print_table(table)
    new = sum(len(batch.new) for batch in batches)
    name = batches[0].setting.algorithm
    tell(f"Stored {new:,} run(s) of {name} in {store.runs}." if new else "All were already stored.")


@contextlib.contextmanager
def _running_users_problems() -> Iterator[None]:
    """Keeps what a problem prints off stdout, and shows its failure without coea's own frames."""
    from coea_cli._helpers.native_exit import failing_on_exit
    from coea_cli.config.user_tracebacks import users_traceback

    try:
        with to_stderr(), failing_on_exit("a problem ended the process."):
            yield
    except (InputError, WorkError):
        raise
    except Exception as error:
        tell(f"error: a problem failed:\n{users_traceback(error)}", "red")
        raise typer.Exit(1) from None
