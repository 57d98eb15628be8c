"""Reading the file of `solve --known`: a log, a sheet of one's own, or a file of `--resume`."""

import contextlib
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from coea_cli._helpers.names_as_typed import find_key
from coea_cli.errors import InputError, notices
from coea_cli.importing.named_columns import (
    Row,
    Sheet,
    decimal_mark_of,
    filled_width,
    sheets_in,
    wrong_width,
)
from coea_cli.importing.sheet_files import Line, WorkbookNumber
from coea_cli.problems.problem import Problem
from coea_cli.running.warm_start import KnownDesigns
from coea_cli.workers.resume_file import read_resume_file

_UNDEFINED = re.compile(r"[-+]?(nan|inf|infinity)|#?n/?a|#\w+(/0)?!|undefined|failed|error", re.I)


class _Design(NamedTuple):
    x: list[float]
    f: float | None  # None for a design to try
    g: list[float]
    h: list[float]


def read_known(path: Path, problem: Problem) -> KnownDesigns:
    """Undefined points are left out, and so are designs that the problem does not allow."""
    rows = list(_rows_in(path, problem))
    allowed = [row for row in rows if not problem.not_allowed(row.x)]
    if outside := len(rows) - len(allowed):
        names = dict.fromkeys(name for row in rows for name in problem.not_allowed(row.x))
        notices.warning(
            f"{path}: {outside:,} of its {len(rows):,} designs are left out, as their "
            f"{', '.join(names):.80} is outside the bounds, off the grid or not among the choices."
        )
    untried = [row.x for row in allowed if row.f is None]
    evaluated = [r for r in allowed if r.f is not None and np.isfinite([r.f, *r.g, *r.h]).all()]
    # A file may span versions of the model. Rows with fewer constraints cannot be judged.
    counts = max(((len(r.g), len(r.h)) for r in evaluated), key=sum, default=(0, 0))
    evaluated = [row for row in evaluated if (len(row.g), len(row.h)) == counts]
    notices.info(
        f"{path} gives {len(evaluated):,} evaluations, and {len(untried):,} designs to try."
    )
    values = [[row.f, *row.g, *row.h, 0.0] for row in evaluated]
    return KnownDesigns(
        str(path),
        np.reshape([row.x for row in evaluated], (-1, problem.dimension)).T,
        np.array(np.reshape(np.array(values, dtype=float), (-1, 2 + sum(counts))).T, order="C"),
        counts[0],
        np.reshape(untried, (-1, problem.dimension)).T,
    )


def _rows_in(path: Path, problem: Problem) -> Iterator[_Design]:
    contents = None
    with contextlib.suppress(OSError):  # the reader of sheets tells of it
        contents = read_resume_file(path.read_bytes())
    for entry in contents.entries if contents else []:
        if len(entry.x) != problem.dimension:
            raise InputError(
                f"{path}: its designs have {len(entry.x)} variables, and '{problem.name}' has "
                f"{problem.dimension}. Give a file of this problem."
            )
        f, g, h = (part.tolist() for part in entry.parts)
        yield _Design(entry.x.tolist(), f[0], g, h)
    if contents is None:
        yield from _sheet_rows(path, problem)


def _sheet_rows(path: Path, problem: Problem) -> Iterator[_Design]:
    def score(cells: Sequence[str]) -> int:
        names = [cell.strip() for cell in cells]
        return sum(find_key(name, names) is not None for name in (*problem.names[:20], "f"))

    sheets = [sheet for sheet in sheets_in(path, score) if sheet.lines]
    if not sheets:
        raise InputError(f"{path}: is empty. Give a header, and then a row per design.")
    sheet = max(sheets, key=lambda sheet: score(sheet.lines[0].cells))
    header, *lines = sheet.lines
    columns = _Columns(header, problem)
    cells = _Cells(sheet, columns)
    for line in (line for line in lines if any(cell.strip() for cell in line.cells)):
        if sheet.separator and (width := filled_width(line.cells)) > len(header.cells):
            raise wrong_width(line.place, width, len(header.cells))
        x = [cells.variable(line, j, problem) for j in range(problem.dimension)]
        if columns.f is None or not cells.text(line, columns.f):
            yield _Design(x, None, [], [])
        else:
            g, h = ([cells.value(line, k) for k in places] for places in (columns.g, columns.h))
            is_whole = all(cells.text(line, k) for k in (*columns.g, *columns.h))
            f = cells.value(line, columns.f)
            yield _Design(x, f if is_whole or math.isnan(f) else None, g, h)


class _Columns:
    """The places of the variables, f, each g and each h. A variable takes the first column of its
    name, so it may be called `h1` itself."""

    def __init__(self, header: Line, problem: Problem) -> None:
        self.names = [cell.strip() for cell in header.cells]
        self._free = list(self.names)
        found = [self._take(name) for name in problem.names]
        if missing := [name for name, k in zip(problem.names, found, strict=True) if k is None]:
            raise InputError(
                f"{header.place}: there is no column for {', '.join(missing):.80}. Head a column "
                "with each variable's name, and the values with f, g1, ..., h1, ..."
            )
        self.x = [k for k in found if k is not None]
        self.f = self._take("f")
        self.g = list(self._numbered("g"))
        self.h = list(self._numbered("h"))

    def _take(self, name: str) -> int | None:
        if not (written := find_key(name, self._free)):
            return None
        place = self._free.index(written)
        self._free[place] = ""
        return place

    def _numbered(self, letter: str) -> Iterator[int]:
        number = 1
        while (place := self._take(f"{letter}{number}")) is not None:
            yield place
            number += 1
        if number == 1 and (place := self._take(letter)) is not None:
            yield place


class _Cells:
    """Reads numbers with the decimal mark that the sheet uses."""

    def __init__(self, sheet: Sheet, columns: _Columns) -> None:
        self._columns = columns
        places = [*columns.x, *columns.g, *columns.h, *([] if columns.f is None else [columns.f])]
        texts = [self.text(line, k) for line in sheet.lines[1:] for k in places]
        self._mark = decimal_mark_of(texts, sheet.separator)

    def text(self, line: Line, place: int) -> str:
        cell = line.cells[place] if place < len(line.cells) else ""
        return cell if isinstance(cell, WorkbookNumber) else cell.strip()

    def value(self, line: Line, place: int) -> float:
        """Of f or a constraint, which may be undefined."""
        text = self.text(line, place)
        return math.nan if not text or _UNDEFINED.fullmatch(text) else self._number(line, place)

    def variable(self, line: Line, j: int, problem: Problem) -> float:
        """NaN for what is no longer among the choices."""
        place = self._columns.x[j]
        if not (problem.variables and problem.variables[j].choices):
            return self._number(line, place)
        try:
            return problem.variables[j].position_of(problem.names[j], self.text(line, place))
        except InputError:
            return math.nan

    def _number(self, line: Line, place: int) -> float:
        text = self.text(line, place)
        name = self._columns.names[place]
        row = Row(line.place, {name: text}, self._mark)
        if (number := row.number(name)) is None:
            raise row.refusal(f"{name} is '{text:.40}'. Write a number, or remove the row.")
        return float(number)
