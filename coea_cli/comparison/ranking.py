"""Which column is the best across the problems, and which others cannot be told from it."""

from dataclasses import dataclass

from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import assignments
from coea_cli.comparison.grid import Comparison
from coea_cli.comparison.significance_tests import differences
from coea_cli.comparison.versions import engine_origin
from coea_cli.statistics.multi_problem_tests import friedman_test, signed_rank_test
from coea_cli.statistics.options import Test
from coea_cli.statistics.significance import LEVEL, Difference

FEWEST_SETTINGS = 3  # of a sweep; two need no ranking


@dataclass(frozen=True)
class Ranking:
    """The columns of `comparison` stand in the order of their mean ranks, the best first."""

    comparison: Comparison
    mean_ranks: dict[str, float]
    against_best: dict[str, Difference]  # lacks the columns that have too few runs for a test
    friedman_p: float | None  # with three columns or more, on two problems or more
    test: Test  # of the runs on one problem
    holm: bool
    left_out: list[str]  # the problems that some column lacks

    @property
    def best(self) -> str:
        return self.comparison.columns[0]

    @property
    def problems(self) -> int:
        return len(self.comparison.full_rows)

    @property
    def is_significant(self) -> bool:
        """Holm's procedure counts only if Friedman's test finds any difference at all."""
        return self.friedman_p is None or self.friedman_p < LEVEL

    def verdict(self, column: str) -> str:
        """`best`, or against the best `better`, `tie`, `worse` or `untested`.

        A test weighs the results otherwise than the ranks do, so it can favour a later column.
        """
        if self.mean_ranks[column] == self.mean_ranks[self.best]:
            return "best"
        if (outcome := self.against_best.get(column)) is None:
            return "untested"
        return outcome.word if self.is_significant else "tie"


def rank_columns(comparison: Comparison, test: Test, holm: bool = False) -> Ranking | None:
    """Over the problems that every column has. None without such a problem, or a second column.

    The others are tested against the best: on one problem by their runs, as one of two columns by
    Wilcoxon's signed-rank test, and otherwise by Holm's procedure after Friedman's test.
    """
    rows = comparison.full_rows
    if not rows or len(comparison.columns) < 2:
        return None
    friedman = friedman_test(rows)
    order = sorted(comparison.columns, key=friedman.mean_ranks.__getitem__)
    best, *others = order
    full = {name: row for name, row in comparison.rows.items() if len(row) == len(order)}
    ordered = Comparison(comparison.result, comparison.columns, full).with_columns(order)
    if len(rows) == 1:
        by_cell = differences(ordered, test, holm=True)
        outcomes = {column: outcome for (_, column), outcome in by_cell.items()}
    elif len(others) == 1:
        pairs = [(row[others[0]], row[best]) for row in rows]
        outcomes = {others[0]: signed_rank_test(pairs).outcome}
    else:
        outcomes = friedman.against(best)
    mean_ranks = {column: friedman.mean_ranks[column] for column in order}
    friedman_p = friedman.p if len(rows) > 1 else None
    left_out = [problem for problem in comparison.rows if problem not in ordered.rows]
    return Ranking(ordered, mean_ranks, outcomes, friedman_p, test, holm, left_out)


def rank_sweeps(comparison: Comparison, test: Test, holm: bool = False) -> list[Ranking]:
    """The ranking of each sweep whose settings share a problem."""
    rankings = (rank_columns(sweep, test, holm) for sweep in sweeps(comparison))
    return [ranking for ranking in rankings if ranking]


def sweeps(comparison: Comparison) -> list[Comparison]:
    """Each group of columns that are one algorithm, and differ only in its parameters."""

    def family(column: str) -> object:
        setting = comparison.column(column)[0].setting
        return setting.algorithm, engine_origin(setting), setting.label

    found = []
    for columns in grouped(comparison.columns, family).values():
        group = comparison.with_columns(columns)
        settings = {assignments(group.column(c)[0].setting.changed_parameters) for c in columns}
        if len(settings) == len(columns) >= FEWEST_SETTINGS:
            found.append(group)
    return found
