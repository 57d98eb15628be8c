"""One budget for a whole table, where runs at several are stored."""

import re
import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import literal, some_of
from coea_cli.comparison.selector import Selector, problem_reference
from coea_cli.errors import InputError
from coea_cli.records.store import StoredRuns

DEFAULT = "default"  # each algorithm's own budget, or the problem's
BUDGET = "evaluations"


@dataclass(frozen=True)
class Candidates:
    """The stored settings that one word after `--compare` may mean, on any of the problems."""

    selector: Selector
    run_sets: list[StoredRuns]

    def where(self, key: str, wanted: Callable[[StoredRuns], Any]) -> "Candidates":
        """With the wanted value of the key, unless the selector gives one itself."""
        if self.selector.fixes(key):
            return self
        return replace(self, run_sets=[s for s in self.run_sets if wanted(s) in values_of(s, key)])

    def cells(self, key: str) -> dict[str, set[Any]]:
        """By problem, the values of the key that are stored."""
        by_problem = grouped(self.run_sets, lambda run_set: problem_reference(run_set.setting))
        return {p: {t for s in group for t in values_of(s, key)} for p, group in by_problem.items()}


def read_budget(text: str) -> int | str:
    """The value of `--evaluations`: a number, or DEFAULT."""
    is_grouped = re.fullmatch(r"\d{1,3}(,\d{3})+", text)
    value = literal(text.replace(",", "") if is_grouped else text.lower())
    if value != DEFAULT and not (type(value) is int and value > 0):
        raise InputError(
            f"--evaluations {text}: is no budget. Give a number such as 15000, or '{DEFAULT}'."
        )
    return value if isinstance(value, int) else DEFAULT


def values_of(run_set: StoredRuns, key: str) -> set[Any]:
    """The setting's value of the key, and also DEFAULT if that value is the default."""
    setting = run_set.setting
    return {setting.choices[key]} | (set() if key in setting.changed else {DEFAULT})


def at_common_budget(columns: list[Candidates]) -> tuple[list[Candidates], int | str | None]:
    """The columns narrowed to one budget, and that budget, or None if it differs by problem.

    Where the columns can share a tolerance and a rule for stopping, they do so too.
    """
    for key in ("tolerance", "stop_at_target"):
        if len(shared := _shared_by_all_cells(columns, key)) == 1:
            columns = _at(columns, key, *shared)
    shared = _shared_by_all_cells(columns, BUDGET)
    if not shared:
        cells = [
            cell for column in _open_in(columns, BUDGET) for cell in column.cells(BUDGET).items()
        ]
        is_planned = all(run_set.seeds for column in columns for run_set in column.run_sets)
        if not cells or (is_planned and all(len(stored - {DEFAULT}) == 1 for _, stored in cells)):
            return columns, None
        # A suite may have a budget for each problem, which all columns then share in its row.
        rows = grouped(cells, lambda cell: cell[0])
        by_row = {p: _common(stored for _, stored in row) - {DEFAULT} for p, row in rows.items()}
        if all(len(budgets) == 1 for budgets in by_row.values()):
            return [
                column.where(BUDGET, lambda s: min(by_row[problem_reference(s.setting)]))
                for column in columns
            ], None
        shared = _shared_by_all_columns(columns)
    if len(shared) != 1:
        raise InputError(_how_to_choose(_open_in(columns, BUDGET), shared))
    (budget,) = shared
    return _at(columns, BUDGET, budget), budget


def _open_in(columns: list[Candidates], key: str) -> list[Candidates]:
    """The columns that have runs, and whose selector leaves the key open."""
    return [column for column in columns if column.run_sets and not column.selector.fixes(key)]


def _at(columns: list[Candidates], key: str, value: Any) -> list[Candidates]:
    return [column.where(key, lambda run_set: value) for column in columns]


def _common(sets: Iterable[set[Any]]) -> set[Any]:
    sets = list(sets)
    return set.intersection(*sets) if sets else set()


def _shared_by_all_cells(columns: list[Candidates], key: str) -> set[Any]:
    """The values that every cell has: the default, or else those that other columns name."""
    shared = _common(
        stored for column in _open_in(columns, key) for stored in column.cells(key).values()
    )
    named = {s.setting.choices[key] for c in columns if c.selector.fixes(key) for s in c.run_sets}
    return shared & {DEFAULT} or shared & named or shared


def _shared_by_all_columns(columns: list[Candidates]) -> set[Any]:
    """The budgets that every column has on some problem."""
    free = _open_in(columns, BUDGET)
    shared = _common(set().union(*column.cells(BUDGET).values()) for column in free)
    if DEFAULT in shared:  # a default budget is not offered again by its number
        shared &= {DEFAULT} | {s.setting.changed.get(BUDGET) for c in free for s in c.run_sets}
    return shared


def _how_to_choose(columns: list[Candidates], shared: set[Any]) -> str:
    """The message that lists the stored budgets, and the flags that choose among them."""
    lines = ["The stored runs have different budgets. There are runs of"]
    for column in columns:
        by_budget = grouped(
            column.run_sets, lambda s: (s.setting.budget, DEFAULT in values_of(s, BUDGET))
        )
        for (budget, is_default), run_sets in sorted(by_budget.items()):
            problems = some_of(run_set.setting.problem for run_set in run_sets)
            kind = " (its default)" if is_default else ""
            lines.append(
                f"  {column.selector.text} with {budget:,} evaluations{kind} on {problems}"
            )
    budgets = shared or {
        run_set.setting.budget for column in columns for run_set in column.run_sets
    }
    choices = [f"--evaluations {b}" for b in sorted(budgets, key=lambda b: str(b).zfill(20))]
    if shared:
        lines.append(f"Choose one with {' or '.join(choices)}.")
    else:
        named = [c.selector.with_value(BUDGET, c.run_sets[0].setting.budget) for c in columns]
        lines += [
            f"With {' or '.join(choices)}, coea tells you how to make the missing runs.",
            f"To compare unequal budgets, name them:\n  --compare {shlex.join(named)}",
        ]
    return "\n".join(lines)
