"""Each solver on a black box. All begin at its start, and the libraries' work in the unit box."""

import contextlib
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest import mock

import numpy as np
from scipy.optimize import NonlinearConstraint, minimize
from scipy.stats import qmc

import coea_cli
from benchmarks.few_evaluations.black_box import TOLERANCE, BlackBox, Finished
from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms.de_sqp import solver
from coea_cli.algorithms.de_sqp.settings import Settings

UNDEFINED = 1e20  # what a library gets in place of a value that is not finite
FIRST_RADIUS = 0.2
NOISY_DIFFERENCE_STEP = 0.03  # the square root of the noise, which SLSQP is spared finding out
EGOBOX_BUDGET = 10  # times n; it takes up to seconds for a point


def de_sqp(box: BlackBox) -> None:
    """As a user's function, at the defaults."""

    def formula(columns: Floats) -> tuple[Floats, Floats, Floats]:
        values = np.array([box(x) for x in columns.T]).T
        return values[0], values[1 : 1 + box.inequalities], values[1 + box.inequalities :]

    bounds = np.column_stack([box.problem.lower, box.problem.upper]).tolist()
    problem = coea_cli.problem(bounds, vectorized=True, start=box.start.tolist())(formula)
    coea_cli.minimize(problem, "de-sqp", seed=box.seed, evaluations=box.budget)


def de_sqp_without_surrogates(box: BlackBox) -> None:
    with mock.patch.object(solver, "SETTINGS", Settings(use_surrogates=False)):
        de_sqp(box)


def _in_unit_box(box: BlackBox, u: Floats) -> Floats:
    lower, upper = box.problem.lower, box.problem.upper
    values = box(lower + u * (upper - lower))
    return np.where(np.isfinite(values), values, UNDEFINED)


def _unit(box: BlackBox, x: Floats) -> Floats:
    return np.asarray((x - box.problem.lower) / (box.problem.upper - box.problem.lower))


def _scipy(box: BlackBox, method: Any, start: Floats, **options: Any) -> None:
    at = partial(_in_unit_box, box)
    split = 1 + box.inequalities
    constraints = []
    if box.inequalities:
        constraints.append(NonlinearConstraint(lambda u: at(u)[1:split], -np.inf, 0))
    if box.equalities:
        constraints.append(NonlinearConstraint(lambda u: at(u)[split:], 0, 0))
    minimize(  # type: ignore[call-overload]
        lambda u: at(u)[0],
        _unit(box, start),
        method=method,
        bounds=[(0, 1)] * len(start),
        constraints=constraints,
        options=options,
    )


def cobyqa(box: BlackBox) -> None:
    radii = {"initial_tr_radius": FIRST_RADIUS, "final_tr_radius": 1e-8}
    _scipy(box, "COBYQA", box.start, maxfev=box.budget, **radii)


def cobyla(box: BlackBox) -> None:
    _scipy(box, "COBYLA", box.start, maxiter=box.budget, rhobeg=FIRST_RADIUS, tol=1e-8)


def restarted_slsqp(box: BlackBox) -> None:
    step = {"eps": NOISY_DIFFERENCE_STEP} if box.is_noisy else {}
    start = box.start
    while True:
        _scipy(box, "SLSQP", start, ftol=1e-9, **step)
        start = box.random_point()


def egobox(box: BlackBox) -> None:
    """From the start and a Latin hypercube of n points. Its inner searches get fewer restarts than
    by default, with which it would take hours."""
    from egobox import CstrSpec, Egor, GpConfig, InfillOptimizer

    n = len(box.start)
    design = np.vstack([_unit(box, box.start), qmc.LatinHypercube(n, rng=box.rng).random(n)])

    def formula(rows: Floats) -> Floats:
        return np.array([_in_unit_box(box, u) for u in rows])

    limits = [CstrSpec.leq(0.0, tol=1e-8)] * box.inequalities
    limits += [CstrSpec.eq(0.0, tol=TOLERANCE)] * box.equalities
    optimiser = Egor(
        [[0.0, 1.0]] * n,
        cstr_specs=limits,
        x_doe=design,
        y_doe=formula(design),
        infill_optimizer=InfillOptimizer.SLSQP,
        infill_n_start=5,
        gp_config=GpConfig(theta_n_start=2),
    )
    optimiser.minimize(
        formula, max_iters=EGOBOX_BUDGET * n - len(design), seed=box.seed, stop_on_error=True
    )


SOLVERS: dict[str, Callable[[BlackBox], None]] = {
    "de-sqp": de_sqp,
    "de-sqp without surrogates": de_sqp_without_surrogates,
    "COBYQA": cobyqa,
    "COBYLA": cobyla,
    "restarted SLSQP": restarted_slsqp,
    "egobox": egobox,
}


def solve(name: str, box: BlackBox) -> None:
    with contextlib.suppress(Finished), warnings.catch_warnings(action="ignore"):
        SOLVERS[name](box)
