"""The notes under a comparison's table that say how to read its values and its marks."""

import math
from collections.abc import Iterator

from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import some_of
from coea_cli.comparison.grid import span
from coea_cli.comparison.published_columns import PrintedColumn
from coea_cli.statistics.options import Test
from coea_cli.statistics.significance import FISHER, LEVEL
from coea_cli.tables.comparison_contents import TableContents
from coea_cli.tables.digits import p_value
from coea_cli.tables.footnotes import short_conditions, tie_note
from coea_cli.tables.problem_row import ProblemRow

TEST_NAMES = {
    Test.WELCH: "Welch's two-tailed t-test",
    Test.STUDENT: "Student's two-tailed t-test",
    Test.RANKSUM: "the two-sided rank-sum test, with infeasible runs ranked last",
}
_SHORT_NAMES = {
    Test.WELCH: "Welch's t-test",
    Test.STUDENT: "Student's t-test",
    Test.RANKSUM: "the rank-sum test",
    FISHER: "Fisher's test",
}


def legend_notes(contents: TableContents, rows: list[ProblemRow]) -> list[str]:
    """A paragraph each on values, marks, tests across problems and published values."""
    parts = [
        _on_values(contents, rows),
        _on_marks(contents, rows),
        _on_tests_across_problems(contents),
        _on_published_columns(contents),
    ]
    return [note for part in parts if (note := " ".join(part))]


def short_note(contents: TableContents, rows: list[ProblemRow]) -> str:
    """The least that a reader needs, in one paragraph."""
    comparison = contents.comparison
    shown = contents.shown
    sentences = [short_conditions(comparison)]
    if shown.errors:
        unknown = some_of(row.problem for row in rows if not row.has_errors)
        sentences.append(f"Errors, but f on {unknown}." if unknown else "Values are errors.")
    if any(row.feasible_runs(c) is not None for row in rows for c in contents.columns):
        mark = "[their share, the mean violation]" if shown.is_compact else "(their number)"
        sentences.append(f"Statistics are of the feasible runs {mark}.")
    if contents.differences:
        used = dict.fromkeys(outcome.test for outcome in contents.differences.values())
        tests = " or ".join(_SHORT_NAMES[test] for test in used)
        if contents.holm:
            tests += ", with Holm"
        sentences.append(f"+/=/- against {contents.columns[0]} at {LEVEL} by {tests}.")
    if len(contents.columns) > 1 or shown.errors:
        sentences.append(tie_note(comparison))
    return " ".join(sentences)


def _on_values(contents: TableContents, rows: list[ProblemRow]) -> Iterator[str]:
    shown = contents.shown
    if shown.is_compact:
        yield f"Cells: {' / '.join(shown.names).replace('/ std', '± std')}."
    if shown.errors:
        if any(row.has_errors for row in rows):
            maxima = any(row.has_errors and row.setting.maximize for row in rows)
            but = ", negated for maxima" if maxima else ""
            yield f"Values are errors: f minus the best known value{but}."
        if unknown := [row.problem for row in rows if not row.has_errors]:
            yield f"No best value is known for {some_of(unknown, 6)}, so f itself is shown there."
        yield "A value that ties with 0 is printed as 0."
    if "seconds" in shown.statistics:
        yield "Seconds: the mean time of a run without compiling, on the machine that made it."
    if any(row.feasible_runs(c) is not None for row in rows for c in contents.columns):
        if shown.is_compact:
            yield "In brackets: the share of feasible runs, and the mean violation of all runs."
            yield "The statistics are of the feasible runs."
        else:
            yield "(n): only n runs were feasible, and the statistics are of those alone."
            if shown.has_violations:
                yield "The violation is the mean of all runs."


