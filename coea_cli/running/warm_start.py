"""Beginning a solve from earlier evaluations, which other code may have made."""

from dataclasses import dataclass

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.errors import notices
from coea_cli.running.run_driver import RunDriver
from coea_cli.search.caching_evaluator import CachingEvaluator
from coea_cli.search.evaluator import StartOver
from coea_cli.search.population import Population

MOST_CHECKS = 10  # of known designs whose stated values beat all that has been evaluated
CHECKS_SHARE = 0.2  # of the budget, at most, for those after the first
AGREEMENT = 1e-6  # of a value's typical size among the known designs


@dataclass(frozen=True)
class KnownDesigns:
    """Points and values are variable-major, as the problem takes and gives them."""

    source: str
    evaluated: Floats
    values: Floats  # a row for f, each g and each h, and a spare row
    inequalities: int
    untried: Floats


class KnownStart:
    """No stated value is ever reported: the best known design is evaluated again, and so are the
    next ones while they claim to be better than the result. If the values hold, the others are
    taken on trust and cost nothing when the search asks for them. Either way the algorithm gets
    the designs in their order, as `run.known`."""

    def __init__(self, driver: RunDriver, known: KnownDesigns) -> None:
        self._driver = driver
        self._known = known
        self._begin()
        driver.starts_from_best = True
        driver.before_start.append(self._prepare)
        driver.on_repeat.append(self._begin)

    def _begin(self) -> None:
        self._checked: dict[int, bool] = {}  # by place: whether the stated values hold

    def _prepare(self) -> None:
        """Again whenever the search starts over, as equalities may be judged otherwise by then."""
        evaluator, known = self._driver.evaluator, self._known
        assert isinstance(evaluator, CachingEvaluator)
        stated, weights = self._stated(evaluator), evaluator.weights
        order = np.lexsort((stated.f, stated.violation)).tolist()
        most = min(MOST_CHECKS, 1 + int(CHECKS_SHARE * evaluator.budget))
        evaluator.remember(stated.columns[:, :0], known.values[:, :0])
        for place in (place for place in order if place not in self._checked):
            if evaluator.has_best and stated.take(place).rank_key >= evaluator.best.rank_key:
                if self._checked and all(self._checked.values()):
                    evaluator.remember(stated.columns[:, order], known.values[:, order])
                break
            if len(self._checked) >= most:
                break
            self._check(evaluator, stated.columns, place)
            if evaluator.weights is not weights:
                raise StartOver  # the designs are to be ranked again
        ranked = stated.x[order]
        if known.untried.size:
            tried = evaluator.evaluate(evaluator.space.columns_of(known.untried))
            ranked = np.vstack([ranked, tried.x])
            violation = np.concatenate([stated.violation[order], tried.violation])
            ranked = ranked[np.lexsort((np.concatenate([stated.f[order], tried.f]), violation))]
        evaluator.known = ranked

    def _stated(self, evaluator: CachingEvaluator) -> Population:
        """The known points with their stated values, judged as the run judges its own."""
        known = self._known
        columns = evaluator.space.admitted(evaluator.space.columns_of(known.evaluated))
        if evaluator.fits(known.values, known.inequalities) and columns.size:
            return evaluator.judged(columns, known.values)
        points = Population(columns, known.values.copy(), known.inequalities)
        points.f[:] *= self._driver.problem.sign
        return points.judged_at(evaluator.tolerance)

    def _check(self, evaluator: CachingEvaluator, columns: Floats, place: int) -> None:
        known = self._known
        found = evaluator.given_values_at(columns[:, [place]])[:-1]
        stated = known.values[:-1, place]
        sizes = np.abs(stated) + np.nan_to_num(np.median(np.abs(known.values[:-1]), axis=1))
        is_alike = found.shape == stated.shape and evaluator.best.inequalities == known.inequalities
        holds = is_alike and bool((np.abs(found - stated) <= AGREEMENT * sizes).all())
        if not holds and all(self._checked.values()):
            now = f"f = {found[0]:.10g} now, and {stated[0]:.10g} there"
            if abs(found[0] - stated[0]) <= AGREEMENT * sizes[0]:
                now = "other constraints"
            notices.warning(
                f"{known.source}: a design that was evaluated again has {now}. So the file's "
                "values only tell the search where to look."
            )
        self._checked[place] = holds
