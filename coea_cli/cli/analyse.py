"""The commands that read stored runs. None of them makes a run."""

import shlex
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from coea_cli.cli import options
from coea_cli.cli.console import print_table, save
from coea_cli.errors import InputError, notices
from coea_cli.statistics.choices import Result, Test
from coea_cli.tables import formats

if TYPE_CHECKING:
    from coea_cli.comparison.grid import Comparison


commands = typer.Typer()


class Format(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    LATEX = "latex"
    CSV = "csv"
    JSON = "json"


class Kind(StrEnum):
    CONVERGENCE = "convergence"
    BOX = "box"
    SWEEP = "sweep"
    ECDF = "ecdf"
    RANKS = "ranks"


_BY_ENDING = {
    ".md": Format.MARKDOWN,
    ".tex": Format.LATEX,
    ".csv": Format.CSV,
    ".json": Format.JSON,
}

Config = Annotated[
    Path | None, typer.Argument(metavar="[CONFIG]", help="Only this config's runs. Default: all.")
]
Compare = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME...",
        help="Columns, such as: atm aatm aatm:T=10. Each is tested against the first.",
        autocompletion=options.algorithm_names,
    ),
]
WhichResult = Annotated[
    Result,
    typer.Option(
        case_sensitive=False, help="The best point of a run, or the best of its last population."
    ),
]
WhichTest = Annotated[Test, typer.Option(case_sensitive=False, help="The test of significance.")]
Holm = Annotated[bool, typer.Option("--holm", help="Correct the p values by Holm's method.")]


@commands.command(cls=options.SpacedLists)
def table(
    config: Config = None,
    compare: Compare = None,
    problems: options.Problems = None,
    result: WhichResult = Result.BEST,
    test: WhichTest = Test.WELCH,
    holm: Holm = False,
    published: Annotated[
        bool, typer.Option("--published", help="Add the published values, where there are any.")
    ] = False,
    protocol: Annotated[
        bool, typer.Option("--protocol", help="Success rates and performance, as in CEC 2006.")
    ] = False,
    form: Annotated[
        Format | None,
        typer.Option("--format", case_sensitive=False, help="Default: by --output, else text."),
    ] = None,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Default: stdout.")] = None,
    results: options.Results = Path("results"),
) -> None:
    """Tabulate stored runs, with tests of significance."""
    from coea_cli.papers.competitions import protocol_data, protocol_tables
    from coea_cli.papers.published import claim_for
    from coea_cli.tables.head_to_head import Summary

    comparison = _comparison(config, compare, problems, result, results)
    summary = Summary(comparison, test, holm, claim_for if published else None)
    form = form or _BY_ENDING.get(output.suffix.lower() if output else "", Format.TEXT)
    if form in (Format.CSV, Format.JSON):
        rows = protocol_data(comparison, published) if protocol else summary.data()
        text = formats.as_csv(rows) if form is Format.CSV else formats.as_json(rows)
    else:
        made = protocol_tables(comparison, published) if protocol else [summary.table()]
        if form is Format.TEXT and not output:
            for each in made:
                print_table(each)
            return
        writers = {Format.MARKDOWN: formats.as_markdown, Format.LATEX: formats.as_latex}
        text = "\n".join(
            writers[form](t) if form in writers else formats.as_text(t, 100) for t in made
        )
    if output:
        save(output, text)
    else:
        print(text, end="")


@commands.command(cls=options.SpacedLists)
def plot(
    kind: Annotated[Kind, typer.Argument(case_sensitive=False, help="What to draw.")],
    config: Config = None,
    compare: Compare = None,
    problems: options.Problems = None,
    result: WhichResult = Result.BEST,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help=".png, .svg or .pdf. Default: KIND.png")
    ] = None,
    results: options.Results = Path("results"),
) -> None:
    """Draw a figure of stored runs."""
    output = output or Path(f"{kind}.png")
    if (ending := output.suffix.lower()) not in (".png", ".svg", ".pdf"):
        raise InputError(f"--output {output}: is no kind of figure. End it in .png, .svg or .pdf.")
    from coea_cli.figures.canvas import rendered
    from coea_cli.figures.plots import draw

    figure = draw(kind, _comparison(config, compare, problems, result, results))
    save(output, rendered(figure, ending[1:], dpi=300))


@commands.command(cls=options.SpacedLists)
def report(
    config: Config = None,
    compare: Compare = None,
    problems: options.Problems = None,
    result: WhichResult = Result.BEST,
    test: WhichTest = Test.WELCH,
    holm: Holm = False,
    output: Annotated[Path, typer.Option(metavar="FILE", help="One file.")] = Path("report.html"),
    results: options.Results = Path("results"),
) -> None:
    """Write the tables, figures, verdicts and settings as one HTML page that opens offline."""
    from coea_cli.report import report_page

    comparison = _comparison(config, compare, problems, result, results)
    save(output, report_page(comparison, test, holm))


def _comparison(
    config: Path | None,
    selectors: list[str] | None,
    problems: list[str] | None,
    result: Result,
    results: Path,
) -> "Comparison":
    from coea_cli.comparison.advice import results_option
    from coea_cli.comparison.gather import compare, current_shelves
    from coea_cli.records.store import Store

    store = Store(results)
    if config is None:
        return compare(store, current_shelves(store), result, problems or [], selectors or [])

    from coea_cli.config.draft import read_config
    from coea_cli.config.plan import plan

    shelves = [store.shelf(job.setting, job.seeds) for job in plan(read_config(config))]
    comparison = compare(store, shelves, result, problems or [], selectors or [])
    command = f"Make them with:\n  coea run {shlex.quote(str(config))}{results_option(store)}"
    if not comparison.rows:
        raise InputError(f"No runs of {config} are in {results}. {command}")
    if comparison.missing_runs:
        notices.warning(f"Runs of {config} are missing: {comparison.missing_runs:,}. {command}")
    return comparison
