"""The values that the papers print, and which of them belong to a setting."""

import csv
from dataclasses import dataclass
from functools import cache

from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import literal
from coea_cli.papers.table_index import DATA, PaperTable, contents
from coea_cli.records.record import Setting
from coea_cli.statistics.options import Result
from coea_cli.statistics.sample import Claim


@dataclass(frozen=True)
class PrintedCell:
    """One cell of a paper's table, which is a row of data/results.csv."""

    paper: str
    table: str
    problem: str
    method: str
    setting: str
    statistic: str
    value: str
    significant: str
    remark: str

    def describes(self, setting: Setting) -> bool:
        """Whether the cell is about this algorithm and problem, with these parameters."""
        key, _, value = self.setting.partition("=")
        return (
            (self.method, self.problem) == (setting.algorithm, setting.problem)
            and set(setting.changed_parameters) <= {key}
            and (not key or setting.choices.get(key) == literal(value))
        )

    @property
    def paper_table(self) -> PaperTable:
        return contents().papers[self.paper].tables[int(self.table) - 1]


@cache
def rows_of(name: str) -> list[dict[str, str]]:
    """The rows of data/`name`.csv."""
    with (DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def _all_cells() -> list[PrintedCell]:
    return [PrintedCell(**row) for row in rows_of("results")]


@cache
def _by_method_and_problem() -> dict[tuple[str, str], list[PrintedCell]]:
    return grouped(_all_cells(), lambda cell: (cell.method, cell.problem))


def cells_in(table: PaperTable) -> list[PrintedCell]:
    return [c for c in _all_cells() if (c.paper, c.table) == (table.paper, str(table.number))]


def designs_in(table: PaperTable) -> list[dict[str, str]]:
    key = table.paper, str(table.number)
    return [row for row in rows_of("designs") if (row["paper"], row["table"]) == key]


def cells_about(setting: Setting) -> list[PrintedCell]:
    """The cells of every table that prints this setting, those of the method's own paper first."""
    if setting.problem_origin.file or setting.algorithm_origin.file:
        return []
    cells = _by_method_and_problem().get((setting.algorithm, setting.problem), [])
    cells = [cell for cell in cells if cell.describes(setting)]
    at_this_budget = [cell for cell in cells if cell.setting.startswith("evaluations=")]
    return sorted(at_this_budget or cells, key=lambda cell: cell.paper != cell.method)


def printed_result(algorithm: str) -> Result:
    """The four papers print a run's last population, and the quoted methods its best point."""
    return Result.FINAL if algorithm in contents().papers else Result.BEST


def claim_for(setting: Setting) -> Claim | None:
    """All that the papers print for a setting, or None. Where two tables print the same statistic,
    the first of `cells_about` counts."""
    if not (cells := cells_about(setting)):
        return None
    table = cells[0].paper_table
    source = f"{contents().papers[table.paper].authors}, Table {table.label}"
    return Claim(source, table.runs, {cell.statistic: cell.value for cell in reversed(cells)})
