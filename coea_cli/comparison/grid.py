"""Samples in a grid of problems and columns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from coea_cli.comparison.naming import (
    column_names,
    natural_order,
    problem_names,
    with_padded_numbers,
)
from coea_cli.problems import PROBLEMS
from coea_cli.records.record import Setting
from coea_cli.records.staleness import RunStatus
from coea_cli.records.tie_tolerance import TieRule
from coea_cli.statistics.options import Result
from coea_cli.statistics.sample import Sample


@dataclass(frozen=True)
class Comparison:
    """Samples by problem and column, under the names that tables and figures show."""

    result: Result
    columns: list[str] = field(default_factory=list)
    rows: dict[str, dict[str, Sample]] = field(default_factory=dict)
    missing_runs: int = 0  # that a config asks for

    @property
    def samples(self) -> list[Sample]:
        return [sample for row in self.rows.values() for sample in row.values()]

    @property
    def full_rows(self) -> list[dict[str, Sample]]:
        """The rows of the problems that every column has."""
        return [row for row in self.rows.values() if len(row) == len(self.columns)]

    def setting(self, problem: str) -> Setting:
        """Any setting of the row, for the facts of the problem, such as its best known value."""
        return next(iter(self.rows[problem].values())).setting

    def tie(self, problem: str) -> TieRule:
        return next(iter(self.rows[problem].values())).tie

    def with_columns(self, columns: list[str]) -> "Comparison":
        """These columns alone, in this order, on the problems that any of them has."""
        rows = {p: {c: row[c] for c in columns if c in row} for p, row in self.rows.items()}
        return Comparison(self.result, columns, {p: row for p, row in rows.items() if row})

    def column(self, name: str) -> list[Sample]:
        return [row[name] for row in self.rows.values() if name in row]

    @cached_property
    def budgets_differ(self) -> bool:
        return any(len({s.setting.budget for s in row.values()}) > 1 for row in self.rows.values())

    def heading(self, column: str, always: bool = False) -> str:
        """Its name, and on a second line its budget if the columns differ in that."""
        if "evaluations=" in column or not (always or self.budgets_differ):
            return column
        return with_budget(column, [sample.setting.budget for sample in self.column(column)])


def with_budget(name: str, budgets: list[int]) -> str:
    return f"{name}\n({span(budgets)} evals)" if budgets else name


def span(counts: Iterable[float]) -> str:
    """`30`, or `25 to 30`."""
    ordered = sorted(counts)
    return " to ".join(dict.fromkeys(f"{count:,.0f}" for count in (ordered[0], ordered[-1])))


def arranged(samples: list[Sample], result: Result, ordered: bool = False) -> Comparison:
    """Columns come in the order of the samples, or with `ordered` in their natural order."""
    if ordered:
        samples = sorted(samples, key=lambda sample: natural_order(sample.setting))
    run_sets = [sample.stored for sample in samples]
    names = zip(problem_names(run_sets), column_names(run_sets), strict=True)
    found: dict[str, dict[str, Sample]] = {}
    columns: dict[str, None] = {}
    missing_runs = 0
    for sample, (problem, column) in zip(samples, names, strict=True):
        if sample.stored.status() in (RunStatus.CURRENT, RunStatus.MISSING):
            missing_runs += len(sample.stored.seeds or sample.seeds) - sample.runs
        if sample.runs:
            row = found.setdefault(problem, {})
            while column in row:  # a label that imitates another name
                column += "'"
            row[column] = sample
            columns[column] = None
    problems = list(found)
    if all(sample.stored.seeds is None for sample in samples):  # no config gives them an order
        places = {name: place for place, name in enumerate(PROBLEMS)}
        problems.sort(key=lambda name: (places.get(name, len(places)), with_padded_numbers(name)))
    rows = {p: {c: found[p][c] for c in columns if c in found[p]} for p in problems}
    return Comparison(result, list(columns), rows, missing_runs)
