"""The cells of a grid, gathered by problem, algorithm and budget."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from coea_cli._helpers.grouping import grouped
from coea_cli.errors import InputError, notices
from coea_cli.importing.printed.axes import UNUSED, Meanings, axes_of, meanings_along
from coea_cli.importing.printed.cell_values import cell_value, is_spread_alone
from coea_cli.importing.printed.grid import Grid, NoResults
from coea_cli.importing.printed.labels import letters_of
from coea_cli.statistics.sample import STATISTICS

KEYS = ("problem", "algorithm", "evaluations", "dimension", "runs", "setting")
F_FIELDS = (*STATISTICS, "min", "max")
IF_MINIMISED = {"min": "best", "max": "worst"}
FEASIBILITY = ("feasible runs", "infeasible runs", "feasible rate", "feasible percent")
ADVICE = (
    "A table needs labels for its problems and for any of best, median, mean, worst and std, "
    "along its rows or its columns, or a caption that says that it holds means."
)


class Cell(NamedTuple):
    place: str
    text: str
    labels: Meanings


@dataclass
class Entry:
    """One algorithm's results on one problem, as the cells that print them."""

    keys: dict[str, str]
    cells: dict[str, Cell] = field(default_factory=dict)  # by field, such as "best_violation"

    @property
    def has_statistics(self) -> bool:
        return any(name in self.cells for name in F_FIELDS)

    def add(self, name: str, cell: Cell) -> None:
        if (earlier := self.cells.setdefault(name, cell)) is cell:
            return
        keys = (self.keys[key] for key in ("algorithm", "problem") if key in self.keys)
        whose = " on ".join(keys) or "one result"
        where = earlier.place.rpartition(", ")[2]
        raise InputError(
            f"{cell.place}: '{cell.text:.40}' would be the {name.replace('_', ' ')} of {whose}, "
            f"and so would '{earlier.text:.40}' in {where}. Add the label that tells them apart."
        )


def entries_of(grid: Grid, statistic: str | None) -> list[Entry]:
    """`statistic` is what the caption calls the values, for a table whose labels do not."""
    if grid.refusal:
        raise grid.refusal
    rows, columns = axes_of(grid)
    if not rows.places or not columns.places:
        raise NoResults(f"{grid.place}: no row has a statistic. {ADVICE}")
    on_rows, on_columns = (
        any(level.statistics for level in axis.levels if level.role == "field")
        for axis in (rows, columns)
    )
    if not any(re.search(r"\d[.,Ee]", text) for row in grid.body for text in row.cells):
        statistic = None  # whole numbers under a caption that mentions a mean are counts
    has_spreads = any(cell_value(text).spread for row in grid.body for text in row.cells)
    by_row = meanings_along(rows, on_rows)
    by_column = meanings_along(columns, on_columns)
    for meanings in (by_row, by_column):
        _settle_similar_labels(list(meanings.values()))
    has_algorithms = rows.has("algorithm") or columns.has("algorithm")
    # A list of results may name an algorithm twice. Elsewhere a repeat is a label gone astray.
    may_repeat = not on_rows and all(
        len(level.labels) == len(rows.places) for level in rows.levels if level.role in KEYS[:2]
    )
    may_repeat = may_repeat and (rows.has("algorithm") or rows.has("name"))
    entries: dict[tuple[object, ...], Entry] = {}
    seen: Counter[tuple[object, ...]] = Counter()
    for i, of_row in by_row.items():
        identity = (i in rows.spreads, *sorted(of_row.items()))
        seen[identity] += may_repeat
        place, texts = grid.body[i]
        for j, of_column in by_column.items():
            labels = _combined(of_row, of_column, has_algorithms)
            if not (on_rows or on_columns):
                labels["statistic"] = _implied(texts[j], statistic, has_spreads)
            if texts[j] and (name := _field_name(labels, texts[j], on_rows or on_columns)):
                keys = {key: labels[key] for key in KEYS if key in labels}
                entry = entries.setdefault((seen[identity], *keys.items()), Entry(keys))
                entry.add(name, Cell(place, texts[j], labels))
    unknown = (each.get("unknown") for each in [*by_row.values(), *by_column.values()])
    if any(e.has_statistics for e in entries.values()) and (
        unused := dict.fromkeys(filter(None, unknown))
    ):
        listed = ", ".join(f"'{text:.30}'" for text in unused)
        notices.info(f"{grid.place}: these rows or columns are not used: {listed}.")
    return list(entries.values())


