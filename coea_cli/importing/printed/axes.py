"""What each row and each column of a grid stands for.

Both axes are read alike. An axis has levels of labels, which are the header's rows or the columns
of labels. Each level has a role, such as naming the problems, that follows from its labels.
"""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from coea_cli.errors import InputError
from coea_cli.importing.printed.cell_values import is_spread_alone, is_value
from coea_cli.importing.printed.grid import Grid
from coea_cli.importing.printed.labels import Label, is_number, meaning
from coea_cli.importing.printed.spans import spread_labels, spread_over_groups

COUNTS = ("evaluations", "runs", "dimension")  # roles whose labels are numbers
UNUSED = ("other", "optimum", "broken")  # quantities that are not read
Meanings = dict[str, str]  # what a position's labels say, such as its problem or its statistic


@dataclass
class Level:
    heading: str | None
    labels: dict[int, str]  # by position
    role: str = ""

    @property
    def statistics(self) -> list[str]:
        found = map(meaning, self.labels.values())
        return [label.statistic for label in found if label.statistic]

    @cached_property
    def names_known_problem(self) -> bool:
        return any(meaning(text).problem for text in self.labels.values())

    @property
    def changes(self) -> int:
        """An outer level's label changes less often than an inner one's."""
        return len(list(groupby(self.labels.items(), lambda at: at[1])))


@dataclass
class Axis:
    levels: list[Level]
    places: dict[int, str]  # of the positions that hold values
    spreads: set[int] = field(default_factory=set)  # the rows that hold a std under a mean

    def has(self, role: str) -> bool:
        return any(level.role == role for level in self.levels)


def axes_of(grid: Grid) -> tuple[Axis, Axis]:
    """The rows and the columns, with a role for each level."""
    headings = _label_columns(grid)
    columns = [i for i in range(len(grid.body[0].cells)) if _holds_values(grid, i, headings)]
    rows = Axis([], {})
    for i, (place, cells) in enumerate(grid.body):
        texts = [cells[column] for column in columns if cells[column]]
        labels = [cells[column] for column in headings if cells[column]]
        if any(map(is_value, texts)) or (labels and len(set(texts + labels)) > 1):
            rows.places[i] = place
        if texts and all(map(is_spread_alone, texts)):
            rows.spreads.add(i)
    rows.levels = list(_row_levels(grid, headings, rows))
    header = [
        Level(None, {i: row.cells[i] for i in columns if row.cells[i]}) for row in grid.header
    ]
    across = Axis([level for level in header if level.labels], dict.fromkeys(columns, grid.place))
    _assign_roles(rows.levels + across.levels)
    return rows, across


def _label_columns(grid: Grid) -> dict[int, str | None]:
    """The columns that hold labels, with what their headings call them."""
    found: dict[int, str | None] = {}
    width = len(grid.body[0].cells)
    above = [[meaning(row.cells[i]) for row in grid.header if row.cells[i]] for i in range(width)]
    quantities = Counter(q for labels in above for q in {label.quantity for label in labels})
    has_values = False
    for i, labels in enumerate(above):
        texts = [row.cells[i] for row in grid.body if row.cells[i]]
        is_unnamed = not any(label.name for label in labels)
        words = sum(not is_value(t) or bool(is_unnamed and meaning(t).evaluations) for t in texts)
        headings = [label.heading for label in labels if label.heading]
        headings += [q for x in labels if (q := x.quantity) in COUNTS and quantities[q] == 1]
        is_field = any(label.statistic or label.problem for label in labels)
        if headings and not is_field and (words or headings[-1] != "values"):
            found[i] = headings[-1]
        elif texts and not has_values and not is_field and 2 * words >= len(texts):
            found[i] = None
        else:
            has_values = has_values or bool(texts)
    return found


def _holds_values(grid: Grid, column: int, headings: dict[int, str | None]) -> bool:
    return column not in headings and any(row.cells[column] for row in grid.body)


