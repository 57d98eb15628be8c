"""The claims of a table of statistics, read from a user's file as a paper prints it."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import name_of
from coea_cli.errors import InputError, notices
from coea_cli.importing.claimed_row import (
    ClaimedRow,
    count_at_rate,
    is_printed_as_maximum,
)
from coea_cli.importing.printed.captions import Caption, captioned
from coea_cli.importing.printed.cell_statistics import FigureReader
from coea_cli.importing.printed.cells_by_result import (
    ADVICE,
    IF_MINIMISED,
    Entry,
    entries_of,
    with_shared_cells,
)
from coea_cli.importing.printed.formats import grids_in
from coea_cli.importing.printed.grid import Grid, NoResults
from coea_cli.importing.printed.labels import has_citation, letters_of, meaning, without_citations
from coea_cli.importing.printed.problem_names import in_suite, problem_in_caption, problem_named
from coea_cli.problems import PROBLEMS, SUITES
from coea_cli.statistics.sample import F_STATISTICS, STATISTICS

UNNAMED = "unnamed"  # the algorithm of a table that names none


@dataclass(frozen=True)
class Given:
    """What the user supplies where the table does not say it."""

    problem: str | None = None  # or the suite of its numbered problems
    algorithm: str | None = None
    runs: int | None = None
    evaluations: int | None = None
    errors: bool | None = None  # whether the values are f minus the best known value


def read_claims(path: Path) -> list[ClaimedRow]:
    """The rows of a table for a comparison, which needs each row's number of runs."""
    rows = read_table(path, Given(algorithm=path.stem))
    if row := next((row for row in rows if row.runs is None), None):
        raise InputError(
            f"{row.place}: the number of runs is not given. Add a column runs, or let `coea check "
            f"{path} --claimed-runs N --save FILE` write a file that has it."
        )
    return rows


def read_table(path: Path, given: Given) -> list[ClaimedRow]:
    """Every result in the file, in its order. Of several tables, one in doubt is left out."""
    tables = [each for sheet in grids_in(path) for each in captioned(sheet)]
    likely = [([grid for grid in grids if grid.may_hold_results], text) for grids, text in tables]
    rows: list[ClaimedRow] = []
    refusals: list[tuple[int, InputError]] = []
    for grids, caption in [table for table in likely if table[0]] or tables:
        try:
            rows += _rows(path, grids, caption, given)
        except InputError as refusal:
            refusals.append((sum(len(grid.body) for grid in grids), refusal))
    if not rows:
        _, largest = max(refusals, key=lambda each: each[0], default=(0, None))
        raise largest or InputError(f"{path}: holds no table with figures. {ADVICE}")
    for _, error in refusals:
        tell = notices.info if isinstance(error, NoResults) else notices.warning
        tell(f"A table is left out. {error}")
    return _with_plain_names(rows)


def _rows(path: Path, grids: list[Grid], caption: Caption, given: Given) -> list[ClaimedRow]:
    """The rows of the tables under one caption."""
    place = grids[0].place
    if caption.is_of_other_measure or _counts_evaluations(grids[0]):
        raise NoResults(f"{place}: the table seems to be of evaluations, times or rates, not f.")
    entries = [entry for grid in grids for entry in entries_of(grid, caption.statistic)]
    if not (entries := with_shared_cells(entries)):
        raise NoResults(f"{place}: no row of the table has a statistic. {ADVICE}")
    reader = FigureReader(entries, caption, grids[0].separator)
    rows = [_row(path, entry, reader, given) for entry in entries]
    if not any(row.printed or row.feasible_of(1) is not None for row in rows):
        raise NoResults(f"{place}: no row of the table has a statistic. {ADVICE}")
    failing = {row.algorithm for row in rows if not row.printed}
    rows = [replace(row, may_omit_runs=row.algorithm in failing) for row in rows]
    is_stated = [_states_values(entry) or not entry.has_statistics for entry in entries]
    unstated = [row for row, stated in zip(rows, is_stated, strict=True) if not stated]
    says_errors = caption.says_errors or any("error" in c.labels for c in entries[0].cells.values())
    are_errors = bool(unstated) and _are_errors(unstated, says_errors, given)
    return [
        row if stated else replace(row, is_error=are_errors)
        for row, stated in zip(rows, is_stated, strict=True)
    ]


def _counts_evaluations(grid: Grid) -> bool:
    """Statistics beside a success performance are of the evaluations that a success took."""
    labels = [text for row in grid.header for text in row.cells]
    has_statistics = any(meaning(text).statistic == "best" for text in labels)
    return has_statistics and bool(re.search("succ(ess)?perf", letters_of(" ".join(labels))))


def _row(path: Path, entry: Entry, reader: FigureReader, given: Given) -> ClaimedRow:
    place = next(iter(entry.cells.values())).place
    figures = reader.read(entry)
    caption = reader.caption
    problem = _problem(entry, place, caption, given)
    algorithm = entry.keys.get("algorithm") or given.algorithm or UNNAMED
    if "=" in (setting := entry.keys.get("setting", "")) and ":" not in algorithm:
        algorithm = f"{algorithm}:{setting}"
    if algorithm.endswith("(published)"):  # coea's notes are about its own runs
        caption = Caption("")
    stated_runs = figures.runs or given.runs
    runs = stated_runs or caption.runs
    feasible, rate = figures.feasible_runs, figures.feasible_rate
    if runs and feasible is None and rate is not None:
        feasible = count_at_rate(rate, runs)
    return ClaimedRow(
        place=place,
        source=path.name,
        problem=problem,
        algorithm=algorithm,
        evaluations=figures.evaluations or given.evaluations or caption.evaluations,
        runs=runs,
        printed=_by_statistic(figures.statistics, problem),
        is_error=any("error" in cell.labels for cell in entry.cells.values()),
        feasible_runs=feasible,
        feasible_rate=rate if feasible is None else None,
        violations={IF_MINIMISED.get(name, name): v for name, v in figures.violations.items()},
        is_cited=not stated_runs and has_citation(algorithm),
    )


