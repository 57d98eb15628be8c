"""What `coea check` and `coea eval` find in the published values that coea ships."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from coea_cli._helpers.cec2006_constants import OFFICIAL_RUNS, TOLERANCE
from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.number_parsing import half_unit
from coea_cli.checking.best_known import beyond_best_known
from coea_cli.checking.impossible_rows import BEYOND, IMPOSSIBLE, MOST_RUNS_TRIED, check_numbers
from coea_cli.checking.printed_designs import as_printed, fitting_versions
from coea_cli.checking.row_check import Finding
from coea_cli.competitions.entrants import entrants, published_rows
from coea_cli.importing.claimed_row import ClaimedRow
from coea_cli.papers.published import cells_in, rows_of
from coea_cli.papers.table_index import contents
from coea_cli.problems import DECLARED_SUITES, PROBLEMS
from coea_cli.running.population_to_record import point_as_given
from coea_cli.statistics.sample import STATISTICS
from coea_cli.tables.formats import as_markdown
from coea_cli.tables.table import Table, cells


class Entry(NamedTuple):
    table: str
    problem: str
    method: str
    finding: Finding | None


def audit_page() -> str:
    sections = {
        "Statistics in the four papers": list(_statistics()),
        "Optima in the four papers": list(_optima()),
        "Designs in the four papers": list(_designs()),
        "Rates under the CEC 2006 protocol": list(_rates()),
    }
    for suite in DECLARED_SUITES:
        if suite.competition:
            sections[f"Results on {suite.competition.title}"] = list(_entrants(suite.name))
    parts = [
        "# What the checks find in the published values",
        "`make tables` or `coea reproduce` writes this page. It applies the checks of "
        "[`coea check` and `coea eval`](../docs/checking.md) that need no runs to every published "
        "value that coea ships. [README.md](README.md) has the verdicts that rest on runs.",
        "These are findings about numbers. A language model transcribed the four papers' values "
        "from their text, so look at the printed page before you cite a finding. Where a table "
        "quotes another method without its number of runs, a row is impossible only if it is so "
        f"for every number up to {MOST_RUNS_TRIED}. A design and its f may each be off by a whole "
        "unit of the last digit, as some papers cut digits off.",
    ]
    for title, entries in sections.items():
        table = Table("", ["table", "problem", "method", "verdict", "reason"], keys=5)
        table.groups = [
            [cells(*names, finding.verdict, finding.reason)]
            for *names, finding in entries
            if finding
        ]
        if not any(entry.table for entry in entries):
            table = Table("", table.header[1:], 4, [[row[1:]] for row in table.rows])
        count = f"Of {len(entries):,} rows, {len(table.groups) or 'none'} have a finding."
        parts += [f"## {title}", count, *[as_markdown(table).strip()] * bool(table.groups)]
    return "\n\n".join(parts) + "\n"


def _statistics() -> Iterator[Entry]:
    papers = contents().papers
    for spec in (table for paper in papers.values() for table in paper.tables):
        rows = grouped(cells_in(spec), lambda cell: (cell.problem, cell.method, cell.setting))
        for (problem, method, setting), row in rows.items():
            values = {cell.statistic: cell.value for cell in row}
            if values.keys() & STATISTICS:
                # A table does not say how many runs a method that it quotes made.
                finding = _finding(problem, spec.runs if method in papers else None, values)
                name = f"{method} {setting}".strip()
                yield Entry(f"{spec.paper}:{spec.number}", problem, name, finding)


def _optima() -> Iterator[Entry]:
    for row in rows_of("problems"):
        reason = beyond_best_known(PROBLEMS[row["problem"]], {"optimum": row["optimum"]})
        yield Entry(row["paper"], row["problem"], "", Finding(BEYOND, reason) if reason else None)


def _designs() -> Iterator[Entry]:
    for row in rows_of("designs"):
        names = f"{row['paper']}:{row['table']}", row["problem"], row["method"]
        yield Entry(*names, _of_design(row["problem"], row["x"].split(), row["f"]))


def _of_design(name: str, x: list[str], f: str) -> Finding | None:
    problem = PROBLEMS[name]
    if x:
        box = as_printed(problem, x, TOLERANCE, 1)
        point = point_as_given(problem, [*map(float, x)], 0)
        slack = 2 * half_unit(f) + 1e-12 * abs(float(f))
        if not box.value_ranges[0][0] - slack <= float(f) <= box.value_ranges[1][0] + slack:
            return Finding("other f", f"The printed f is {f}, and the design has {point.f:.12g}.")
        if not box.feasible_point():
            fits = [f" It fits {other}." for other in fitting_versions(problem, x, TOLERANCE)]
            broken = f"The design breaks {', '.join(point.broken)}"
            reason = f"{broken}, and no feasible point was found within its digits."
            return Finding("infeasible", reason + "".join(fits))
    beyond = beyond_best_known(problem, {"f": f})
    return Finding(BEYOND, beyond) if beyond else None


def _rates() -> Iterator[Entry]:
    for row in published_rows("cec2006"):
        feasible, success = float(row["feasible_rate"]), float(row["success_rate"])
        counts = [rate * OFFICIAL_RUNS for rate in (feasible, success)]
        holds = 0 <= success <= feasible <= 1 and all(abs(c - round(c)) < 0.13 for c in counts)
        reason = f"No {OFFICIAL_RUNS} runs have the rates {feasible:g} and {success:g}."
        yield Entry(
            "", row["problem"], row["method"], None if holds else Finding(IMPOSSIBLE, reason)
        )


def _entrants(suite: str) -> Iterator[Entry]:
    for row in published_rows(suite):
        results = entrants(suite)[row["algorithm"]][row["problem"]]
        values = {
            name: f"{float(row[name]):.{results.digits}g}" for name in STATISTICS if row[name]
        }
        values["feasible_runs"] = str(results.feasible_runs)
        finding = _finding(row["problem"], results.runs, values)
        yield Entry("", row["problem"], row["algorithm"], finding)


def _finding(problem: str, runs: int | None, values: dict[str, str]) -> Finding | None:
    printed = {name: values[name] for name in STATISTICS if name in values}
    feasible = int(values["feasible_runs"]) if "feasible_runs" in values else None
    row = ClaimedRow("", "", problem, "", None, runs, printed)
    found = check_numbers(replace(row, feasible_runs=feasible, is_version_known=True))
    return Finding(found.verdict, found.reason) if found.verdict else None
