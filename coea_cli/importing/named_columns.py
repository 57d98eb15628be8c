"""Files with a header of named columns, and their cells as names, counts or numbers."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from coea_cli._helpers.names_as_typed import printable
from coea_cli._helpers.number_parsing import COMMA, POINT, decimal_marks, readings
from coea_cli.errors import InputError, notices
from coea_cli.importing.sheet_files import (
    Line,
    WorkbookNumber,
    decoded,
    delimited_rows,
    file_content,
    is_workbook,
    workbook_sheets,
)

SEPARATORS = ",;\t| "
LINES_ABOVE = 200  # at most, before the header

# Headings are compared in lower case, by their letters and digits alone.
_OTHER_HEADINGS = {
    "problem": "function|fcn|prob|testfunction",
    "algorithm": "method",
    "evaluations": "evals|fes|ffes|nfes?|maxfes|budget|functionevaluations",
    "f": "fx|objective",
    "violation": "cv|constraintviolation",
}
_NO_VALUE = re.compile(r"[-−–—]*|n\.?/?a\.?|#n/a|-?nan|none|null", re.IGNORECASE)
_DECORATION = re.compile(r"#\W.*|#|```.*|[-=:|+\s]*", re.DOTALL)  # comments, fences and rules
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\u200b\u200e\u200f\u2060\ufeff\xad]")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


class NoHeader(InputError):
    """No sheet of a file has all the needed columns."""


class Sheet(NamedTuple):
    """The lines of one sheet, from the one that looks most like a header."""

    lines: list[Line]
    separator: str = ""


@dataclass(frozen=True)
class Columns:
    """The columns of one kind of table."""

    needed: tuple[str, ...]
    numbers: str  # a pattern for the columns of measured values, needed or not
    others: tuple[str, ...]
    advice: str

    def named(self, heading: str) -> str | None:
        word = re.sub(r"[\W_]", "", tidied(heading).casefold())
        word = next((k for k, v in _OTHER_HEADINGS.items() if re.fullmatch(v, word)), word)
        is_known = word in self.needed + self.others or re.fullmatch(self.numbers, word)
        return word if is_known else None

    def header_score(self, cells: Sequence[str]) -> int:
        return len({self.named(cell) for cell in cells[:2000]} & set(self.needed))


@dataclass(frozen=True)
class Row:
    place: str
    cells: dict[str, str]
    decimal_mark: str | None  # of its sheet, if that is known

    def refusal(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def name(self, column: str) -> str:
        if not self.cells[column]:
            raise self.refusal(
                f"the {column} is empty. Fill it in on every row, or delete a row that is no data."
            )
        return self.cells[column]

    def number(self, column: str) -> str | None:
        """With its digits as written, and None for a cell that is empty or says `NA`."""
        found = self._readings(column)
        if len(set(found.values())) < 2:
            return next(iter(found.values()), None)
        if self.decimal_mark is None:
            low, high = sorted(found.values(), key=len, reverse=True)
            raise self.refusal(
                f"{column} is '{self.cells[column]}', which may mean {low} or {high}. Write all "
                "numbers with a decimal point, and with no separator between thousands."
            )
        return found[self.decimal_mark]

    def count(self, column: str, least: int) -> int | None:
        found = {mark: Decimal(text) for mark, text in self._readings(column).items()}
        if not found:
            return None
        value = found.get(self.decimal_mark or "", max(found.values()))
        if value != int(value) or not least <= value < 10**20:
            raise self.refusal(
                f"{column} is '{self.cells[column]:.40}'. Write a whole number from {least} up, in "
                "digits alone."
            )
        return int(value)

    def _readings(self, column: str) -> dict[str, str]:
        text = self.cells.get(column, "")
        if isinstance(text, WorkbookNumber):
            return dict.fromkeys((POINT, COMMA), str(text))
        if _NO_VALUE.fullmatch(text):
            return {}
        found = readings(text)
        if not found or any(abs(float(each)) == float("inf") for each in found.values()):
            raise self.refusal(
                f"{column} is '{text:.40}', which is not a finite number. Write one such as -1.5 "
                "or 2E-03, or delete a row that is no data."
            )
        return found


def read_rows(path: Path, columns: Columns) -> list[Row]:
    """The rows below the header, from every sheet that has the needed columns."""
    sheets = [sheet for sheet in sheets_in(path, columns.header_score) if sheet.lines]
    sheets.sort(key=lambda sheet: -columns.header_score(sheet.lines[0].cells))
    whole = [s for s in sheets if columns.header_score(s.lines[0].cells) == len(columns.needed)]
    if not whole:
        raise _no_header(path, sheets, columns)
    for sheet in sheets[len(whole) :]:
        if columns.header_score(sheet.lines[0].cells) > 1:
            notices.warning(f"{sheet.lines[0].place}: lacks a column, so this sheet is left out.")
    if not (rows := [row for sheet in whole for row in _rows(sheet, columns)]):
        raise InputError(f"{path}: has no rows below its header. {columns.advice}")
    return rows


def sheets_in(path: Path, header_score: Callable[[Sequence[str]], int]) -> Iterator[Sheet]:
    """Each from the line that looks most like its header."""
    data = file_content(path)
    if is_workbook(data):
        for rows in workbook_sheets(path, data).values():
            scores = [header_score(row.cells) for row in rows[:LINES_ABOVE]]
            yield Sheet(rows[scores.index(max(scores)) :])
    else:
        yield text_sheet(path, data, header_score)


def text_sheet(
    path: Path,
    data: bytes,
    header_score: Callable[[Sequence[str]], int],
    lines_above: int = LINES_ABOVE,
) -> Sheet:
    """A text file's cells, from the line and with the separator that give the best header."""
    lines = decoded(data).split("\n")
    start, separator = max(
        ((i, each) for i in range(min(len(lines), lines_above)) for each in SEPARATORS),
        key=lambda at: header_score(lines[at[0]].replace('"', "").split(at[1])),
    )
    return Sheet(delimited_rows(path, lines, start, separator), separator)