def _row_levels(grid: Grid, headings: dict[int, str | None], rows: Axis) -> Iterator[Level]:
    """A level for each column of labels, and one for the titles of sections."""
    titles = {
        i: next(filter(None, row.cells), "")
        for i, row in enumerate(grid.body)
        if i not in rows.places
    }
    for column, heading in headings.items():
        labels = {i: row.cells[column] for i, row in enumerate(grid.body) if row.cells[column]}
        # Where rows lack a label in this column, one on a line of its own is theirs, and no title.
        has_gaps = any(i not in labels and i not in rows.spreads for i in rows.places)
        lone = {i for i in labels if i in titles and sum(map(bool, grid.body[i].cells)) == 1}
        own = lone if has_gaps else set()
        titles = {i: text for i, text in titles.items() if i not in own}
        if labels := {i: text for i, text in labels.items() if i in rows.places or i in own}:
            yield Level(heading, labels)
    if titles := {i: text for i, text in titles.items() if text}:
        yield Level("section", titles)


def _assign_roles(levels: list[Level]) -> None:
    has_algorithms = any(level.heading == "algorithm" for level in levels)
    for level in levels:
        level.role = _role_by_labels(level, has_algorithms)
    # A corner cell such as `Problem` may head the header's row, and not its own column.
    for level in levels:
        is_taken = any(other.role == level.heading for other in levels)
        if not level.role and level.heading in ("problem", "algorithm") and not is_taken:
            level.role = level.heading
    has_algorithms = any(level.role == "algorithm" for level in levels)
    for level in levels:
        if not level.role and level.heading == "setting" and has_algorithms:
            level.role = "setting"
        elif not level.role:
            level.role = "section" if level.heading == "section" else "name"


def _role_by_labels(level: Level, has_algorithms: bool) -> str:
    labels = [meaning(text) for text in level.labels.values()]
    statistics = level.statistics
    problems = sum(bool(label.problem) for label in labels)
    # SR is a success rate only among statistics. Elsewhere it is stochastic ranking.
    quantities = {x for x in labels if x.quantity and (statistics or x.quantity != "success rate")}
    fields = sum(bool(label.statistic) or label in quantities for label in labels)
    plain_statistics = (label.statistic and not label.name for label in labels)
    is_mostly_fields = 2 * fields >= len(labels)
    if level.heading == "algorithm" and not (is_mostly_fields and any(plain_statistics)):
        return "problem" if 2 * problems > len(labels) else ""
    if problems and problems >= len(statistics):
        return "problem"
    is_named = level.heading in ("problem", "algorithm")
    if statistics and (
        is_mostly_fields or (not is_named and (has_algorithms or len(statistics) > 1))
    ):
        return "field"
    if fields == len(labels) and not is_named:
        return "field"
    if level.heading in COUNTS:
        return level.heading
    for role in ("evaluations", "dimension"):
        if all(getattr(label, role) and label.is_known for label in labels):
            return role
    return ""


def meanings_along(axis: Axis, has_statistics: bool) -> dict[int, Meanings]:
    """What the labels say of each position that holds values.

    The levels are read from the innermost out, since the repeats of the inner labels show how far
    an outer one reaches.
    """
    found: dict[int, Meanings] = {position: {} for position in axis.places}
    inner: dict[int, tuple[Hashable, ...]] = {p: (p in axis.spreads,) for p in axis.places}
    levels = _innermost_first(axis, has_statistics)
    for i, level in enumerate(levels):
        # A label such as `FR` or `Optimum` needs none on the levels inside it.
        complete = {
            position
            for outer in levels[i + 1 :]
            for position, text in outer.labels.items()
            if position not in level.labels and _stands_alone(text, outer)
        }
        complete |= {p for p, said in found.items() if said.get("quantity") in UNUSED}
        for position, text in _spread(level, axis, inner, complete, has_statistics).items():
            found[position] = _with_outer(found[position], _said(text, level))
            inner[position] += (text,)
    return found


def _innermost_first(axis: Axis, has_statistics: bool) -> list[Level]:
    """An inner level's label changes most often. Last come the levels that describe a result and
    tell none apart, such as its number of runs."""
    is_list = not has_statistics and (axis.has("algorithm") or axis.has("name"))

    def order(level: Level) -> tuple[bool, int]:
        never_repeats = len(set(level.labels.values())) == len(level.labels) > 3
        is_own_count = is_list and level.role in COUNTS and never_repeats
        is_full = all(position in level.labels for position in axis.places)
        changes = level.changes if is_full else len(level.labels)
        return level.role in ("setting", "runs") or is_own_count, -changes

    return sorted(axis.levels, key=order)


