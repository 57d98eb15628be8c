"""`coea import` and `coea check`: the commands that take results from elsewhere."""

import math
import shutil
import textwrap
from collections import Counter
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from coea_cli.cli import options
from coea_cli.cli.console import print_table, tell
from coea_cli.cli.evaluate import users_code
from coea_cli.cli.progress import print_needs, run_with_progress
from coea_cli.errors import InputError
from coea_cli.protocol import TOLERANCE
from coea_cli.spelling import literal
from coea_cli.tables.formats import as_csv, as_json, as_markdown
from coea_cli.tables.table import Table, cells

commands = typer.Typer()


class Direction(StrEnum):
    MINIMIZE = "minimize"
    MAXIMIZE = "maximize"


class Format(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    CSV = "csv"
    JSON = "json"


@commands.command("import")
def import_runs(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A CSV or .xlsx file with the columns problem, run, f and violation. With the "
            "columns x1, x2 and so on, each point is evaluated again.",
        ),
    ],
    algorithm: Annotated[str, typer.Option(metavar="NAME", help="The name to show the runs by.")],
    evaluations: Annotated[str, typer.Option(metavar="N", help="The budget that each run had.")],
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
    from coea_cli.records.store import Store
    from coea_cli.running.importing import Importer

    budget = literal(evaluations)
    if type(budget) is not int or not 0 < budget < 2**53:
        raise InputError(f"--evaluations: '{evaluations}' is no count. Write one such as 240000.")
    if not math.isfinite(tolerance):
        raise InputError(f"--tolerance: {tolerance} is not finite. Write one such as 1e-4.")
    maximize = None if other_problems is None else other_problems is Direction.MAXIMIZE
    store = Store(results)
    importer = Importer(store, algorithm, budget, tolerance, problems or [], maximize, force)
    with users_code("a problem"):
        batches = importer.store_file(file)
    table = Table("", ["problem", "runs", "feasible", "evaluated again", "new"], keys=1)
    for batch in batches:
        points = batch.points.values()
        counts = sum(p.feasible for p in points), sum(bool(p.x) for p in points), len(batch.new)
        table.groups.append([cells(batch.setting.problem, len(points), *counts)])
    print_table(table)
    new, name = sum(len(batch.new) for batch in batches), batches[0].setting.algorithm
    tell(f"Stored {new:,} run(s) of {name} in {store.runs}." if new else "All were already stored.")


@commands.command()
def check(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A CSV or .xlsx file with the columns problem, algorithm, runs and evaluations, "
            "and any of best, median, mean, worst, std and feasible_runs.",
        ),
    ],
    runs: Annotated[
        int | None,
        typer.Option(
            min=10,
            max=100_000,
            metavar="N",
            help="Runs of ours for each row. Default: 100, and 300 where the verdict is in doubt.",
        ),
    ] = None,
    no_run: Annotated[
        bool, typer.Option("--no-run", help="Check the numbers alone, and make no runs.")
    ] = False,
    form: Annotated[
        Format, typer.Option("--format", case_sensitive=False, help="On stdout.")
    ] = Format.TEXT,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The first seed.")] = 0,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
    dry_run: options.DryRun = False,
    results: options.Results = Path("results"),
) -> None:
    """Give each row of a paper's table a verdict, and the reason for it."""
    from coea_cli.papers.checking import VERDICTS, Check
    from coea_cli.records.store import Store
    from coea_cli.running.backlog import needs_of
    from coea_cli.statistics.claims import read_claims

    store, status = Store(results), 0
    checks = [Check(row, runs, seed, may_run=not no_run) for row in read_claims(file)]
    if dry_run:
        print_needs(needs_of([each.job for each in checks if each.job], store))
        return
    while waiting := [each.job for each in checks if each.job]:
        status = run_with_progress(needs_of(waiting, store), store, jobs, cluster) or status
        for each in checks:
            each.judge(store)
    rows = [each.as_row() for each in checks]
    print(_shown(rows, form), end="")
    counts = Counter(row["verdict"] for row in rows)
    tell("Verdicts: " + ", ".join(f"{counts[v]} {v}" for v in VERDICTS if counts[v]) + ".")
    raise typer.Exit(status)


def _shown(rows: list[dict[str, Any]], form: Format) -> str:
    if form in (Format.CSV, Format.JSON):
        return as_csv(rows) if form is Format.CSV else as_json(rows)
    if form is Format.MARKDOWN:
        header = ["problem", "algorithm", "verdict", "reason"]
        return as_markdown(Table("", header, 4, [[cells(*map(row.get, header)) for row in rows]]))
    width = min(shutil.get_terminal_size().columns, 100)
    return "".join(
        f"{row['problem']}, {row['algorithm']}: {row['verdict']}\n"
        + textwrap.indent(
            textwrap.fill(row["reason"], max(width - 4, 20), break_on_hyphens=False), "    "
        )
        + "\n"
        for row in rows
    )
