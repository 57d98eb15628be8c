"""Finite differences. Each goes through the evaluator, and is charged like any other point."""

import numpy as np

from coea_cli.arrays import Floats, Indices
from coea_cli.search.population import Population
from coea_cli.search.run import Run

STEP = 3e-8  # of a variable's width


def free_variables(run: Run) -> Indices:
    """Those that are neither fixed nor on a grid."""
    return np.flatnonzero((run.upper > run.lower) & (run.steps == 0))


def jacobian(run: Run, point: Population, free: Indices) -> Floats:
    """A row for f, each g and each h, and a column per free variable, in units of its width.

    Where the step forward is undefined the step backward stands in, and failing that, 0.
    """
    x, width = point.columns[free, 0], (run.upper - run.lower)[free]
    step = np.maximum(STEP * width, 4 * np.spacing(np.abs(x)))
    step = np.where(x + step > run.upper[free], -step, step)
    slopes, pending = np.zeros((len(point.values) - 1, len(free))), np.arange(len(free))
    for direction in (1, -1):
        columns = np.repeat(point.columns, len(pending), axis=1)
        places = free[pending], np.arange(len(pending))
        columns[places] += direction * step[pending]
        near = run.evaluate_columns(columns)
        with np.errstate(all="ignore"):
            moved = (near.columns[places] - x[pending]) / width[pending]
            found = (near.values[:-1] - point.values[:-1]) / moved
        is_defined = np.isfinite(found).all(axis=0)
        slopes[:, pending[is_defined]] = found[:, is_defined]
        if not len(pending := pending[~is_defined]):
            break
    return slopes
