"""`--format` and `--output`, for the commands that make tables."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from coea_cli.cli.console import print_table, save
from coea_cli.errors import InputError
from coea_cli.tables import formats
from coea_cli.tables.latex import TEXT_WIDTH, as_latex
from coea_cli.tables.table import Table


class Format(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    LATEX = "latex"
    CSV = "csv"
    JSON = "json"
    XLSX = "xlsx"


_ENDINGS = dict(zip((".txt", ".md", ".tex", ".csv", ".json", ".xlsx"), Format, strict=True))

WhichFormat = Annotated[
    Format | None,
    typer.Option("--format", case_sensitive=False, help="By default that of --output, or text."),
]
Output = Annotated[Path | None, typer.Option(metavar="FILE", help="Write here, not to stdout.")]


def format_of(given: Format | None, output: Path | None) -> Format:
    ending = output.suffix.lower() if output else ""
    if ending and ending not in _ENDINGS and not given:
        raise InputError(
            f"--output {output}: coea writes no {ending} files. End the name in one of "
            f"{', '.join(_ENDINGS)}, or give --format."
        )
    form = given or _ENDINGS.get(ending, Format.TEXT)
    if (form is Format.XLSX) != (ending == ".xlsx"):
        raise InputError("A workbook needs a file that ends in .xlsx, and no other --format.")
    return form


def write_tables(
    tables: Sequence[Table],
    rows: Sequence[Mapping[str, Any]],
    form: Format,
    output: Path | None,
    width: float = TEXT_WIDTH,
) -> None:
    """The tables are for people, and the same as `rows` for programs."""
    if form is Format.TEXT and not output:
        for place, table in enumerate(tables):
            print(end="\n" * bool(place))
            print_table(table)
    elif form is Format.XLSX and output:
        from coea_cli.tables.workbook import as_workbook

        save(output, as_workbook(rows, tables))
    else:
        text = {
            Format.TEXT: lambda: "\n".join(formats.as_text(table, 100) for table in tables),
            Format.MARKDOWN: lambda: "\n".join(map(formats.as_markdown, tables)),
            Format.LATEX: lambda: "\n".join(as_latex(table, width) for table in tables),
            Format.CSV: lambda: formats.as_csv(rows),
            Format.JSON: lambda: formats.as_json(rows),
        }[form]()
        if output:
            save(output, text)
        else:
            print(text, end="")
