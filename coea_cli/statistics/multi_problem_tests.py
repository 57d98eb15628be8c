"""Tests across many problems, on each of which a sample counts as one result."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.records.tie_tolerance import TieRule
from coea_cli.statistics.ranks import Intervals, sample_intervals
from coea_cli.statistics.sample import Sample
from coea_cli.statistics.significance import LEVEL, Difference, holm_adjusted, normal_p


@dataclass(frozen=True)
class Friedman:
    """The outcome of Friedman's test, with the mean rank of each column."""

    mean_ranks: dict[str, float]
    problems: int
    p: float | None  # the test needs three columns

    @property
    def standard_error(self) -> float:
        """Of the difference between two mean ranks (Demsar 2006)."""
        k = len(self.mean_ranks)
        return math.sqrt(k * (k + 1) / (6 * self.problems))

    @property
    def critical_difference(self) -> float:
        """Nemenyi's, at the level of 0.05."""
        from scipy.stats import studentized_range

        q = studentized_range.ppf(1 - LEVEL, len(self.mean_ranks), np.inf) / math.sqrt(2)
        return float(q * self.standard_error)

    @cached_property
    def against_first(self) -> dict[str, Difference]:
        return self.against(next(iter(self.mean_ranks)))

    def against(self, control: str) -> dict[str, Difference]:
        """Holm's procedure: each other column's mean rank against that of the control."""
        own = self.mean_ranks[control]
        gaps = {name: rank - own for name, rank in self.mean_ranks.items() if name != control}
        p_values = [normal_p(gap / self.standard_error) for gap in gaps.values()]
        outcomes = zip(gaps.items(), p_values, holm_adjusted(p_values), strict=True)
        return {name: Difference(p, gap < 0, holm) for (name, gap), p, holm in outcomes}


def friedman_test(rows: list[dict[str, Sample]]) -> Friedman:
    """Each row holds the samples of one problem, under the same names. Corrected for ties."""
    from scipy.special import chdtrc

    columns = list(rows[0])
    table = np.array([sample_intervals([row[c] for c in columns]).ranks() for row in rows])
    n, k = table.shape
    centred = table - (k + 1) / 2
    spread = (centred**2).sum()
    p = float(chdtrc(k - 1, (k - 1) * (centred.sum(axis=0) ** 2).sum() / spread)) if spread else 1.0
    mean_ranks = dict(zip(columns, table.mean(axis=0).tolist(), strict=True))
    return Friedman(mean_ranks, n, p if k > 2 else None)


@dataclass(frozen=True)
class SignedRanks:
    """The sums of the ranks of the problems on which a column is better, and worse."""

    plus: float
    minus: float
    outcome: Difference


def signed_rank_test(pairs: list[tuple[Sample, Sample]]) -> SignedRanks:
    """Wilcoxon's test of each first sample against its second. Ties are left out, and a gap in
    feasibility outranks any gap between means."""
    gaps = [gap for pair in pairs if (gap := _gap(*pair))]
    levels, sizes = np.array(gaps).reshape(-1, 2).T
    ranked = Intervals(levels, abs(sizes), TieRule().threshold(sizes) / 2).ranks()
    plus = float(ranked[sizes > 0].sum())
    minus = float(ranked.sum()) - plus
    p = signed_rank_p(ranked, min(plus, minus))
    return SignedRanks(plus, minus, Difference(p, plus > minus, p))


def _gap(sample: Sample, other: Sample) -> tuple[int, float] | None:
    """In what the two differ, and by how much the sample is better. None if they tie.

    The first is 2 for the share of feasible runs, 1 for the violation and 0 for the mean of f.
    """
    both = sample_intervals([sample, other])
    if both.unbeaten().all():
        return None
    if sample.feasible_rate != other.feasible_rate:
        return 2, sample.feasible_rate - other.feasible_rate
    ours, theirs = both.values.tolist()
    return 0 if sample.feasible_runs else 1, theirs - ours


def signed_rank_p(ranked: Floats, smaller_sum: float) -> float:
    """The exact two-tailed p, also with equal ranks. Under the null hypothesis each rank counts
    towards the sum with a chance of one half."""
    chances = np.zeros(round(2 * smaller_sum) + 1)  # of each sum up to that one, in half ranks
    chances[0] = 1
    for halves in np.rint(2 * ranked).astype(int):
        chances[halves:] = chances[halves:] + chances[: max(len(chances) - halves, 0)]
        chances /= 2
    return min(1.0, 2 * float(chances.sum()))
