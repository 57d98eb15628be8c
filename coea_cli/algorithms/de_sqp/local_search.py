"""A local search: calls of SLSQP, each with fresh scales, until one brings no more."""

from dataclasses import replace
from math import inf

from coea_cli.algorithms.de_sqp.active_set_problem import ActiveSetProblem
from coea_cli.algorithms.de_sqp.noise_estimation import (
    NoiseEstimate,
    check_gradient,
    estimate_noise,
)
from coea_cli.algorithms.de_sqp.portfolio import has_small_budget, improves
from coea_cli.algorithms.de_sqp.scaled_problem import ScaledProblem, SqpOptions
from coea_cli.algorithms.de_sqp.search_boxes import SearchBoxes
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.algorithms.de_sqp.skipped_simulation_region import (
    SkippedRegion,
    are_skipped,
    without_stand_ins,
)
from coea_cli.algorithms.de_sqp.slsqp_call import SqpCall
from coea_cli.operators.finite_differences import free_variables, off_bounds
from coea_cli.search.population import Population
from coea_cli.search.run import LocalOptimum, Run


class LocalSearch:
    """It keeps what it has learned about the problem's noise from one search to the next."""

    def __init__(self, run: Run, settings: Settings) -> None:
        self.run = run
        self.settings = settings
        self.boxes = SearchBoxes(run, settings)
        self._noise = NoiseEstimate()
        self._free = free_variables(run)
        self._must_check_gradient = settings.check_first_gradient
        self._overhead = 0.0
        self._is_charged = settings.charge_sqp_overhead and not has_small_budget(run, settings)
        self._last_polished = (inf, inf)
        self._next_active_set_at: float = settings.active_set_delay * run.dimension
        self._last_active_set_start = (inf, inf)

    def total_cost(self) -> float:
        """The run's evaluations so far, plus SLSQP's own arithmetic counted in evaluations."""
        return self.run.budget - self.run.remaining + self._overhead * self._is_charged

    def search(
        self, start: Population, initial_step: float, rival: Population | None = None
    ) -> Population:
        """The best point of a search from `start`, whose first step is about that share of the box.

        It is more patient with its line searches while it is ahead of `rival`.
        """
        if start.f[0] == inf or not self._free.size:
            return start
        if self.is_skipped(start):
            box = self.boxes.around(start.x[0])
            start = SkippedRegion(box, self._free, self.settings).escape(start)
            if start.f[0] == inf or self.is_skipped(start):
                return start
        f_to_beat = rival.f[0] if rival and rival.feasible[0] else inf
        return self._repeat_sqp(start, SqpOptions(initial_step, f_to_beat))

    def polish(self) -> None:
        """Go on from a new best point of the run, as finely as the problem's noise allows."""
        settings = self.settings
        if not (settings.polish_best and self._free.size):
            return
        run, start, step = self.run, self.run.best, settings.medium_step
        if start.rank_key == self._last_polished or self.is_skipped(start):
            return

        if settings.polish_on_bounds and self._is_wedged_on_bounds(start):
            self._repeat_sqp(start, SqpOptions(step, keeps_active_bounds=True))
        problem = self._scaled(run.best, SqpOptions(step, has_fine_margin=True))
        self._call_sqp(problem, settings.finishing_iterations)
        if self._update_noise(run.best) or self._noise.is_noisy or problem.fixed_equalities:
            self._repeat_sqp(run.best, SqpOptions(step, is_thorough=True))
        if settings.polish_in_smaller_boxes and not self._noise.is_noisy:
            self._polish_in_smaller_boxes()

        self._last_polished = run.best.rank_key

    def search_on_active_set(self) -> None:
        """When it is due, one long call from the run's best point along its active constraints."""
        run, settings, cost_before = self.run, self.settings, self.total_cost()
        if not settings.search_on_active_set or cost_before < self._next_active_set_at:
            return
        start = run.best
        is_new = start.rank_key != self._last_active_set_start
        if not (is_new and start.feasible[0] and self._free.size):
            return
        self._last_active_set_start = start.rank_key

        # Fine waves pass for noise, and a step that suits noise is too coarse to follow them.
        exact = NoiseEstimate()
        options = SqpOptions(settings.medium_step)
        along = ActiveSetProblem(run, self.boxes, start, exact, options, settings)
        along.hold_active_constraints()
        patient = replace(settings, rejected_points=settings.active_set_rejected_points)
        call = SqpCall(along, patient)
        call.solve(settings.active_set_iterations)
        self._overhead += call.overhead
        if call.iterate is not start:  # it may lie a little to either side of the constraints
            back = ScaledProblem(run, self.boxes, call.iterate, exact, options, settings)
            self._call_sqp(back, settings.iterations[0])

        pause = settings.active_set_pauses[not self._improves(run.best, start)]
        self._next_active_set_at = self.total_cost() + pause * (self.total_cost() - cost_before)

    def is_skipped(self, point: Population) -> bool:
        return bool(self.run.skip_constraints.size and are_skipped(self.run, point)[0])

    def _is_wedged_on_bounds(self, point: Population) -> bool:
        """Constraints that meet exactly on a face of the box may leave no room beside it."""
        return (point.g == 0).sum() > 1 and 0 < len(off_bounds(self.run, point)) < len(self._free)

    def _polish_in_smaller_boxes(self) -> None:
        for step in self.settings.polishing_steps:
            coarse = self.run.best
            fine = self._repeat_sqp(coarse, SqpOptions(step))
            if not (self._improves(fine, coarse) or self._noise.is_very_exact):
                return

    def _repeat_sqp(self, start: Population, options: SqpOptions) -> Population:
        """Call SLSQP again from where it ended, while that is of use. Returns the best point."""
        settings = self.settings
        best = start
        full_calls = 0
        for _ in range(settings.most_calls):
            if options.keeps_active_bounds and not off_bounds(self.run, start).size:
                return best
            problem = self._scaled(start, options)
            if self._has_found_noise(problem):
                continue
            call = self._call_sqp(problem, settings.iterations[full_calls])
            best = best.join(call.best).best()
            start = call.iterate
            full_calls += not call.needs_new_box
            if not call.is_worth_repeating or full_calls == len(settings.iterations):
                break
        return best

    def _has_found_noise(self, problem: ScaledProblem) -> bool:
        """Check the run's first Jacobian. True if it needs another difference step."""
        if not self._must_check_gradient:
            return False
        self._must_check_gradient = False
        is_sound = check_gradient(
            without_stand_ins(problem.box),
            problem.start,
            problem.free,
            problem.first_jacobian,
            self.settings,
        )
        return not is_sound and self._update_noise(problem.start)

    def _update_noise(self, point: Population) -> bool:
        """Estimate the noise at the point. Returns whether the difference step changes by much."""
        if not self.settings.estimate_noise:
            return False
        step_before, factor = self._noise.step, self.settings.step_change_factor
        box = without_stand_ins(self.boxes.around(point.x[0]))
        self._noise = estimate_noise(box, point, self._free, self.settings)
        return not 1 / factor < self._noise.step / step_before < factor

    def _scaled(self, start: Population, options: SqpOptions) -> ScaledProblem:
        return ScaledProblem(self.run, self.boxes, start, self._noise, options, self.settings)

    def _call_sqp(self, problem: ScaledProblem, iterations: int) -> SqpCall:
        call = SqpCall(problem, self.settings)
        call.solve(iterations)
        self._overhead += call.overhead
        if call.has_converged and problem.is_near_feasible(call.iterate):
            self._report_optimum(problem, call.best)
        return call

    def _report_optimum(self, problem: ScaledProblem, point: Population) -> None:
        """Unless the call was confined to a tiny box or to a face."""
        options, earlier = problem.options, self.run.local_optimum
        if options.initial_step < self.settings.least_step_in_box or options.keeps_active_bounds:
            return
        if earlier is None or point.rank_key <= earlier.point.rank_key:
            self.run.local_optimum = LocalOptimum(point, problem.latest_gradient)

    def _improves(self, new: Population, old: Population) -> bool:
        return improves(new.rank_key, old.rank_key, self.settings.significant_improvement)
