"""Tests of significance and ranks. scipy.stats is slow to import, so each function does it."""

import math
from dataclasses import dataclass

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.statistics.choices import Test
from coea_cli.statistics.sample import Sample

LEVEL = 0.05
ROUNDING = 1e-10  # relative differences up to this are rounding, not results


@dataclass(frozen=True)
class Difference:
    """A sample against the first one of its row."""

    p: float
    is_better: bool
    adjusted: float  # by Holm's method if that was asked for, else p

    @property
    def sign(self) -> str:
        return "=" if self.adjusted >= LEVEL else "+" if self.is_better else "-"


def difference(sample: Sample, other: Sample, test: Test) -> Difference | None:
    """None for single runs, and for a t-test when some run is infeasible."""
    if min(sample.runs, other.runs) < 2:
        return None
    if test is Test.RANKSUM:
        return _rank_sum(sample, other)
    if not (sample.all_feasible and other.all_feasible):
        return None
    moments = [s.statistics[name] for s in (sample, other) for name in ("mean", "std")]
    if None in moments:
        return None
    mean, std, other_mean, other_std = (value or 0.0 for value in moments)
    gap = 0.0 if math.isclose(mean, other_mean, rel_tol=ROUNDING) else mean - other_mean
    p = t_test(gap, std, sample.runs, other_std, other.runs, test is Test.STUDENT)
    return Difference(p, sample.setting.sign * gap < 0, p)


def t_test(gap: float, std1: float, n1: int, std2: float, n2: int, pooled: bool = False) -> float:
    """The two-tailed p of a gap between means."""
    from scipy.stats import ttest_ind_from_stats

    scale = max(std1, std2)  # divided out, so that squares neither overflow nor vanish
    if gap == 0 or scale == 0:
        return float(gap == 0)
    return float(
        ttest_ind_from_stats(gap / scale, std1 / scale, n1, 0, std2 / scale, n2, pooled)[1]
    )


def _rank_sum(sample: Sample, other: Sample) -> Difference:
    from scipy.stats import mannwhitneyu

    violation = np.concatenate([sample.violation, other.violation])
    cost = np.where(violation == 0, np.concatenate([sample.cost, other.cost]), 0)
    ours, theirs = np.split(ranks(np.column_stack([violation, cost])), [sample.runs])
    is_tie = np.ptp(np.concatenate([ours, theirs])) == 0
    p = 1.0 if is_tie else float(mannwhitneyu(ours, theirs).pvalue)
    return Difference(p, bool(ours.mean() < theirs.mean()), p)


def ranks(keys: Floats) -> Floats:
    """Ranks from 1 of the rows, by their first column and so on. Near-equal rows share a rank."""
    order = np.lexsort(keys.T[::-1])
    is_tie = np.isclose(keys[order][1:], keys[order][:-1], rtol=ROUNDING, atol=0).all(axis=1)
    group = np.concatenate([[0], np.cumsum(~is_tie)])
    mean_place = np.bincount(group, np.arange(1, len(keys) + 1)) / np.bincount(group)
    return np.asarray(mean_place[group][np.argsort(order)])


def holm_adjusted(p_values: list[float]) -> list[float]:
    order = np.argsort(p_values)
    stepped = np.maximum.accumulate(np.array(p_values)[order] * np.arange(len(order), 0, -1))
    return [min(float(p), 1.0) for p in stepped[np.argsort(order)]]


@dataclass(frozen=True)
class Friedman:
    mean_ranks: dict[str, float]
    problems: int
    p: float | None  # scipy's test needs three columns

    @property
    def critical_difference(self) -> float:
        """Nemenyi's, at the level of 0.05 (Demsar 2006)."""
        from scipy.stats import studentized_range

        k = len(self.mean_ranks)
        q = studentized_range.ppf(1 - LEVEL, k, np.inf) / math.sqrt(2)
        return float(q * math.sqrt(k * (k + 1) / (6 * self.problems)))


def friedman_test(rows: list[dict[str, Sample]]) -> Friedman:
    """Each row ranks the same columns, by feasible share and then by mean."""
    columns = list(rows[0])
    table = np.array([ranks(np.array([_merit(row[c]) for c in columns])) for row in rows])
    p = None
    if len(columns) > 2:
        from scipy.stats import friedmanchisquare

        p = float(friedmanchisquare(*table.T).pvalue) if np.ptp(table) else 1.0
    return Friedman(dict(zip(columns, table.mean(axis=0).tolist(), strict=True)), len(rows), p)


def _merit(sample: Sample) -> tuple[float, float]:
    mean = sample.statistics["mean"]
    second = float(np.median(sample.violation)) if mean is None else sample.setting.sign * mean
    return -sample.feasible_runs / sample.runs, second
