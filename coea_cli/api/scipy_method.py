"""de-sqp as a method of `scipy.optimize.minimize`."""

import inspect
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult, OptimizeWarning

from coea_cli._helpers.array_types import Floats
from coea_cli.api.scipy_constraints import formula_of
from coea_cli.errors import InputError
from coea_cli.problems.bounds import read_bounds
from coea_cli.problems.problem import problem
from coea_cli.problems.python_evaluation import PlainBatch
from coea_cli.running.exact_equalities import ExactEqualities
from coea_cli.running.in_memory_run import plan_in_memory
from coea_cli.running.progress_monitor import ProgressMonitor
from coea_cli.running.result_warnings import pairs_note, unboundedness_warning
from coea_cli.running.run_driver import RunDriver
from coea_cli.search.evaluator import RunOver

_NOT_NEEDED = {"hess", "hessp", "tol", "ftol", "eps", "disp", "iprint", "verbose"}
UNLIMITED = 10**9  # evaluations; the search ends when it stalls
SAME_POINT = 1e-4  # of a variable's size, or of its range if that is less
SAME_VALUE = 1e-9  # relative


def scipy_method(
    fun: Callable[..., float],
    x0: Floats,
    args: tuple[Any, ...] = (),
    *,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    jac: Any = None,
    maxfev: float | None = None,
    maxiter: float | None = None,
    seed: int | np.random.Generator | np.random.RandomState | None = 0,
    tolerance: float | None = None,
    patience: int | None = None,
    **others: Any,
) -> OptimizeResult:
    """Give this as `method=` to `scipy.optimize.minimize`, which then runs de-sqp.

    `args`, `bounds`, constraints as dicts or objects, and the callbacks of SLSQP and trust-constr
    work as in scipy. `x0` is clipped to the bounds. Where a constraint with `keep_feasible` is
    broken, neither the objective nor the other constraints are called. The keywords from `maxfev`
    on go in scipy's `options`:

    - `maxfev` is the budget, which may be infinite.
    - `maxiter` limits the iterations, which are the batches that improve the best point.
    - `seed` is a number, a numpy generator, or None for a fresh seed.
    - `patience` and `tolerance` are as for `solve`. Without a `tolerance`, the last 8 (n + 1)
      evaluations move `x` from the edge of the equalities' tolerance onto them, if that is at most
      a quarter of the budget.

    The result has `x`, `fun`, `jac`, `success`, `message`, `nfev`, `nit`, `maxcv` and coea's
    `record`. `jac` comes from your own `jac` if there is one. Otherwise it is the local search's
    last gradient, or NaN if that was taken elsewhere. `status` is one of these:

    - 0: `x` is feasible, and the search has stalled or a local search has converged there.
    - 1: `maxfev` or `maxiter` ended the search before that.
    - 2: no feasible point was found.
    - 3: the problem seems unbounded.
    - 99: the callback stopped the search.
    """
    if unknown := sorted(others.keys() - _NOT_NEEDED):
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning, 3)
    box, sets = read_bounds([(None, None)] * len(x0) if bounds is None else bounds, "fun", x0)
    if sets:
        raise InputError("bounds has a set. For a catalogue of values, use coea_cli.problem.")
    if len(box) == 1:
        box = np.repeat(box, len(x0), axis=0)
    for option, value, least in (("maxiter", maxiter, 1), ("patience", patience, 0)):
        if value is not None and value < least:
            raise InputError(f"options: {option} is {value}. Give {least} or more.")
    if len(box) != len(x0):
        raise InputError(
            f"bounds has {len(box)} pairs, and x0 has {len(x0)} values. Make them agree."
        )
    name = getattr(fun, "__name__", "fun")
    subject = problem(box, start=np.clip(x0, *box.T), name=name)(formula_of(fun, args, constraints))
    limits = {"evaluations": UNLIMITED if maxfev == math.inf else maxfev, "tolerance": tolerance}
    driver = plan_in_memory(subject, "de-sqp", _seed(seed), limits, {}).driver(PlainBatch(subject))
    monitor = ProgressMonitor(driver, patience)
    iterations = _Iterations(driver, callback, maxiter)
    polish = ExactEqualities(driver.evaluator) if tolerance is None else None
    driver.search()
    has_converged, gradient = _convergence(driver)
    if polish and not (iterations.ending and iterations.ending[0] == 99):
        polish.run()
    record = driver.record()
    best = record.best
    status, message = iterations.ending or (
        (0, f"Optimization terminated successfully: {monitor.ending}.")
        if monitor.has_stalled
        else (1, "The maximum number of evaluations was reached.")
    )
    if callable(jac) and best.f is not None:
        gradient = np.asarray(jac(np.array(best.x), *args), dtype=float).reshape(len(x0))
    if status == 1 and has_converged:
        status = 0
        message = f"The local search has converged at x. {message}"
    if not best.feasible and status != 99:
        status = 2
        message = "No feasible point was found. x is the least violating one."
    elif status != 99 and (warning := unboundedness_warning(subject, record)):
        status = 3
        message = warning
    excess = np.array([0, *best.g, *(abs(h) for h in best.h if h is not None)], dtype=float)
    return _result(
        x=np.array(best.x),
        fun=np.nan if best.f is None else best.f,
        jac=gradient,
        success=status == 0,
        status=status,
        message=f"{message} {pairs_note(record)}".rstrip(),
        nfev=record.evaluations,
        nit=iterations.count,
        maxcv=float(excess.max()),
        constr_violation=float(excess.max()),
        record=record,
    )


