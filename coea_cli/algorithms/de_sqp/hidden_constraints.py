"""Where a problem is undefined, as far as the points so far tell. Steps are from a centre."""

from typing import NamedTuple

import numpy as np

from coea_cli._helpers.array_types import Flags, Floats
from coea_cli.algorithms.de_sqp.scipy_routines import nnls
from coea_cli.algorithms.de_sqp.settings import Settings


class AllowedSteps(NamedTuple):
    bounds: Floats  # a row of lower and a row of upper ones
    planes: Floats  # a row (a, b) for each constraint a @ step <= b


def allowed_steps(
    steps: Floats, has_failed: Flags, bounds: Floats, settings: Settings
) -> AllowedSteps:
    """Steps stop short of a bound on which every point has failed, as it does with log(0), and of
    a plane that parts the other failures from the defined points."""
    no_planes = np.empty((0, steps.shape[1] + 1))
    if not (settings.avoid_undefined_points and has_failed.any()):
        return AllowedSteps(bounds, no_planes)
    is_on_bound = np.abs(steps[:, None] - bounds) < 1e-12
    is_undefined = is_on_bound.any(axis=0) & ~is_on_bound[~has_failed].any(axis=0)
    is_explained = (is_on_bound & is_undefined).any(axis=(1, 2))
    bounds = bounds * np.where(is_undefined, settings.share_to_bound, 1)

    count = settings.separated_points * (steps.shape[1] + 1)
    good = _nearest(steps[~has_failed], count)
    bad = _nearest(steps[has_failed & ~is_explained], count)
    while len(good) and len(bad):
        normal = _widest_gap(good, bad)
        last_good, first_bad = (good @ normal).max(initial=0), (bad @ normal).min()
        if last_good < first_bad:
            offset = last_good + settings.share_of_gap * (first_bad - last_good)
            return AllowedSteps(bounds, np.append(normal, offset)[None] / np.linalg.norm(normal))
        # A curved edge is flat enough nearer by.
        good, bad = good[: (len(good) + 1) // 2], bad[: len(bad) // 2]
    return AllowedSteps(bounds, no_planes)


def _nearest(steps: Floats, count: int) -> Floats:
    return steps[np.argsort(np.linalg.norm(steps, axis=1), kind="stable")[:count]]


def _widest_gap(good: Floats, bad: Floats) -> Floats:
    """Its direction, by least distance programming (Lawson and Hanson 1974, chapter 23)."""
    n = good.shape[1]
    differences = (bad[:, None] - good).reshape(-1, n) / np.linalg.norm(bad[0])
    matrix = np.vstack([differences.T, np.ones(len(differences))])
    try:
        return np.asarray(differences.T @ nnls(matrix, np.eye(n + 1)[n]))
    except (RuntimeError, ValueError):  # too many iterations, or the centre itself has failed once
        return np.zeros(n)