def _settle_similar_labels(positions: list[Meanings]) -> None:
    """Beside a plain `Mean`, a `Mean gap` or a `Mean error` is something else, as is `Min` beside
    `Best`. Without one, the other word of `DE mean` is the algorithm."""
    of_f = [p for p in positions if "statistic" in p and p.get("quantity", "f") == "f"]
    plain = {p["statistic"] for p in of_f if not (p.get("qualifier") or p.get("error"))}
    qualifiers = {p["qualifier"] for p in of_f if "qualifier" in p}
    for each in of_f:
        same = IF_MINIMISED.get(each["statistic"])
        is_qualified = "qualifier" in each and (bool(plain) or len(qualifiers) < 2)
        if same in plain or is_qualified or ("error" in each and "values" not in each and plain):
            each.update(quantity="other", unknown=each["label"])
        elif "qualifier" in each:
            each["name"] = f"{each.get('name', '')} {each['qualifier']}".strip()


def _combined(row: Meanings, column: Meanings, has_algorithms: bool) -> Meanings:
    labels = row | column
    quantities = [each["quantity"] for each in (row, column) if "quantity" in each]
    labels["quantity"] = min(quantities, key=lambda q: (q not in UNUSED, q == "f"), default="f")
    # Beside a column of algorithms, other words in a row are remarks, but not those above it.
    names = [
        labels.get("algorithm"),
        None if has_algorithms else row.get("name"),
        column.get("name"),
    ]
    if any(names):
        labels["algorithm"] = " ".join(filter(None, names))
    return labels


def _implied(text: str, statistic: str | None, has_spreads: bool) -> str:
    """The statistic of a cell that no label names. What has a ± is a mean."""
    value = cell_value(text)
    return statistic or ("mean" if value.spread or (value.feasible and has_spreads) else "")


def _field_name(labels: Meanings, text: str, has_labels: bool) -> str | None:
    quantity = labels["quantity"]
    statistic = labels.get("statistic")
    if quantity in UNUSED:
        return None
    if quantity == "violation":
        # Alone, the competitions' v is that of the median run.
        alone = "median" if letters_of(labels.get("label", "")) in ("v", "ν", "vbar") else "mean"
        return f"{statistic if statistic and has_labels else alone}_violation"
    if quantity != "f":
        return quantity
    if statistic == "mean" and is_spread_alone(text):
        return "std"
    return statistic or None


def with_shared_cells(entries: list[Entry]) -> list[Entry]:
    """The entries that are results. A cell such as a number of feasible runs that is printed once
    for several of them, or in a later part of a wide table, is given to each."""
    results = [entry for entry in entries if entry.has_statistics]
    by_problem = grouped(results, lambda entry: entry.keys.get("problem"))
    kept = []
    for entry in entries:
        if entry.has_statistics:
            kept.append(entry)
            continue
        near = by_problem.get(entry.keys["problem"], []) if "problem" in entry.keys else results
        owners = [result for result in near if entry.keys.items() <= result.keys.items()]
        for owner in owners:
            owner.cells = entry.cells | owner.cells
        # A result without a feasible run may have nothing but that to print.
        is_whole = bool(results) and entry.keys.keys() == results[0].keys.keys()
        if not owners and is_whole and entry.cells.keys() & FEASIBILITY:
            kept.append(entry)
    return kept