def _seed(seed: Any) -> Any:
    """None stands for a fresh one, and a generator is drawn from."""
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**31))
    return int(seed.randint(2**31)) if isinstance(seed, np.random.RandomState) else seed


def _convergence(driver: RunDriver) -> tuple[bool, Floats]:
    """Whether the best point is one at which a local search converged, and that search's last
    gradient of f, which is NaN if it was taken elsewhere."""
    best, optimum = driver.evaluator.best, driver.run.local_optimum
    unknown = np.full(driver.problem.dimension, np.nan)
    if optimum is None:
        return False, unknown
    ranges = driver.evaluator.space.upper - driver.evaluator.space.lower
    sizes = np.minimum(np.maximum(np.abs(best.x[0]), 1), ranges)
    if (np.abs(best.x[0] - optimum.point.x[0]) <= SAME_POINT * sizes).all():
        return True, optimum.gradient
    return math.isclose(best.f[0], optimum.point.f[0], rel_tol=SAME_VALUE), unknown


def _result(**fields: Any) -> OptimizeResult:
    result = OptimizeResult()
    result.update(fields)
    return result


class _Iterations:
    """Counts them, calls the callback after each, and ends the run when either says so."""

    def __init__(
        self, driver: RunDriver, callback: Callable[..., Any] | None, most: float | None
    ) -> None:
        self.count = 0
        self.ending: tuple[int, str] | None = None
        self._evaluator = driver.evaluator
        self._callback = callback
        self._most = most
        self._evaluator.observers.append(self._observe)

    def _observe(self, _: object) -> None:
        if self._evaluator.gains - 1 <= self.count:  # the start is no iteration
            return
        self.count = self._evaluator.gains - 1
        try:
            if self._callback and self._asks_to_stop(self._callback):
                self.ending = 99, "`callback` returned True."
        except StopIteration:
            self.ending = 99, "`callback` raised `StopIteration`."
        if not self.ending and self._most is not None and self.count >= self._most:
            self.ending = 1, "The maximum number of iterations was reached."
        if self.ending:
            raise RunOver

    def _asks_to_stop(self, callback: Callable[..., Any]) -> bool:
        """Call it in the form that its arguments show. Only trust-constr's can return True."""
        evaluator = self._evaluator
        best = evaluator.as_given(evaluator.best)
        x = best.x[0]
        violation = float(np.max([0, *best.g[0], *np.abs(best.h[0])]))
        state = _result(
            x=x.copy(),
            fun=best.f[0],
            nit=self.count,
            niter=self.count,
            nfev=evaluator.used,
            constr_violation=violation,
        )
        try:
            arguments = inspect.signature(callback).parameters
        except ValueError:  # such as a built-in function
            arguments = {}  # type: ignore[assignment]
        positional = [
            each
            for each in arguments.values()
            if each.default is each.empty and each.kind <= each.POSITIONAL_OR_KEYWORD
        ]
        if set(arguments) == {"intermediate_result"}:
            callback(intermediate_result=state)
        elif len(positional) == 2:
            return bool(callback(x, state))
        else:
            callback(x)
        return False