def _with_outer(inner: Meanings, outer: Meanings) -> Meanings:
    """Names are joined, and an inner `v` or `Rank` holds under an outer `f`."""
    both = inner | outer
    if "name" in inner and "name" in outer:
        both["name"] = f"{outer['name']} {inner['name']}"
    if outer.get("quantity") == "f" or inner.get("quantity") in UNUSED:
        both["quantity"] = inner.get("quantity", "f")
    return both


def _spread(
    level: Level,
    axis: Axis,
    inner: dict[int, tuple[Hashable, ...]],
    complete: set[int],
    has_statistics: bool,
) -> dict[int, str]:
    """The level's label for each position that it applies to. Those in `complete` need none."""
    labels = {
        p: text for p, text in level.labels.items() if not _is_optimum_under_name(text, level)
    }
    # Without an inner label beside it, a label such as `FR` stands for its own row alone.
    has_inner = any(len(key) > 1 for key in inner.values())
    alone = {
        p: text
        for p, text in labels.items()
        if p in inner and len(inner[p]) == 1 and (has_inner or _stands_alone(text, level))
    }
    labels = {p: text for p, text in labels.items() if p not in alone}
    open_positions = {p: key for p, key in inner.items() if p not in alone and p not in complete}
    own = alone | {p: text for p, text in labels.items() if p in inner}
    if not labels or all(p in labels for p in open_positions):
        return own
    if level.role == "setting" or (level.role in COUNTS and not has_statistics):
        # An empty count is missing, unless each group of rows has one.
        by_groups = spread_over_groups(labels, open_positions) if len(labels) > 1 else None
        return own | (by_groups or {})
    if level.role == "section" and len(set(open_positions.values())) == len(open_positions):
        return {}  # titles such as `Unimodal functions` tell no rows apart
    if (spread := spread_labels(labels, open_positions)) is None:
        first = min(p for p in open_positions if p not in labels)
        role = level.role if level.role in ("problem", "algorithm") else "label"
        raise InputError(
            f"{axis.places[first]}: the {role} is empty, and it is in doubt whether "
            f"'{labels[min(labels)]:.40}' stands for it. Write each label in the first row or "
            "column of its group."
        )
    return alone | spread


def _is_optimum_under_name(text: str, level: Level) -> bool:
    """Tables print a problem's optimum under its name."""
    is_optimum = meaning(text).quantity == "optimum" or is_number(text.strip("()"))
    return level.role == "problem" and is_optimum and level.names_known_problem


def _stands_alone(text: str, level: Level) -> bool:
    if _is_optimum_under_name(text, level):
        return False
    quantity = _said(text, level).get("quantity")
    return quantity not in (None, "f") and not (level.role == "field" and quantity == "violation")


def _said(text: str, level: Level) -> Meanings:
    """What a label says in its level's role. An unknown word takes its meaning from that role."""
    label = meaning(text)
    role = level.role
    counts = {"evaluations": label.evaluations, "dimension": label.dimension}
    said = {key: str(count) for key, count in counts.items() if count}
    if role in COUNTS:
        return said or {role: text}
    if role == "setting":
        return {role: text}
    if role == "field":
        is_stated = level.heading == "values" or (label.is_error and label.evaluations)
        return said | _field(label, text) | ({"values": text} if is_stated else {})
    is_summary = label.quantity in ("other", "optimum") or (label.statistic and not label.name)
    if is_summary and not (role == "algorithm" and text.isupper()):  # unlike an acronym
        return {"quantity": "other"}  # a summary, such as `Average` under the problems
    if role == "problem":
        return said | {"problem": label.problem or text}
    name = re.sub(r"(?i)^results? (of|for|by|with) ", "", label.name if said else text)
    return said | ({"algorithm" if role == "algorithm" else "name": name} if name else {})


def _field(label: Label, text: str) -> Meanings:
    if not (label.statistic or label.quantity):
        return {"quantity": "other", "unknown": text}
    said = {
        "label": text,
        "statistic": label.statistic,
        "quantity": label.quantity,
        "qualifier": label.name,
        "error": text if label.is_error else None,
        "has_std": text if label.has_std else None,
    }
    return {key: value for key, value in said.items() if value}