def _problem(entry: Entry, place: str, caption: Caption, given: Given) -> str:
    suite = name_of(given.problem) if given.problem and name_of(given.problem) in SUITES else None
    label = entry.keys.get("problem") or (None if suite else given.problem)
    if not (label := label or problem_in_caption(caption.title)):
        raise NoResults(f"{place}: the table names no problem. Give it with --problem.")
    size = entry.keys.get("dimension", "")
    dimension = int(size) if size.isdecimal() else caption.dimension
    name = problem_named(label) or name_of(without_citations(label))
    return in_suite(name, dimension, suite or caption.suite)


def _by_statistic(values: dict[str, str], problem: str) -> dict[str, str]:
    """In the usual order. The best run is the minimum, unless the values are printed as maxima."""
    known = PROBLEMS.get(problem)
    as_maxima = {{"max": "best", "min": "worst"}.get(n, n): text for n, text in values.items()}
    as_minima = {IF_MINIMISED.get(name, name): text for name, text in values.items()}
    is_maximum = known and is_printed_as_maximum(as_maxima, problem, known.best_known)
    named = as_maxima if is_maximum and len(as_maxima) == len(values) else as_minima
    return {name: named[name] for name in STATISTICS if name in named}


def _states_values(entry: Entry) -> bool:
    """Whether a label says outright that the values are f or errors, as coea's own tables do."""
    return any("values" in cell.labels for cell in entry.cells.values())


def _are_errors(rows: list[ClaimedRow], says_errors: bool, given: Given) -> bool:
    """The user says whether the values are errors. A table that seems to disagree is refused."""
    looks = list(_look_like_errors(rows))
    like_errors, like_f = looks.count(True), looks.count(False)
    place = rows[0].place
    if given.errors and 2 * like_f > len(looks) and not says_errors:
        raise InputError(
            f"{place}: the values lie at the best known ones, so they are values of f and no "
            "errors. Check this table without --errors."
        )
    is_mostly = like_errors and (2 * like_errors >= len(looks) or like_errors > 3)
    if given.errors is None and (is_mostly or (says_errors and 2 * like_f <= len(looks))):
        raise InputError(
            f"{place}: the values seem to be errors, f minus the best known value. If so, give "
            "`coea check` the option --errors, and otherwise --no-errors. With --save it then "
            "writes a file for `coea table --claims`."
        )
    return bool(given.errors)


def _look_like_errors(rows: list[ClaimedRow]) -> Iterator[bool | None]:
    """For each problem with a best known value apart from 0, whether its values lie near 0 (True),
    near that value (False), or neither."""
    for name, own in grouped(rows, lambda row: row.problem).items():
        best = PROBLEMS[name].best_known if name in PROBLEMS else None
        shares = [
            float(row.printed[statistic]) / abs(best)
            for row in own
            for statistic in F_STATISTICS
            if best and abs(best) > 1e-6 and statistic in row.printed
            if row.feasible_of(100) != 0 and not row.is_marked(statistic, feasible=False)
        ]
        if not (best and shares):
            continue
        is_near_zero = any(-1e-3 < share < 0.1 for share in shares)
        is_near_best = any(abs(share - best / abs(best)) < 0.05 for share in shares)
        yield None if is_near_zero == is_near_best else is_near_zero


def _with_plain_names(rows: list[ClaimedRow]) -> list[ClaimedRow]:
    """Each algorithm in its first spelling, and without a citation unless that tells two apart."""
    spellings: dict[str, str] = {}
    for row in rows:
        spellings.setdefault(row.algorithm.casefold(), row.algorithm)
    by_plain = grouped(spellings.values(), lambda name: without_citations(name).casefold())
    for names in by_plain.values():
        if len(names) == 1 and ":" not in names[0]:
            spellings[names[0].casefold()] = without_citations(names[0])
    return [replace(row, algorithm=spellings[row.algorithm.casefold()]) for row in rows]


def as_tidy_csv(rows: list[ClaimedRow]) -> str:
    """The table as it was read, with a line for each result. Reading it gives the same rows."""
    marked = [name for name in F_STATISTICS if any(name in row.violations for row in rows)]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    keys = ["problem", "algorithm", "runs", "evaluations", "values"]
    writer.writerow([*keys, *STATISTICS, "feasible_runs", *(f"{n}_violation" for n in marked)])
    for row in rows:
        rate = row.feasible_rate
        writer.writerow(
            [
                *(row.problem, row.algorithm, row.runs, row.evaluations),
                "error" if row.is_error else "f",
                *(row.printed.get(name) if row.printed else "NA" for name in STATISTICS),
                row.feasible_runs if rate is None else f"{100 * rate:g}%",
                *map(row.violations.get, marked),
            ]
        )
    return text.getvalue()
