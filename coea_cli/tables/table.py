"""A table before it has a format."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from rich.cells import cell_len

HEADER_WIDTH = 24  # longer headings may wrap


@dataclass(frozen=True)
class Cell:
    text: str = ""
    bold: bool = False
    starred: bool = False

    @property
    def width(self) -> int:
        return cell_len(self.text) + self.starred


@dataclass
class Table:
    """Groups of rows. The first `keys` columns say what a row is, and the others hold values."""

    title: str
    header: list[str]
    keys: int
    groups: list[list[list[Cell]]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def widths(self) -> list[int]:
        rows = [row for group in self.groups for row in group]
        return [
            max([min(cell_len(heading), HEADER_WIDTH), *(row[i].width for row in rows)])
            for i, heading in enumerate(self.header)
        ]

    @property
    def width(self) -> int:
        return sum(self.widths) + 2 * (len(self.header) - 1)

    def blocks(self, width: int) -> Iterator["Table"]:
        """Tables no wider than `width`, each with the key columns and some of the others."""
        widths, keys = self.widths, list(range(self.keys))
        columns: list[int] = []
        for i in range(self.keys, len(self.header)):
            if columns and sum(widths[c] + 2 for c in [*keys, *columns, i]) - 2 > width:
                yield self._with(keys + columns)
                columns = []
            columns.append(i)
        yield self._with(keys + columns)

    def pages(self, rows: int) -> Iterator["Table"]:
        """Tables of no more than `rows` rows, split between groups."""
        groups: list[list[list[Cell]]] = []
        for group in self.groups:
            if groups and sum(map(len, [*groups, group])) > rows:
                yield replace(self, groups=groups)
                groups = []
            groups.append(group)
        yield replace(self, groups=groups)

    def _with(self, columns: list[int]) -> "Table":
        groups = [[[row[i] for i in columns] for row in group] for group in self.groups]
        filled = [g for g in groups if any(cell.text for row in g for cell in row[self.keys :])]
        return replace(self, header=[self.header[i] for i in columns], groups=filled)


def cells(*texts: object) -> list[Cell]:
    return [Cell(str(text)) for text in texts]
