"""Finding equalities that are written as two inequalities, such as a - b <= 0 and b - a <= 0.

No search can meet both exactly, so the evaluator merges such a pair into one equality. Two
inequalities u and v are a pair as long as the residual u + ratio * v is nothing but rounding or
noise. That of a narrow band is constant, and that of two different constraints is smooth, which a
few points along a short line tell from noise.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from coea_cli._helpers.array_types import Flags, Floats
from coea_cli.search.archive import CAPACITY
from coea_cli.search.evaluator import Evaluator, RunOver, StartOver
from coea_cli.search.merged_pairs import Pair
from coea_cli.search.population import Population

ROUNDING = 8 * np.finfo(float).eps
MOST_NOISE = 3e-3  # of the range of u; a larger residual is not examined
EXACT = 1e-12  # of |u|; so small a residual is no coincidence
LEAST_LEVELS = 4  # values of u, a hundredth of its range apart, that a larger residual needs
LINE = 0.02  # its length, as a share of each variable's size
NOISE_FACTOR = 4  # a residual is noise if a parabola along the line leaves this part of it over
DEVIATIONS = 6  # a residual beyond so many of the noise is examined anew
ONE_SIDED = 12  # so many residuals of one sign for each of the other show a noisy band

# Along the line. They are uneven, or rounded values could lie on a parabola.
_POSITIONS = np.sqrt(np.array([0, 1, 5, 11, 19, 29, 41, 59, 79]) / 79)


@dataclass
class _Candidate:
    """Two inequalities, and what is known about their residual."""

    pair: Pair
    is_examined: bool = False
    noise: float = 0.0  # the residual may be so large,
    noise_share: float = ROUNDING  # or this share of |u|
    rounding: float = 0.0
    signs: dict[tuple[float, float], bool] = field(default_factory=dict)  # by u and residual

    @property
    def places(self) -> frozenset[int]:
        return self.pair.places

    def u_and_residual(self, g: Floats) -> tuple[Floats, Floats]:
        u = g[:, self.pair.first]
        return u, u + self.pair.ratio * g[:, self.pair.second]

    def unexplained(self, g: Floats) -> Floats:
        """By how much the residual at each point exceeds the noise."""
        u, residual = self.u_and_residual(g)
        return np.abs(residual) - np.maximum(self.noise, self.noise_share * np.abs(u))

    def fit(self, g: Floats) -> bool:
        """Fit the ratio to these points. Returns whether the two are nearly opposite there."""
        sizes = {place: np.abs(g[:, place]).max() for place in sorted(self.places)}
        first, second = sorted(sizes, key=lambda place: -sizes[place])
        u, v = g[:, first] / sizes[first], g[:, second] / sizes[second]
        ratio = -(u @ v) / (v @ v) * sizes[first] / sizes[second]
        self.pair = Pair(first, second, max(float(ratio), 1.0))
        u, residual = self.u_and_residual(g)
        return bool(ratio > 0 and np.abs(residual).max() < MOST_NOISE * np.ptp(u))

    def is_beyond_chance(self, g: Floats) -> bool:
        """A search's points lie in clusters, and many constraints are nearly opposite at two."""
        u, residual = self.u_and_residual(g)
        is_exact = np.abs(residual).max() <= EXACT * np.abs(u).max()
        return bool(is_exact or len(np.unique(np.round(100 * u / np.ptp(u)))) >= LEAST_LEVELS)

    def has_only_noise(self, positions: Floats, g: Floats, leverage: float) -> bool:
        """Judge the residual along a line, and allow for as much from now on. `leverage` turns the
        change of u along the line into the size of its terms."""
        self.is_examined = True
        u, residual = self.u_and_residual(g)
        if (np.abs(residual) <= ROUNDING * np.abs(u)).all():
            return True
        rounding = ROUNDING * (np.abs(u).max() + leverage * np.ptp(u))
        deviation = np.sqrt(np.mean(residual**2))
        rough = 0.0
        if len(positions) > len(_POSITIONS) / 2:
            left_over = residual - np.polyval(np.polyfit(positions, residual, 2), positions)
            rough = np.sqrt(left_over @ left_over / (len(positions) - 3))
        self.rounding = max(self.rounding, rounding)
        self.noise = max(self.noise, DEVIATIONS * deviation, rounding)
        self.noise_share = max(self.noise_share, min(self.noise / np.abs(u).max(), MOST_NOISE))
        return bool(deviation <= NOISE_FACTOR * rough + rounding)

    def note_signs(self, g: Floats) -> None:
        """Keep the residual's sign where neither the ratio's error nor few digits explain it."""
        u, residual = self.u_and_residual(g)
        for k in np.flatnonzero(np.abs(residual) > self.rounding + MOST_NOISE * np.abs(u)):
            if len(self.signs) < ONE_SIDED**2:
                self.signs[u[k], residual[k]] = bool(residual[k] > 0)

    @property
    def is_one_sided(self) -> bool:
        positive = sum(self.signs.values())
        fewer, more = sorted([positive, len(self.signs) - positive])
        return more >= ONE_SIDED * (fewer + 1)


