"""Whether our runs agree with a printed result."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from coea_cli.statistics.sample import Claim, Sample
from coea_cli.statistics.significance import ROUNDING, t_test

LEVEL = 0.01
OUTCOMES = ("agrees", "better", "worse")
METHOD = (
    "A verdict compares the numbers of feasible runs by Fisher's exact test, then the means by "
    f"Welch's test, both at {LEVEL}. Half a unit of the last printed digit, and {ROUNDING:g} "
    "relative, are taken off the difference first. Where no std is printed, ours is assumed."
)


@dataclass(frozen=True)
class Verdict:
    outcome: str
    published_feasible_runs: int
    p_feasible: float
    p_mean: float | None


def judge(sample: Sample, claim: Claim) -> Verdict:
    from scipy.stats import fisher_exact

    theirs = int(claim.values.get("feasible_runs", claim.runs))
    ours = sample.feasible_runs
    counts = np.array([[ours, sample.runs - ours], [theirs, claim.runs - theirs]])
    p_feasible = float(fisher_exact(counts)[1])
    if p_feasible < LEVEL:
        outcome = "better" if ours / sample.runs > theirs / claim.runs else "worse"
        return Verdict(outcome, theirs, p_feasible, None)

    mean, std = sample.statistics["mean"], sample.statistics["std"]
    if "mean" not in claim.values or mean is None or std is None:
        return Verdict("agrees", theirs, p_feasible, None)
    printed = float(claim.values["mean"])
    slack = 10.0 ** -decimals(claim.values["mean"]) / 2 + ROUNDING * abs(printed)
    gap = max(abs(mean - printed) - slack, 0.0)
    p_mean = t_test(gap, std, ours, float(claim.values.get("std", std)), theirs)
    outcome = "agrees" if p_mean >= LEVEL else "better" if mean < printed else "worse"
    return Verdict(outcome, theirs, p_feasible, p_mean)


def decimals(printed: str) -> int:
    return -int(Decimal(printed).as_tuple().exponent)
