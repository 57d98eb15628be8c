"""The competitions' entrants as columns of an ordinary table."""

from coea_cli._helpers.grouping import grouped
from coea_cli.comparison.grid import Comparison
from coea_cli.comparison.published_columns import PrintedColumn
from coea_cli.competitions.entrants import published_rows, significant_digits
from coea_cli.problems import DECLARED_SUITES, PROBLEMS
from coea_cli.statistics.sample import STATISTICS, Claim


def entrant_columns(comparison: Comparison) -> list[PrintedColumn]:
    """A column for each algorithm that has published results on some of the problems."""
    built_in = (name for name in comparison.rows if comparison.setting(name).has_built_in_problem)
    names_of = grouped(built_in, lambda name: comparison.setting(name).problem)
    columns: dict[str, PrintedColumn] = {}
    for suite in (each.name for each in DECLARED_SUITES if each.competition):
        for row in published_rows(suite):
            algorithm = row["algorithm"]
            for name in names_of.get(row["problem"], []):
                new = PrintedColumn(f"{algorithm} (published)", algorithm, is_entrant=True)
                column = columns.setdefault(algorithm, new)
                column.claims[name] = _claim(suite, row)
                column.budgets[name] = PROBLEMS[row["problem"]].budget or 0
                column.untested += [name] if row.get("remark") else []
    return list(columns.values())


def _claim(suite: str, row: dict[str, str]) -> Claim:
    """The competitions' statistics are of all runs, and ours of the feasible ones. Where those
    differ, only the best run means the same in both."""
    runs, feasible_runs = int(row["runs"]), int(row["feasible_runs"])
    names = STATISTICS if feasible_runs == runs else ("best",) if feasible_runs else ()
    values = {name: row[name] for name in names if row.get(name)}
    return Claim(
        f"the entrants on {suite}",
        runs,
        values | {"feasible_runs": row["feasible_runs"]},
        significant_digits(row),
    )
