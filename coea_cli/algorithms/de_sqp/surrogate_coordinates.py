"""The coordinates u of the search on surrogates, in which a box is the unit cube.

A positive variable is on a logarithmic scale, since formulas of design are mostly products of
powers. Fixed variables are left out.
"""

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms.de_sqp.search_boxes import SearchBoxes
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.search.run import Run


class Coordinates:
    def __init__(self, box: Run, boxes: SearchBoxes, settings: Settings) -> None:
        self._free = free = np.flatnonzero(box.upper > box.lower)
        self._fixed = box.lower
        self._steps = box.steps
        self._is_logarithmic = (boxes.lower[free] > 0) & settings.use_logarithms
        width = (box.upper - box.lower)[free]
        self._shift = settings.logarithm_shift * width * self._is_logarithmic
        self._origin = self._scaled(box.lower)
        self._span = self._scaled(box.upper) - self._origin
        self.count = len(free)
        self.is_on_grid = box.steps[free] > 0
        self.log_spans = self._span * self._is_logarithmic
        self.bounds = self.of(np.array([boxes.lower, boxes.upper]))

    def of(self, x: Floats) -> Floats:
        """Of a point, or of a row per point."""
        return (self._scaled(x) - self._origin) / self._span

    def points(self, u: Floats) -> Floats:
        """The reverse of `of`, with a row per point."""
        scaled = self._origin + np.atleast_2d(u) * self._span
        np.exp(scaled, out=scaled, where=self._is_logarithmic)
        x = np.tile(self._fixed, (len(scaled), 1))
        x[:, self._free] = scaled - self._shift
        return x

    def rounded(self, u: Floats) -> Floats:
        """The nearest point of the grid."""
        x = self.points(u)[0]
        steps = np.where(self._steps > 0, self._steps, 1)
        return np.where(self.is_on_grid, self.of(np.rint(x / steps) * steps), u)

    def grid_steps(self, x: Floats) -> Floats:
        """From x to the next point of each variable's grid, or 0."""
        return self.of(x + self._steps) - self.of(x)

    def _scaled(self, x: Floats) -> Floats:
        shifted = x[..., self._free] + self._shift
        return np.asarray(np.log(shifted, out=shifted, where=self._is_logarithmic))
