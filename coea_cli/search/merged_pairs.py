"""Pairs of opposite inequalities, each shown to the algorithm as one equality."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.search.population import column_bytes

MET = -1.0  # stands in for both inequalities, so that the others keep their places
MOST_POINTS = 20_000  # whose own values are kept


class Pair(NamedTuple):
    """g[first] is -ratio * g[second]."""

    first: int
    second: int
    ratio: float  # at least 1, so that a tolerance for the first holds for the second too

    @property
    def places(self) -> frozenset[int]:
        return frozenset((self.first, self.second))


class MergedPairs:
    """Turns the problem's values into those that the algorithm gets, and back.

    Each pair's h follows the problem's own equalities. It is the larger excess of the two, with
    the sign of the first. So |h| <= tolerance says that neither is broken by more than that, even
    where they are not quite opposite.
    """

    def __init__(self, pairs: Sequence[Pair]) -> None:
        self._pairs = list(pairs)
        self._rows = 1 + np.array([(pair.first, pair.second) for pair in pairs]).T
        self._ratios = np.array([pair.ratio for pair in pairs])[:, None]
        self._own_values: dict[bytes, bytes] = {}  # of the pairs, by x and their h

    def __len__(self) -> int:
        return len(self._pairs)

    def __iter__(self) -> Iterator[Pair]:
        return iter(self._pairs)

    def merge(self, columns: Floats, values: Floats) -> Floats:
        own = values[self._rows]
        with np.errstate(over="ignore"):
            above, below = own[0], self._ratios * own[1]
        h = np.where(above >= below, np.maximum(above, 0), -np.maximum(below, 0))
        h[~np.isfinite(own).all(axis=0)] = np.nan
        self._own_values.update(zip(_keys(columns, h), column_bytes(np.vstack(own)), strict=True))
        merged = np.vstack([values[:-1], h, values[-1:]])
        merged[self._rows] = MET
        return np.ascontiguousarray(merged)

    def split(self, columns: Floats, merged: Floats) -> Floats:
        """The inverse of `merge`. The pairs are NaN at points that it does not know."""
        h_rows = slice(-1 - len(self), -1)
        unknown = np.full(self._rows.size, np.nan).tobytes()
        own = b"".join(self._own_values.get(k, unknown) for k in _keys(columns, merged[h_rows]))
        values = np.delete(merged, h_rows, axis=0)
        values[self._rows.ravel()] = np.frombuffer(own).reshape(-1, self._rows.size).T
        return values

    @property
    def is_full(self) -> bool:
        return len(self._own_values) > MOST_POINTS

    def forget_older_half(self) -> None:
        self._own_values = dict(islice(self._own_values.items(), MOST_POINTS // 2, None))


def _keys(columns: Floats, h: Floats) -> list[bytes]:
    """With noise, x alone does not tell one evaluation from another."""
    return column_bytes(np.vstack([columns, h]) + 0.0)
