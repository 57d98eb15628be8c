"""`--format` and `--output`, for the commands that make tables."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from coea_cli.cli.console import print_table, save
from coea_cli.tables.table import Table
from coea_cli.tables.table_set import Format, TableSet, format_of

__all__ = ["Format", "Output", "WhichFormat", "format_of", "write_table_set", "write_tables"]

WhichFormat = Annotated[
    Format | None,
    typer.Option(
        "--format",
        case_sensitive=False,
        help="By default that of the ending of --output (.txt .md .tex .csv .json .xlsx), or text.",
    ),
]
Output = Annotated[Path | None, typer.Option(metavar="FILE", help="Write here, not to stdout.")]


def write_tables(
    tables: Sequence[Table], rows: Sequence[Mapping[str, Any]], form: Format, output: Path | None
) -> None:
    """The tables are for people, and `rows` hold the same results for programs."""
    write_table_set(TableSet(tables, lambda: rows), form, output)


def write_table_set(tables: TableSet, form: Format, output: Path | None) -> None:
    """To the file, or else to stdout, where text fits the terminal."""
    if output:
        save(output, tables.content(form, output))
    elif form is not Format.TEXT:
        print(tables.content(form), end="")
    else:
        for index, table in enumerate(tables.finished()):
            print(end="\n" * bool(index))
            print_table(table)
