"""`coea check`: verdicts on the rows of a paper's table."""

import shutil
import textwrap
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from coea_cli._helpers.grouping import grouped
from coea_cli.cli import options
from coea_cli.cli.console import save, tell
from coea_cli.cli.output_formats import Format, Output, WhichFormat, format_of, write_tables
from coea_cli.cli.progress import print_missing_runs, run_with_progress
from coea_cli.errors import InputError
from coea_cli.tables.table import Table, cells

if TYPE_CHECKING:
    from coea_cli.checking.row_check import RowCheck
    from coea_cli.workers.missing_runs import MissingRuns

commands = typer.Typer()
MANY_EVALUATIONS = 10**8  # from which the user is told how long the runs will take


@commands.command()
def check(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A table as it is printed: text from a PDF, LaTeX, Markdown, CSV or .xlsx.",
        ),
    ],
    problem: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The problem, if the table names none. Or the suite of its C01, C02 and so on.",
            autocompletion=options.problem_names,
        ),
    ] = None,
    algorithm: Annotated[
        str | None, typer.Option(metavar="NAME", help="The algorithm, if the table names none.")
    ] = None,
    claimed_runs: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=100_000,
            metavar="N",
            help="The paper's number of runs, if no cell gives it. Without one, a row is accused "
            "only if no number up to 200 fits.",
        ),
    ] = None,
    evaluations: Annotated[
        str | None, typer.Option(metavar="N", help="The paper's budget, if no cell gives it.")
    ] = None,
    errors: Annotated[
        bool | None,
        typer.Option(
            "--errors/--no-errors",
            help="Whether the values are errors, f minus the best known value. A table that looks "
            "like errors is refused until you say.",
            show_default=False,
        ),
    ] = None,
    saved: Annotated[
        Path | None,
        typer.Option(
            "--save",
            metavar="FILE",
            help="Write the table as it was read, as CSV with a row a result.",
        ),
    ] = None,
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
    form: WhichFormat = None,
    output: Output = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The first seed.")] = 0,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
    dry_run: options.DryRun = False,
    results: options.Results = Path("results"),
) -> None:
    """Give each row of a paper's table a verdict, and the reason for it."""
    from coea_cli.checking.row_check import RowCheck
    from coea_cli.importing.printed_table import Given, as_tidy_csv, read_table
    from coea_cli.records.store import Store
    from coea_cli.workers.missing_runs import missing_runs_of

    form = format_of(form, output)
    _check_targets(file, output, saved)
    budget = None if evaluations is None else options.count_of_evaluations(evaluations)
    rows = read_table(file, Given(problem, algorithm, claimed_runs, budget, errors))
    if saved:
        save(saved, as_tidy_csv(rows))
    if unsized := sum(row.runs is None for row in rows):
        tell(
            f"{unsized} row(s) give no number of runs, and are accused only if no number fits. "
            "--claimed-runs N makes the check sharper."
        )
    store = Store(results)
    status = 0
    checks = [RowCheck(row, runs, seed, may_run=not no_run) for row in rows]
    while (waiting := [each.job for each in checks if each.job]) or dry_run:
        missing = missing_runs_of(waiting, store)
        _tell_effort(missing)
        if dry_run:
            print_missing_runs(missing)
            return
        status = run_with_progress(missing, store, jobs, cluster) or status
        for each in checks:
            each.judge(store)
    _write([each.as_row() for each in checks], form, output)
    _tell_summary(checks)
    raise typer.Exit(status)


def _check_targets(file: Path, output: Path | None, saved: Path | None) -> None:
    for flag, target in (("--output", output), ("--save", saved)):
        if target and target.resolve() == file.resolve():
            raise InputError(f"{flag} {target}: would take the place of the table. Choose another.")
    if saved and output and saved.resolve() == output.resolve():
        raise InputError(f"--save {saved}: is also the --output. Choose another name.")
    if saved and saved.suffix.lower() in (".xlsx", ".json", ".tex", ".md"):
        raise InputError(f"--save {saved}: writes CSV. End the name in .csv.")


def _tell_effort(missing: "list[MissingRuns]") -> None:
    from coea_cli.checking.row_check import rough_time

    total = sum(each.setting.budget * len(each.seeds) for each in missing)
    if total >= MANY_EVALUATIONS:
        tell(f"Our runs make {total:,} evaluations: {rough_time(total)}. --no-run leaves them out.")


def _tell_summary(checks: "list[RowCheck]") -> None:
    from coea_cli.checking.impossible_rows import IMPOSSIBLE, runs_in_words
    from coea_cli.checking.row_check import VERDICTS

    counts = Counter(each.as_row()["verdict"] for each in checks)
    tell("Verdicts: " + ", ".join(f"{counts[v]} {v}" for v in VERDICTS if counts[v]) + ".")
    fitting = [set(c.numbers.fitting_runs) for c in checks if c.numbers.verdict == IMPOSSIBLE]
    if len(fitting) > 1 and (shared := set.intersection(*fitting)):
        tell(f"All {len(fitting)} impossible rows would fit {runs_in_words(sorted(shared))}.")


def _write(rows: list[dict[str, Any]], form: Format, output: Path | None) -> None:
    """Prints or saves the verdicts. In a terminal, a reason is too long for a table's cell."""
    alike = grouped(rows, lambda row: (row["problem"], row["algorithm"]))
    budgets = {key: {row["evaluations"] for row in group} for key, group in alike.items()}
    names = []
    for row in rows:
        needs_budget = len(budgets[row["problem"], row["algorithm"]]) > 1 and row["evaluations"]
        names.append(row["algorithm"] + (f" at {row['evaluations']:,}" if needs_budget else ""))
    if form is not Format.TEXT:
        table = Table("", ["problem", "algorithm", "verdict", "reason"], 4)
        for row, name in zip(rows, names, strict=True):
            table.groups.append([cells(row["problem"], name, row["verdict"], row["reason"])])
        write_tables([table], rows, form, output)
        return
    width = max(min(shutil.get_terminal_size().columns, 100), 24)
    wrapper = textwrap.TextWrapper(width, "    ", "    ", break_on_hyphens=False)
    text = "".join(
        f"{row['problem']}, {name}: {row['verdict']}\n{wrapper.fill(row['reason'])}\n"
        for row, name in zip(rows, names, strict=True)
    )
    if output:
        save(output, text)
    else:
        print(text, end="")
