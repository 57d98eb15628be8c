"""The tables that answer one request, together with their data, in every format."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coea_cli._helpers.atomic_write import write_whole
from coea_cli.errors import InputError, WorkError
from coea_cli.statistics.options import Notes, chosen
from coea_cli.tables import formats
from coea_cli.tables.html import as_html
from coea_cli.tables.latex import TEXT_WIDTH, as_latex
from coea_cli.tables.table import Table, cells

if TYPE_CHECKING:
    import pandas as pd

TEXT_COLUMNS = 100  # of a table as text, where there is no terminal
MOST_ROWS = 40  # that a table shows of itself in a notebook
UNSAFE_IN_LABEL = re.compile(r"[^A-Za-z0-9:._/+-]")


class Format(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    LATEX = "latex"
    CSV = "csv"
    JSON = "json"
    XLSX = "xlsx"


_ENDINGS = dict(zip((".txt", ".md", ".tex", ".csv", ".json", ".xlsx"), Format, strict=True))


def format_of(given: Format | None, output: Path | None) -> Format:
    """The given format, or else that of the file's ending, or else text."""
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


@dataclass(frozen=True, repr=False)
class TableSet:
    """What `coea table` prints. A notebook shows it briefly, and `print` shows all of it."""

    # `tables` are for people, and `rows` gives the same results for programs. `for_page` gives the
    # tables with the digits that fit a text `width` in inches, if that can differ.
    tables: Sequence[Table]
    rows: Callable[[], Sequence[Mapping[str, Any]]]
    for_page: Callable[[float], Sequence[Table]] | None = None
    width: float = TEXT_WIDTH
    caption: str = ""
    label: str = ""
    notes: Notes | None = None  # by default in full, but short where it shows itself

    def to_frame(self) -> "pd.DataFrame":
        """A row for each problem and column, with the fields of the CSV format."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def to_text(self, format: str = "text") -> str:
        """The whole table as `text`, `markdown`, `latex`, `csv` or `json`."""
        content = self.content(chosen(Format, "--format", format))
        if isinstance(content, bytes):
            raise InputError("A workbook is no text. Give save() a name that ends in .xlsx.")
        return content

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write a file, by default in the format of its ending: .tex, .md, .csv or another."""
        path = Path(path)
        form = format_of(chosen(Format, "--format", format) if format else None, path)
        write_output(path, self.content(form, path))

    def finished(self, form: Format = Format.TEXT, path: Path | None = None) -> list[Table]:
        """The tables with their captions, labels and notes. The label follows the file's name."""
        tables = (
            self.for_page(self.width) if self.for_page and form is Format.LATEX else self.tables
        )
        label = self.label or (f"tab:{UNSAFE_IN_LABEL.sub('-', path.stem)}" if path else "")
        return [
            table.with_notes(self.notes or Notes.FULL).captioned(self.caption, label, index)
            for index, table in enumerate(tables)
        ]

    def content(self, form: Format, path: Path | None = None) -> str | bytes:
        if form in (Format.CSV, Format.JSON):
            return (formats.as_csv if form is Format.CSV else formats.as_json)(self.rows())
        tables = self.finished(form, path)
        if form is Format.XLSX:
            from coea_cli.tables.workbook import as_workbook

            return as_workbook(self.rows(), tables)
        if form is Format.LATEX:
            return "\n".join(as_latex(table, self.width) for table in tables)
        if form is Format.MARKDOWN:
            return "\n".join(map(formats.as_markdown, tables))
        return "\n".join(formats.as_text(table, TEXT_COLUMNS) for table in tables)

    def __str__(self) -> str:
        return self.to_text().rstrip()

    def __repr__(self) -> str:
        return "\n".join(formats.as_text(t, TEXT_COLUMNS) for t in self._brief()).rstrip()

    def _repr_html_(self) -> str:
        return "\n".join(
            as_html(table) + "".join(f"<p><small>{escape(n)}</small></p>" for n in table.notes)
            for table in self._brief()
        )

    def _brief(self) -> list[Table]:
        brief = replace(self, notes=self.notes or Notes.SHORT)
        return list(map(_shortened, brief.finished()))


def _shortened(table: Table) -> Table:
    """The first groups of rows, and the foot, which still sums up all of them."""
    kept = max(1, MOST_ROWS // max(map(len, table.groups), default=1))
    if not (hidden := sum(map(len, table.groups[kept:]))):
        return table
    dots = cells("...", *[""] * (len(table.header) - 1))
    note = f"{hidden} more rows are not shown. print() shows the whole table."
    return replace(table, groups=[*table.groups[:kept], [dots]], notes=[*table.notes, note])


def write_output(path: Path, content: str | bytes) -> None:
    """Write a table, a figure or a page, but never over a config or a Python file."""
    if path.suffix.lower() in (".yaml", ".yml", ".py"):
        raise InputError(f"--output {path}: would take the place of an input. Choose another name.")
    if is_stream(path):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return
    try:
        write_whole(path, content)
    except WorkError as error:
        raise InputError(f"--output {error}") from None


def is_stream(path: Path) -> bool:
    """A link, a pipe or a device, which is written through and not replaced."""
    return path.is_symlink() or (path.exists() and not (path.is_file() or path.is_dir()))
