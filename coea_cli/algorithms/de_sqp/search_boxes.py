"""Boxes that fit the search, for bounds that are open or far too wide.

A variable is loose at a point if its range dwarfs its size there, which is max(|x|, 1). That size
is then a better measure for steps and samples than its range. A box is a copy of the run with other
`lower` and `upper`, and with the same budget and random numbers.
"""

from copy import copy

import numpy as np

from coea_cli._helpers.array_types import Flags, Floats
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.problems.search_space import WIDEST
from coea_cli.search.run import Run


class SearchBoxes:
    def __init__(self, run: Run, settings: Settings) -> None:
        self._run = run
        self._settings = settings
        # The problem's own bounds, made finite.
        self.lower = np.maximum(run.limits[0], np.minimum(run.lower, -WIDEST))
        self.upper = np.minimum(run.limits[1], np.maximum(run.upper, WIDEST))

    def has_loose_variable(self, x: Floats) -> bool:
        is_loose = self._is_wider(x, self._settings.loose_range)
        return self._settings.fit_loose_bounds and bool(is_loose.any())

    def around(self, x: Floats) -> Run:
        """The box that keeps the loose variables near x."""
        return self._narrowed(x, self._settings.box_radius, self._settings.loose_range)

    def near(self, x: Floats, radius: float) -> Run:
        """The box in which no variable has more than so many sizes on either side of x."""
        return self._narrowed(x, radius, 2 * radius)

    def first(self) -> Run:
        """The whole box, but for bounds that stand for none."""
        return self._narrowed(self._home(), self._settings.box_radius, self._settings.open_range)

    def random(self) -> Run:
        """A box for a fresh search. With loose variables it is the first one, or a small or a large
        one around the start or the best point."""
        run, settings = self._run, self._settings
        if not self.has_loose_variable(self._home()):
            return run
        if run.rng.random() < settings.first_box_chance:
            return self.first()
        centre = self._home() if run.rng.random() < settings.home_box_chance else run.best.x[0]
        exponent = min(run.rng.pareto(1.0), 100)  # so that the power cannot overflow
        radius = settings.least_random_radius * 10**exponent
        return self._narrowed(centre, radius, settings.loose_range)

    def _narrowed(self, x: Floats, radius: float, widest_range: float) -> Run:
        """Variables whose range exceeds `widest_range` sizes stay within `radius` sizes of x."""
        if not self._settings.fit_loose_bounds:
            return self._run
        x = np.minimum(np.maximum(x, self.lower), self.upper)  # an unbounded search can pass WIDEST
        radii = np.where(self._is_wider(x, widest_range), radius * _size(x), np.inf)
        return _box(self._run, np.maximum(self.lower, x - radii), np.minimum(self.upper, x + radii))

    def _is_wider(self, x: Floats, sizes: float) -> Flags:
        return np.asarray((self.upper - self.lower) / sizes > _size(x))

    def _home(self) -> Floats:
        """The user's start, or else the point nearest to the origin."""
        run = self._run
        return np.asarray(run.start.x[0] if run.start else np.clip(0.0, run.lower, run.upper))


def zoomed(box: Run, x: Floats, share: float) -> Run:
    """The part of the box that is within this share of its width of x."""
    if share >= 1:
        return box
    x = np.minimum(np.maximum(x, box.lower), box.upper)
    radii = np.maximum(share * (box.upper - box.lower), 1e-13 * np.abs(x))  # above x's rounding
    return _box(box, np.maximum(box.lower, x - radii), np.minimum(box.upper, x + radii))


def _box(run: Run, lower: Floats, upper: Floats) -> Run:
    box = copy(run)
    box.lower, box.upper = lower, upper
    return box


def _size(x: Floats) -> Floats:
    return np.maximum(np.abs(x), 1.0)