def _no_header(path: Path, sheets: list[Sheet], columns: Columns) -> NoHeader:
    if not sheets or not columns.header_score(sheets[0].lines[0].cells):
        is_empty = not any(cell.strip() for s in sheets for line in s.lines for cell in line.cells)
        return NoHeader(f"{path}: {'is empty' if is_empty else 'has no header'}. {columns.advice}")
    place, cells = sheets[0].lines[0]
    missing = [f"'{name}'" for name in columns.needed if name not in map(columns.named, cells)]
    return NoHeader(f"{place}: the header has no column {' or '.join(missing)}. {columns.advice}")


def _rows(sheet: Sheet, columns: Columns) -> Iterator[Row]:
    header, *lines = sheet.lines
    places = _places(header, columns)
    width = len(header.cells)
    headings = [tidied(cell) for cell in header.cells]
    found = []
    for line in lines:
        cells = [tidied(cell) for cell in line.cells]
        if cells == headings or _DECORATION.fullmatch(" ".join(cells)):
            continue
        # Cells that were split or dropped would shift the others into the wrong columns.
        is_short = sheet.separator == " " and len(cells) < width
        if is_short or (sheet.separator and filled_width(cells) > filled_width(headings)):
            raise wrong_width(line.place, filled_width(cells), filled_width(headings))
        cells += [""] * (width - len(cells))
        found.append((line.place, {name: cells[i] for name, i in places.items()}))
        for name in ("problem", "algorithm"):
            if name in places:
                warn_of_code_page("".join(line.cells[places[name] :][:1]))
    measured = [name for name in places if re.fullmatch(columns.numbers, name)]
    mark = decimal_mark_of(
        [cells[name] for _, cells in found for name in measured], sheet.separator
    )
    return (Row(place, cells, mark) for place, cells in found)


def wrong_width(place: str, cells: int, headings: int) -> InputError:
    return InputError(
        f"{place}: has {cells} cells, and the header {headings}. Give each column a heading and a "
        "cell. A value that holds the separator, such as a decimal comma, needs quotation marks."
    )


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last one that is not empty."""
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


def _places(header: Line, columns: Columns) -> dict[str, int]:
    places: dict[str, int] = {}
    unused = []
    for i, heading in enumerate(map(tidied, header.cells)):
        if (name := columns.named(heading)) is None:
            unused += [f"'{heading:.30}'"] * bool(heading)
        elif places.setdefault(name, i) != i:
            raise InputError(f"{header.place}: two columns mean '{name}'. Keep one of them.")
    if unused:
        notices.info(f"{header.place}: these columns are not used: {', '.join(unused)}.")
    return places


def decimal_mark_of(cells: list[str], separator: str) -> str | None:
    """The decimal mark of a sheet with these numbers, if they or its separator settle it."""
    typed = [cell for cell in cells if not isinstance(cell, WorkbookNumber)]
    marks = decimal_marks(typed)
    if not marks:  # then each is like 1,234 or 1.234, if it has a mark at all
        marks = {mark for mark in (POINT, COMMA) if any(mark in cell for cell in typed)}
        if marks == {COMMA} and separator != ";":  # semicolons come with decimal commas
            return None
    return marks.pop() if len(marks) == 1 else None


def tidied(cell: str) -> str:
    """Without invisible characters and spare spaces."""
    if isinstance(cell, WorkbookNumber):
        return cell
    if not (cell.isascii() and cell.isprintable()):
        cell = _STRAY_BYTES.sub(_as_windows_1252, cell).translate(_FULL_WIDTH)
        cell = printable(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)))
    return " ".join(cell.split())


def warn_of_code_page(cell: str) -> None:
    """Warns of a name whose letters depend on a code page that the file does not state."""
    if any(_as_windows_1252(stray).isalpha() for stray in _STRAY_BYTES.finditer(cell)):
        notices.warning(
            f"'{tidied(cell)}' is not in UTF-8, and was read as Windows-1252. If it looks wrong, "
            "save the file as CSV UTF-8."
        )


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")