class OppositeInequalities:
    """Looks for pairs whenever the evaluations have doubled, and checks those that it has found at
    every point. If they change, it calls `on_change` and has the algorithm start over."""

    def __init__(self, evaluator: Evaluator, on_change: Callable[[], None] | None) -> None:
        self._evaluator = evaluator
        self._on_change = on_change
        self._candidates: list[_Candidate] = []
        self._refuted: set[frozenset[int]] = set()
        self._extra_evidence: list[Population] = []  # which the archive may have no room for
        self._next_review_at: float = max(len(evaluator.space.lower) + 1, 3)
        self._is_examining = False
        evaluator.observers.append(self._observe)

    def _observe(self, latest: Population) -> None:
        evaluator = self._evaluator
        if latest.inequalities < 2 or self._is_examining:
            return
        if evaluator.pairs:
            self._check(_defined(evaluator.as_given(latest)))
        if evaluator.used >= self._next_review_at:
            self._review()

    def _check(self, points: Population) -> None:
        for candidate in self._candidates:
            candidate.note_signs(points.g)
            is_unexplained = candidate.unexplained(points.g) > 0
            if is_unexplained.any() or candidate.is_one_sided:
                self._extra_evidence.append(points.take(is_unexplained))
                self._next_review_at = 0

    def _review(self) -> None:
        """Examine each candidate that is in doubt, and merge those that hold."""
        evaluator = self._evaluator
        self._refute([each for each in self._candidates if each.is_one_sided])
        try:
            while (point := self._most_doubtful_point()) is not None:
                self._examine_line_from(point)
        except RunOver:
            g = self._evidence().g
            self._refute([each for each in self._candidates if _is_in_doubt(each, g)])
            self._merge()
            raise
        self._next_review_at = 2 * evaluator.used if evaluator.used < CAPACITY else np.inf
        if self._merge():
            if self._on_change:
                self._on_change()
            raise StartOver

    def _most_doubtful_point(self) -> Population | None:
        """Bring the candidates up to date. None if their noise explains every residual."""
        points = self._evidence()
        if len(points) < 2:
            return None
        g = points.g
        with np.errstate(all="ignore"):
            self._candidates = [each for each in self._candidates if each.fit(g)]
            for places in _nearly_opposite(g):
                new = _Candidate(Pair(*places, 1.0))
                is_taken = any(new.places & each.places for each in self._candidates)
                is_open = not is_taken and new.places not in self._refuted
                if is_open and new.fit(g) and new.is_beyond_chance(g):
                    self._candidates.append(new)
        doubtful = next((each for each in self._candidates if _is_in_doubt(each, g)), None)
        return points.take(int(doubtful.unexplained(g).argmax())) if doubtful else None

    def _examine_line_from(self, point: Population) -> None:
        evaluator = self._evaluator
        space, x = evaluator.space, point.x[0]
        lower, upper = space.limits
        sizes = np.minimum(np.maximum(np.abs(x), 1), upper / 2 - lower / 2) * (space.steps == 0)
        direction = LINE * sizes * np.random.default_rng(0).uniform(0.25, 1.75, len(x))
        direction[x + direction > upper] *= -1
        line, positions, leverage = point, _POSITIONS[:1], 0.0
        if sizes.any():
            self._is_examining = True
            try:
                beyond = evaluator.evaluate(x[:, None] + np.outer(direction, _POSITIONS[1:]))
            finally:
                self._is_examining = False
            line = point.join(evaluator.as_given(beyond))
            positions = _POSITIONS[_is_defined(line)]
            line = _defined(line)
            leverage = max(1, (np.abs(x[sizes > 0]) / sizes[sizes > 0]).max()) / LINE
            self._extra_evidence.append(line)
        g = self._evidence().g
        with np.errstate(all="ignore"):
            self._candidates = [each for each in self._candidates if each.fit(g)]
            self._refute(
                [c for c in self._candidates if not c.has_only_noise(positions, line.g, leverage)]
            )

    def _evidence(self) -> Population:
        points = self._evaluator.as_given(self._evaluator.archive(with_known=False))
        for more in self._extra_evidence:
            points = points.join(more)
        return _defined(points)

    def _refute(self, candidates: list[_Candidate]) -> None:
        self._refuted |= {each.places for each in candidates}
        self._candidates = [each for each in self._candidates if each.places not in self._refuted]

    def _merge(self) -> bool:
        """Give the evaluator the candidates, if they are not the pairs that it has."""
        evaluator = self._evaluator
        present = {pair.places for pair in evaluator.pairs or ()}
        if present == {each.places for each in self._candidates}:
            return False
        evaluator.merge([each.pair for each in self._candidates], self._on_change is not None)
        return True


def _is_in_doubt(candidate: _Candidate, g: Floats) -> bool:
    return not candidate.is_examined or bool(candidate.unexplained(g).max() > 0)


def _nearly_opposite(g: Floats) -> Iterator[tuple[int, int]]:
    """Pairs of columns, the most nearly opposite first. A tree spares comparing them all."""
    from scipy.spatial import KDTree

    sample = g[:: 1 + len(g) // 64]
    places = np.flatnonzero(np.ptp(sample, axis=0))
    if len(places) < 2:
        return
    shapes = (sample[:, places] / np.abs(sample[:, places]).max(axis=0)).T
    # Several neighbours, since the same inequality may have been given more than once.
    distances, neighbours = map(np.asarray, KDTree(shapes).query(-shapes, k=4, p=np.inf))
    near = np.argwhere(distances < 4 * MOST_NOISE)
    for row, k in near[np.argsort(distances[tuple(near.T)], kind="stable")]:
        yield int(places[row]), int(places[neighbours[row, k]])


def _is_defined(points: Population) -> Flags:
    return np.asarray(np.isfinite(points.values[:-1]).all(axis=0))


def _defined(points: Population) -> Population:
    return points.take(_is_defined(points))
