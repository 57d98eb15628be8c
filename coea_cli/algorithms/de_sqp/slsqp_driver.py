"""Two ways to run scipy's SLSQP, which ask for the same points.

`scipy.optimize.minimize` spends twice as long on checking and copying arrays as SLSQP does on its
arithmetic. So the compiled routine behind it is called directly, where it can be had.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms.de_sqp.scipy_routines import slsqp_routine

# The routine returns with one of these modes, or with another if it has failed.
CONVERGED, NEEDS_VALUES, NEEDS_JACOBIAN = 0, 1, -1


class NonlinearProgramme(NamedTuple):
    """Row 0 of the values is f. Inequalities c <= 0 follow, and the last rows are equalities."""

    values_at: Callable[[Floats], Floats]
    jacobian_at: Callable[[Floats], Floats]
    bounds: Floats  # a row of lower and a row of upper ones, which may be infinite
    inequalities: int
    equalities: int


class Solution(NamedTuple):
    u: Floats
    multipliers: Floats  # of the equalities, and then of the inequalities
    has_converged: bool


def slsqp(programme: NonlinearProgramme, start: Floats, iterations: int, ftol: float) -> Solution:
    solve = _by_routine if slsqp_routine() else _by_minimize
    return solve(programme, start, iterations, ftol)


def _by_minimize(
    programme: NonlinearProgramme, start: Floats, iterations: int, ftol: float
) -> Solution:
    from scipy.optimize import Bounds, minimize

    values_at, jacobian_at, bounds, inequalities, equalities = programme
    constraints = [
        {
            "type": kind,  # scipy's inequalities hold at 0 and above
            "fun": lambda u, rows=rows: -values_at(u)[rows],
            "jac": lambda u, rows=rows: -jacobian_at(u)[rows],
        }
        for kind, count, rows in (
            ("ineq", inequalities, slice(1, 1 + inequalities)),
            ("eq", equalities, slice(1 + inequalities, None)),
        )
        if count
    ]
    result = minimize(  # type: ignore[call-overload]
        lambda u: values_at(u)[0],
        start,
        jac=lambda u: jacobian_at(u)[0],
        method="SLSQP",
        bounds=Bounds(*bounds),
        constraints=constraints,
        options={"maxiter": iterations, "ftol": ftol},
    )
    return Solution(result.x, result.multipliers, bool(result.success))


def _by_routine(
    programme: NonlinearProgramme, start: Floats, iterations: int, ftol: float
) -> Solution:
    """The routine moves u in place, and returns whenever it needs something at that point."""
    values_at, jacobian_at, bounds, inequalities, equalities = programme
    routine = slsqp_routine()
    n, m = len(start), inequalities + equalities
    state: dict[str, float] = {
        **dict.fromkeys(["alpha", "f0", "gs", "h1", "h2", "h3", "h4", "t", "t0"], 0.0),
        **dict.fromkeys(["exact", "inconsistent", "reset", "iter", "line", "mode"], 0),
        **{"acc": ftol, "tol": 10 * ftol, "itermax": iterations, "n": n, "m": m, "meq": equalities},
    }
    lower, upper = np.where(np.isfinite(bounds), bounds, np.nan).copy(order="C")
    multipliers, indices = np.zeros(m + 2 * n + 2), np.zeros(m + 2 * n + 2, np.int32)
    workspace = np.zeros(11 * n * n + 3 * m * n + 9 * m + 38 * n + 28)  # at least what it needs

    # It takes the equalities first, and at least one row.
    rows = 1 + (np.arange(m) + inequalities) % max(m, 1)
    constraints, normals = np.zeros(max(m, 1)), np.zeros((max(m, 1), n), order="F")
    u = np.clip(start, *bounds)
    needs_values = needs_jacobian = True
    while needs_values or needs_jacobian:
        if needs_values:
            values = values_at(u)
            constraints[:m] = -values[rows]
        if needs_jacobian:
            jacobian = jacobian_at(u)
            gradient = jacobian[0].copy()
            normals[:m] = -jacobian.take(rows, 0)
        routine(
            state, values[0], gradient, normals, constraints, u, multipliers, lower, upper,
            workspace, indices,
        )  # fmt: skip
        needs_values = state["mode"] == NEEDS_VALUES
        needs_jacobian = state["mode"] == NEEDS_JACOBIAN
    return Solution(u, multipliers[:m], state["mode"] == CONVERGED)
