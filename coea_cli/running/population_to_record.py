"""Evaluated points in the form that records hold."""

import math
from typing import Any

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.problems.problem import Problem
from coea_cli.problems.python_evaluation import PlainBatch
from coea_cli.records.record import Point
from coea_cli.search.population import Population


def describe(
    point: Population, sign: float, epsilon: float | Floats, g_tolerances: float | Floats = 0.0
) -> dict[str, Any]:
    """The fields of a `Point`, for a population of one. Each |h| may reach `epsilon`."""
    f, *constraints, _ = point.values[:, 0].tolist()
    g, h = constraints[: point.inequalities], constraints[point.inequalities :]
    excess = {f"g{i + 1}": value for i, value in enumerate((point.g[0] - g_tolerances).tolist())}
    if h:
        excess |= {f"h{i + 1}": value for i, value in enumerate((np.abs(h) - epsilon).tolist())}
    broken = [name for name, value in excess.items() if not -math.inf < value <= 0]
    is_defined = all(map(math.isfinite, [f, *constraints]))
    violation = float(sum(excess[name] for name in broken)) if is_defined else math.inf
    return {
        "x": point.columns[:, 0].tolist(),
        "f": finite([sign * f])[0],
        "g": finite(g),
        "h": finite(h),
        "violation": finite([violation])[0],
        "feasible": violation == 0,
        "broken": broken,
    }


def point_as_given(problem: Problem, x: list[float], tolerance: float) -> Point:
    """Neither clipped nor rounded: a value that its variable cannot have makes it infeasible."""
    batch = PlainBatch(problem)
    columns = np.array(x)[:, None]
    values = batch(columns)
    fields = describe(Population(columns, values, batch.inequalities), 1.0, tolerance)
    if faulty := problem.not_allowed(x):
        fields |= {"broken": fields["broken"] + faulty, "feasible": False}
    return Point(**fields)


def finite(values: list[float]) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values]
