"""The commands that read stored runs. None of them makes a run."""

from pathlib import Path
from typing import Annotated

import typer

from coea_cli.cli import options
from coea_cli.cli.console import save
from coea_cli.cli.output_formats import Output, WhichFormat, format_of, write_table_set
from coea_cli.errors import InputError
from coea_cli.statistics.options import FigureKind, Layout, Notes, Result, Scale, Test, Values
from coea_cli.tables.latex import TEXT_WIDTH

commands = typer.Typer()

Config = Annotated[
    Path | None,
    typer.Argument(metavar="CONFIG", help="Show only this config's runs, not all stored ones."),
]
Compare = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME...",
        help="The columns, such as: atm aatm aatm:T=10 mine@previous. Each is tested against the "
        "first.",
        autocompletion=options.algorithm_names,
    ),
]
Budget = Annotated[
    str | None,
    typer.Option(
        metavar="N", help="Compare the runs with this budget. 'default' means each one's own."
    ),
]
WhichResult = Annotated[
    Result,
    typer.Option(
        case_sensitive=False, help="The best point of a run, or the best of its last population."
    ),
]
WhichTest = Annotated[Test, typer.Option(case_sensitive=False, help="The test of significance.")]
Holm = Annotated[
    bool,
    typer.Option(
        "--holm",
        help="Correct the p values of all problems and columns together, by Holm's method.",
    ),
]
Tie = Annotated[
    float | None,
    typer.Option(
        metavar="X",
        help="Differences up to X are ties, and smaller errors are 0. By default 1e-8 on the CEC "
        "suites, and elsewhere floating-point rounding.",
    ),
]
WhichLayout = Annotated[
    Layout,
    typer.Option(
        case_sensitive=False, help="A row for each statistic, or one row for each problem."
    ),
]
Errors = Annotated[
    bool, typer.Option("--errors", help="Show f minus the best known value, negated for a maximum.")
]


@commands.command(cls=options.SpacedLists)
def table(
    config: Config = None,
    compare: Compare = None,
    problems: options.Problems = None,
    evaluations: Budget = None,
    result: WhichResult = Result.BEST,
    test: WhichTest = Test.WELCH,
    holm: Holm = False,
    tie: Tie = None,
    layout: WhichLayout = Layout.FULL,
    statistics: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME...",
            help="Any of: best median mean worst std feasible violation evaluations seconds. "
            "The last is the mean time of a run without compiling, and is shown only on request.",
        ),
    ] = None,
    errors: Errors = False,
    digits: Annotated[
        int | None,
        typer.Option(
            min=1, max=17, metavar="N", help="Significant digits. By default, as many as needed."
        ),
    ] = None,
    published: Annotated[
        bool, typer.Option("--published", help="Add the published values, where there are any.")
    ] = False,
    claims: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Add the columns of a table that `coea check` reads."),
    ] = None,
    protocol: Annotated[
        bool, typer.Option("--protocol", help="Show the measures of the problems' competition.")
    ] = False,
    designs: Annotated[
        bool, typer.Option("--designs", help="Show each column's best point: x, g, h and f.")
    ] = False,
    ranks: Annotated[
        bool, typer.Option("--ranks", help="Show only the ranking of the columns, and of sweeps.")
    ] = False,
    notes: Annotated[
        Notes,
        typer.Option(
            case_sensitive=False, help="How much stands under the table. Short notes suit a paper."
        ),
    ] = Notes.FULL,
    caption: Annotated[str, typer.Option(metavar="TEXT", help="The table's caption.")] = "",
    label: Annotated[
        str, typer.Option(metavar="KEY", help="LaTeX's label. By default tab: and the file's name.")
    ] = "",
    width: Annotated[
        float,
        typer.Option(min=2, max=40, metavar="INCHES", help="The text width that LaTeX must fit."),
    ] = TEXT_WIDTH,
    form: WhichFormat = None,
    output: Output = None,
    results: options.Results = Path("results"),
) -> None:
    """Tabulate stored runs, with tests of significance."""
    from coea_cli.api import tabulate

    form = format_of(form, output)
    tabulate.check_output(output, claims=claims, config=config)
    tables = tabulate.table(
        config, compare=compare, problem=problems, evaluations=evaluations, result=result,
        test=test, holm=holm, tie=tie, layout=layout, statistics=statistics, errors=errors,
        digits=digits, published=published, claims=claims, protocol=protocol, designs=designs,
        ranks=ranks, notes=notes, caption=caption, label=label, width=width, results=results,
    )  # fmt: skip
    write_table_set(tables, form, output)


@commands.command(cls=options.SpacedLists)
def plot(
    kind: Annotated[FigureKind, typer.Argument(case_sensitive=False, help="What to draw.")],
    config: Config = None,
    compare: Compare = None,
    problems: options.Problems = None,
    evaluations: Budget = None,
    result: WhichResult = Result.BEST,
    tie: Tie = None,
    width: Annotated[
        str | None,
        typer.Option(
            metavar="SIZE",
            help="In inches, or 'column' (3.5 in) or 'page' (7.2 in). By default a column for up "
            "to three problems, and a page for more.",
        ),
    ] = None,
    height: Annotated[
        str | None,
        typer.Option(
            metavar="INCHES", help="The height. By default at most 8, and more files hold the rest."
        ),
    ] = None,
    values: Annotated[
        Values,
        typer.Option(case_sensitive=False, help="Show the error where it is known, or f itself."),
    ] = Values.ERROR,
    xscale: Annotated[
        Scale | None,
        typer.Option(
            case_sensitive=False, help="The horizontal axis. A linear one shows the whole of a run."
        ),
    ] = None,
    yscale: Annotated[
        Scale | None, typer.Option(case_sensitive=False, help="The vertical axis.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A .png, .svg or .pdf file. By default KIND.png."),
    ] = None,
    results: options.Results = Path("results"),
) -> None:
    """Draw a figure of stored runs."""
    from coea_cli.api import plotting

    plotting.plot(
        kind, config, compare=compare, problem=problems, evaluations=evaluations, result=result,
        tie=tie, width=width, height=height, values=values, xscale=xscale, yscale=yscale,
        output=output or f"{kind}.png", results=results,
    )  # fmt: skip


@commands.command(cls=options.SpacedLists)
def report(
    config: Config = None,
    compare: Compare = None,
    problems: options.Problems = None,
    evaluations: Budget = None,
    result: WhichResult = Result.BEST,
    test: WhichTest = Test.WELCH,
    holm: Holm = False,
    tie: Tie = None,
    layout: WhichLayout = Layout.FULL,
    errors: Errors = False,
    output: Annotated[Path, typer.Option(metavar="FILE", help="The page.")] = Path("report.html"),
    results: options.Results = Path("results"),
) -> None:
    """Write the tables, figures, verdicts and settings as one HTML page that opens offline."""
    if output.suffix.lower() not in ("", ".html", ".htm"):
        raise InputError(f"--output {output}: the report is a web page. End its name in .html.")
    from coea_cli.api.run_selection import select
    from coea_cli.report import report_page
    from coea_cli.tables.comparison_contents import TableOptions

    comparison = select(config, compare, problems, evaluations, result, tie, results)
    save(output, report_page(comparison, test, holm, TableOptions(layout, errors=errors)))
