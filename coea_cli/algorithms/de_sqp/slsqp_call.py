"""One call of scipy's SLSQP on a scaled problem, and a model of what its arithmetic costs."""

import warnings
from math import inf, isfinite

from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms.de_sqp.scaled_problem import ScaledProblem
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.algorithms.de_sqp.slsqp_driver import NonlinearProgramme, slsqp
from coea_cli.algorithms.de_sqp.sqp_termination import GiveUp, NeedsRescaling, Termination


class SqpCall:
    """After `solve`, it tells the `best` point that was evaluated, the last `iterate`, and whether
    another call from there `is_worth_repeating`."""

    def __init__(self, problem: ScaledProblem, settings: Settings) -> None:
        self.best = self.iterate = problem.start
        self.is_worth_repeating = False
        self.needs_new_box = False
        self.has_converged = False  # by SLSQP's test, or as it makes no more progress
        self._problem = problem
        self._settings = settings
        self._iterations = 0
        self._termination = Termination(problem.options.f_to_beat, settings)
        # The latest point, since SLSQP asks for f, the constraints and their gradients one by one.
        self._u_bytes = problem.first_u.tobytes()
        self._point = problem.start
        self._values = problem.values(problem.start)
        self._jacobian: Floats | None = problem.jacobian(problem.start)

    @property
    def overhead(self) -> float:
        """The time of SLSQP's own arithmetic, in evaluations of a cheap formula.

        Without it, SQP would take nearly all of the time on a large cheap problem for a small share
        of the evaluations. It is a model and not a measurement, since a run must not depend on the
        clock. Its unit is some ten microseconds.

        An iteration has a fixed part, for the calls from Python, and solves a quadratic
        programme. With n variables, e equalities and m inequalities, eliminating the equalities
        takes some e n^2 operations, and the least-squares problem that is left some n m^2. Both
        bounds of each variable that is not eliminated count among the m. The set-up counts as one
        more iteration.
        """
        n = len(self._problem.free)
        e = self._problem.fixed_equalities
        m = len(self._problem.rows) - e + 2 * (n - e)
        arithmetic = n * (m**2 + n * e) / self._settings.operations_per_evaluation
        return (1 + self._iterations) * (self._settings.iteration_overhead + arithmetic)

    def solve(self, iterations: int) -> None:
        if not self._problem.first_jacobian.any():
            self.has_converged = True
            return
        try:
            self._slsqp(iterations)
        except GiveUp:
            return
        except NeedsRescaling:
            pass
        was_cut_short = self.needs_new_box or self._iterations >= iterations - 1
        self.is_worth_repeating = was_cut_short or self._has_made_progress()
        self.has_converged |= not self.is_worth_repeating

    def _has_made_progress(self) -> bool:
        problem, settings = self._problem, self._settings
        values = problem.values(self.iterate)
        violation = problem.violation(values)
        first_violation = problem.violation(problem.values(problem.start))
        if violation > settings.almost_feasible:
            return violation < first_violation / 2
        has_moved = abs(values[0]) > max(settings.least_f_change, problem.f_noise)
        return bool(has_moved or (not self.best.feasible[0] and violation < first_violation))

    def _slsqp(self, iterations: int) -> None:
        problem = self._problem
        equalities = problem.fixed_equalities
        inequalities = len(problem.rows) - 1 - equalities
        programme = NonlinearProgramme(
            self._values_at, self._jacobian_at, problem.bounds(), inequalities, equalities
        )
        ftol = problem.margin / self._settings.margin_over_ftol
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            self.has_converged = slsqp(programme, problem.first_u, iterations, ftol).has_converged

    def _values_at(self, u: Floats) -> Floats:
        if (u_bytes := u.tobytes()) != self._u_bytes:
            if not isfinite(u.dot(u)):
                raise GiveUp
            self._termination.before_point(self.iterate.f[0])
            self._u_bytes = u_bytes
            self._point, self._values = self._problem.evaluate(u)
            self._jacobian = None
            if self._point.rank_key < self.best.rank_key:
                self.best = self._point
        return self._values

    def _jacobian_at(self, u: Floats) -> Floats:
        """SLSQP asks for it at each point that it accepts, so this is where an iteration ends."""
        self._values_at(u)
        if self._jacobian is None:
            point = self._point
            if point.f[0] == inf:
                raise GiveUp
            self.iterate = point
            self._termination.after_iteration()
            self.needs_new_box = self._problem.needs_new_box(point)
            if self.needs_new_box:
                raise NeedsRescaling
            self._jacobian = self._problem.jacobian(point)
            self._iterations += 1
        return self._jacobian