def _on_marks(contents: TableContents, rows: list[ProblemRow]) -> Iterator[str]:
    columns = dict.fromkeys(contents.comparison.columns)
    first = contents.columns[0]
    if len(columns) > 1:
        bold = "the best value of our runs" if contents.printed else "the best value"
        if any("feasible" in row.extras for row in rows):
            bold += ", among the columns with the largest share of feasible runs"
        yield f"Bold: {bold}."
    if len(contents.columns) > 1 or contents.shown.errors:
        yield tie_note(contents.comparison)
    for column in columns if len(contents.columns) > 1 else ():
        samples = contents.comparison.column(column)
        if same := some_of(s.setting.problem for s in samples if s.is_deterministic):
            yield (
                f"On {same}, {column} gave the same run for every seed. That counts as one run, so "
                "it is not tested."
            )
    if not contents.differences:
        return
    test = TEST_NAMES[contents.test]
    used = [(row, c, d.test) for row in rows for c, d in row.tests.items()]
    if contents.test is not Test.RANKSUM and any(each == Test.RANKSUM for *_, each in used):
        test += ", or where a run is infeasible by the rank-sum test, which ranks such runs last"
    test += ", after Holm's correction over the whole table" if contents.holm else ""
    signs = f"against {first}: + better, = no difference shown, - worse"
    if contents.shown.is_compact:
        yield f"Signs are {signs}, at {LEVEL} by {test}."
        if not all(row.is_visible(column) for row in rows for column in row.marked):
            yield "A sign in parentheses marks a difference that these numbers do not show."
    elif len(columns) > 1:
        star = "the worse of two that differ" if len(columns) == 2 else "differs from the first"
        yield f"*: {star} at {LEVEL} by {test}. p is {signs}."
        if not all(row.is_visible(c) for row in rows for c in row.marked if c in columns):
            yield "A difference that these numbers do not show has no star."
    else:
        yield f"p is {signs}, at {LEVEL}."
    if few := [
        row.problem
        for row, column, each in used
        if each == Test.RANKSUM and _are_too_few(row.samples[column].runs, row.samples[first].runs)
    ]:
        yield f"On {some_of(few)}, the runs are too few for the rank-sum test to be relied on."
    testable = {*columns, *(each.name for each in contents.claimed)}
    if untested := [
        row.problem
        for row in rows
        for column in contents.columns[1:]
        if column in testable
        and column not in row.tests
        and not any(row.samples[c].is_deterministic for c in (first, column) if c in row.samples)
        and not (column in contents.printed and row.problem in contents.printed[column].untested)
    ]:
        yield f"On {some_of(untested)}, some columns are not tested, as runs or a std are missing."


def _are_too_few(ours: int, theirs: int) -> bool:
    """Whether the test finds nothing even if every run of one side beats all of the other."""
    return 2 / math.comb(ours + theirs, ours) >= LEVEL


def _on_tests_across_problems(contents: TableContents) -> Iterator[str]:
    if ranking := contents.friedman:
        p = "" if ranking.p is None else f", p = {p_value(ranking.p)}"
        yield (
            f"Friedman mean ranks over {ranking.problems} problems, by feasible runs and then by "
            f"mean{p}."
        )
        if contents.shows_tests_across and ranking.p is not None:
            holm = f"Holm: those ranks against that of {contents.columns[0]}, adjusted"
            if ranking.p >= LEVEL:
                holm += f"; none counts, as Friedman's p is not below {LEVEL}"
            yield f"{holm}."
    if contents.shows_tests_across and contents.signed_ranks:
        yield (
            f"Wilcoxon: the signed-rank test over the problems against {contents.columns[0]}; R+ "
            "sums the ranks where the column is better."
        )


def _on_published_columns(contents: TableContents) -> Iterator[str]:
    def sources(columns: list[PrintedColumn]) -> str:
        return "; ".join(dict.fromkeys(c.source for each in columns for c in each.claims.values()))

    if contents.beside:
        yield (
            "Published columns are printed values, not measured here, at the papers' own budgets "
            f"and tolerances: {sources(list(contents.beside.values()))}."
        )
    elif contents.published and not any(column.is_entrant for column in contents.claimed):
        yield "No published values exist for these settings."
    if not contents.claimed:
        return
    yield f"The published values of {sources(contents.claimed)} are not measured here."
    for effort, columns in grouped(contents.claimed, _effort).items():
        names = ", ".join(column.name for column in columns)
        who = "Each" if len(columns) == len(contents.claimed) > 2 else names
        yield f"{who} {'have' if who == names and columns[1:] else 'has'} {effort}."
    for column in contents.claimed:
        if column.negated:
            negated = ", ".join(column.negated)
            yield f"{column.name} prints {negated} as maxima, so the sign is changed here."
    entrants = [column for column in contents.claimed if column.is_entrant]
    if any("mean" not in claim.values for column in entrants for claim in column.claims.values()):
        yield "An entrant's statistics that take in infeasible runs are left out."
    doubted = grouped(entrants, lambda column: ", ".join(column.untested))
    for problems, columns in doubted.items():
        if problems:
            names = ", ".join(column.algorithm for column in columns)
            yield f"Not tested, as they do not fit the official code: {names} on {problems}."
    test = TEST_NAMES[Test.STUDENT if contents.test is Test.STUDENT else Test.WELCH]
    protocol = " here, but by --protocol --published, which credits each" if entrants else ""
    yield f"Published columns are not ranked{protocol}."
    yield f"Where a std is given, they get {test}, allowing for rounding."
    if any(outcome.test == FISHER for outcome in contents.differences.values()):
        yield (
            "Where runs are infeasible, Fisher's test of the feasible runs comes first; published "
            "runs count as feasible unless the file says otherwise."
        )


def _effort(column: PrintedColumn) -> str:
    budget = (
        f"{span(column.budgets.values())} evaluations" if column.budgets else "no stated budget"
    )
    return f"{span(claim.runs for claim in column.claims.values())} runs with {budget}"
