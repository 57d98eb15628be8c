"""A run's first evaluations, to which models can be fitted."""

import numpy as np

from coea_cli._helpers.array_types import Floats

CAPACITY = 3000  # of the run's own points, and again of those from before the run


class Archive:
    """Points with their values as the problem gave them, a column per point."""

    def __init__(self) -> None:
        self._earlier: list[tuple[Floats, Floats]] = []
        self._batches: list[tuple[Floats, Floats]] = []
        self._room = CAPACITY

    @property
    def is_full(self) -> bool:
        return not self._room

    def add(self, columns: Floats, values: Floats) -> None:
        count = min(columns.shape[1], self._room)
        self._batches.append((columns[:, :count].copy(), values[:, :count].copy()))
        self._room -= count

    def set_earlier(self, columns: Floats, values: Floats) -> None:
        """Evaluations from before the run, in place of any that were given before."""
        self._earlier = [(columns[:, :CAPACITY], values[:, :CAPACITY])] if columns.size else []

    def contents(self, dimension: int, rows: int, with_earlier: bool) -> tuple[Floats, Floats]:
        """The columns and the values of the points that have so many values, the earlier first."""
        self._batches = [_joined(self._batches, dimension, rows)]
        return _joined(self._earlier * with_earlier + self._batches, dimension, rows)


def _joined(
    batches: list[tuple[Floats, Floats]], dimension: int, rows: int
) -> tuple[Floats, Floats]:
    fitting = [(np.empty((dimension, 0)), np.empty((rows, 0)))]
    fitting += [(columns, values) for columns, values in batches if len(values) == rows]
    columns, values = (np.ascontiguousarray(np.hstack(part)) for part in zip(*fitting, strict=True))
    return columns, values
