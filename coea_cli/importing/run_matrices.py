"""Runs in the layouts that competitions ask for: a pair of files, or a column, for each problem."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from coea_cli._helpers.grouping import grouped
from coea_cli.errors import InputError, notices
from coea_cli.importing.named_columns import Row, decimal_mark_of, text_sheet, tidied
from coea_cli.importing.printed.cell_values import has_figure
from coea_cli.importing.printed.labels import letters_of, meaning
from coea_cli.importing.printed.problem_names import problem_named
from coea_cli.importing.run_rows import ImportedRun, run_in
from coea_cli.importing.sheet_files import (
    Line,
    decoded,
    file_content,
    is_workbook,
    workbook_sheets,
)
from coea_cli.problems import PROBLEMS, SUITES

SUITE = "cec2020rw"  # whose files number the problems, or leave them unnamed
LINES_ABOVE = 20  # at most, before the header
# The guidelines ask for NAME_RC01_F.txt and NAME_RC01_CV.txt, and entrants vary that a little.
_FILE_NAME = re.compile(r"(.*?)_*(?:RC)?(\d\d?)_+(F|CV)(?:-\w+)?\.txt", re.IGNORECASE)
_RUN_HEADINGS = ("", "run", "runs", "seed", "trial", "no")
_QUANTITY = re.compile(r"(.+?)[ _(]+(f|cv|v|violation)\)?", re.IGNORECASE)

Columns = dict[str, dict[int, tuple[str, str]]]  # by problem and run, a cell's place and its text


def runs_in_folder(folder: Path) -> tuple[str, list[ImportedRun]]:
    """The algorithm's name and the runs, from CEC 2020's files in a folder or below it."""
    names = {
        path: _FILE_NAME.fullmatch(path.name) for path in sorted(folder.rglob("*.[tT][xX][tT]"))
    }
    files = {path: parts for path, parts in names.items() if parts}
    sets = grouped(files, lambda path: path.parent / files[path][1])
    if not sets:
        raise InputError(
            f"{folder}: holds no result files of CEC 2020, such as NAME_RC01_F.txt and "
            "NAME_RC01_CV.txt. Give their folder, or the path of a CSV or .xlsx file."
        )
    if len(sets) > 1:
        listed = " and ".join(f"{start}*" for start in list(sets)[:2])
        raise InputError(
            f"{folder}: holds several sets of results, {listed}. Give a folder with one."
        )
    runs: list[ImportedRun] = []
    for number, paths in sorted(grouped(files, lambda path: int(files[path][2])).items()):
        pair = {files[path][3].upper(): path for path in paths}
        if len(pair) != 2 or len(paths) != 2:
            raise InputError(f"{paths[0]}: needs one _F and one _CV file for its problem.")
        runs += _runs_in_pair(f"rc{number:02}", pair["F"], pair["CV"])
    return next(iter(files.values()))[1], runs


def _runs_in_pair(problem: str, f_file: Path, violation_file: Path) -> Iterator[ImportedRun]:
    if problem not in PROBLEMS:
        raise InputError(f"{f_file}: CEC 2020 has no problem {problem}. Rename or remove the file.")
    checkpoints = PROBLEMS[problem].checkpoints
    f, violation = (_matrix(path, len(checkpoints)) for path in (f_file, violation_file))
    if len(f) != len(violation):
        raise InputError(
            f"{f_file}: has {len(f)} runs, and {violation_file.name} {len(violation)}."
        )
    for run, pairs in enumerate(map(zip, f, violation), 1):
        place = f"{f_file} and {violation_file.name}, run {run}"
        steps = [_run(place, problem, run, *pair, ".") for pair in pairs]
        history = tuple(
            (n, s.as_reported.f, s.violation) for n, s in zip(checkpoints, steps, strict=True)
        )
        yield replace(steps[-1], evaluations=checkpoints[-1], history=history)


def _matrix(path: Path, checkpoints: int) -> list[Sequence[str]]:
    """For each run, its values at the checkpoints. They are a column, as the guidelines say."""
    text = decoded(file_content(path))
    has_other_separator = re.search(r"\d[ \t;]+[-+]?\d", text)
    if has_other_separator and "." not in text:  # then a comma between digits is a decimal mark
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    rows = [re.findall(r"[^\s,;]+", line) for line in text.split("\n")]
    rows = list(filter(None, rows))
    widths = set(map(len, rows))
    if len(widths) == 1 and len(rows) == checkpoints:
        return list(zip(*rows, strict=True))
    if widths == {checkpoints}:
        return list(rows)
    raise InputError(
        f"{path}: has {len(rows)} rows of {' or '.join(map(str, sorted(widths))) or 'no'} numbers. "
        f"It needs a row for each of the {checkpoints} checkpoints, and a column for each run."
    )


def _run(
    place: str, problem: str, run: int, f: str, violation: str, mark: str | None
) -> ImportedRun:
    cells = {"problem": problem, "run": str(run), "f": f, "violation": violation}
    return run_in(Row(place, cells, mark))


def runs_in_columns(path: Path) -> list[ImportedRun]:
    """The runs of a file with a column for each problem, or none if it is no such file.

    Violations stand in columns such as `RC01 CV`, or on a second sheet of the same shape.
    """
    sheets, separator = _sheets(path)
    f: Columns = {}
    violations: Columns = {}
    for title, rows in sheets.items():
        for is_violation, columns in _columns(rows, may_be_unnamed=len(sheets) == 2).items():
            is_second = bool(f.keys() & columns.keys())
            if is_second and not is_violation and not _may_hold_violations(title):
                raise InputError(
                    f"{rows[0].place}: repeats the problems of an earlier sheet. Name it CV if it "
                    "holds their violations, or else put it into a file of its own."
                )
            is_titled = meaning(title).quantity == "violation"
            (violations if is_violation or is_second or is_titled else f).update(columns)
    if f and not violations:
        notices.warning(
            f"{path}: gives no violations, so every run is taken as feasible. If some are not, add "
            "a column such as 'RC01 CV' for each problem."
        )
    mark = decimal_mark_of([text for runs in f.values() for _, text in runs.values()], separator)
    found = []
    for problem, runs in f.items():
        for run, (place, text) in runs.items():
            _, violation = violations.get(problem, {}).get(run, ("", "" if violations else "0"))
            found.append(_run(f"{place}, {problem}", problem, run, text, violation, mark))
    return found


def _may_hold_violations(title: str) -> bool:
    return meaning(title).quantity == "violation" or bool(re.fullmatch(r"[^\W\d]+ ?2", title))


def _sheets(path: Path) -> tuple[dict[str, list[Line]], str]:
    data = file_content(path)
    if is_workbook(data):
        return workbook_sheets(path, data), ""
    sheet = text_sheet(path, data, lambda cells: len(_problems_above(cells)), LINES_ABOVE)
    return {"": sheet.lines}, sheet.separator


def _problems_above(cells: Sequence[str]) -> dict[int, tuple[str, bool]]:
    """By column, the problem that its heading names, and whether it holds violations."""
    found = {}
    for i, heading in enumerate(map(tidied, cells[:2000])):
        parts = _QUANTITY.fullmatch(heading)
        if problem := problem_named(parts[1] if parts else heading):
            found[i] = problem, bool(parts and parts[2].lower() != "f")
    return found


def _columns(rows: list[Line], may_be_unnamed: bool) -> dict[bool, Columns]:
    """The columns of f (under False) and of violations (under True) of one sheet."""
    start = next(
        (i for i, row in enumerate(rows[:LINES_ABOVE]) if _problems_above(row.cells)), None
    )
    header_place = rows[start or 0].place
    if start is not None:
        header = [tidied(cell) for cell in rows[start].cells]
        problems = _problems_above(header)
        rows = rows[start + 1 :]
    elif may_be_unnamed and all(
        sum(map(has_figure, row.cells)) == len(SUITES[SUITE]) for row in rows[:1]
    ):
        # The organisers' workbooks have no header.
        header = list(SUITES[SUITE])
        problems = _problems_above(header)
    else:
        return {}
    if any(map(has_figure, header)) or any(_problems_above(row.cells) for row in rows[:3]):
        return {}  # these are rows of runs that lack their header
    labelled = _run_column(header[: min(problems)], rows)
    unused = [text for i, text in enumerate(header) if text and i not in (*problems, labelled)]
    if unused:
        listed = ", ".join(f"'{text:.30}'" for text in unused)
        notices.warning(f"{header_place}: these columns name no problem, so are unused: {listed}.")
    found: dict[bool, Columns] = {}
    for run, place, cells in _numbered(rows, labelled, len(header)):
        for i, (problem, is_violation) in problems.items():
            column = found.setdefault(is_violation, {}).setdefault(problem, {})
            if run in column:
                raise InputError(f"{place}: run {run} of {problem} is given twice. Keep one.")
            if cells[i]:
                column[run] = place, cells[i]
    return dict(sorted(found.items()))


def _run_column(headings: list[str], rows: list[Line]) -> int | None:
    """Which of these columns labels the runs. Whatever its heading, one with a label such as `Mean`
    does, or that row would be taken for a run."""
    for i, heading in enumerate(headings):
        labels = (meaning(tidied(row.cells[i])) for row in rows if i < len(row.cells))
        has_statistic = any(label.statistic and label.is_known for label in labels)
        if has_statistic or letters_of(heading) in _RUN_HEADINGS:
            return i
    return None


def _numbered(
    rows: list[Line], labelled: int | None, width: int
) -> Iterator[tuple[int, str, list[str]]]:
    """Each run's number, place and cells. Rows such as `Mean` under the runs are skipped."""
    filled = (row for row in rows if any(map(str.strip, row.cells)))
    for count, (place, texts) in enumerate(filled, 1):
        cells = [*map(tidied, texts), *[""] * (width - len(texts))]
        if any(cells[width:]):
            raise InputError(
                f"{place}: has more cells than the header. Give each column a heading."
            )
        label = "" if labelled is None else cells[labelled]
        if not meaning(label).statistic:
            number = re.fullmatch(r"(?:run|seed|trial)? ?#?(\d{1,9})", label, re.IGNORECASE)
            if label and not number:
                raise InputError(
                    f"{place}: '{label:.40}' is no number of a run. Mend or delete the row."
                )
            yield int(number[1]) if number else count, place, cells
