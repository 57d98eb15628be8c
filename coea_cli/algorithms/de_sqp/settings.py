"""Every constant of de-sqp, and a switch for each of its rules.

docs/algorithms/de-sqp.md states the method in these terms. A length is a share of the box's width
unless its comment says otherwise, and n is the number of variables.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Settings:
    # The portfolio: which searches there are, and how they share the budget.
    use_differential_evolution: bool = True
    use_evolution_strategy: bool = True
    use_hill_climbing: bool = True
    charge_sqp_overhead: bool = True  # SLSQP's own arithmetic counts against its search's share

    de_weight: float = 0.55  # these three divide the evolutionary searches' share
    es_weight: float = 0.35
    hill_climbing_weight: float = 0.1
    es_half_weight_dimension: int = 60  # a large covariance is slow to learn and costly to keep
    half_share_budget_divisor: int = 20  # by this part of the budget they have half of their share
    half_share_evaluations: tuple[int, int] = (200, 800)  # but within these times n and n + 1
    significant_improvement: float = 1e-4  # relative; a smaller one counts as none

    # The search on surrogates, with which a run begins. Lengths are in its own coordinates.
    use_surrogates: bool = True
    restart_on_surrogates: bool = True  # otherwise a restart is from a random point
    stop_hopeless_restarts: bool = True

    surrogate_evaluations: tuple[int, int] = (30, 60)  # times n, at most; the second with a grid
    least_surrogate_evaluations: int = 4  # times n; with fewer it does not begin
    small_budget: int = 1000  # times n
    # Times are modelled: a step takes the first, and for each function the second and the third
    # times the products in a fit. A large budget allows its surrogates the larger of the first and
    # the second times that budget.
    step_milliseconds: tuple[float, float, float] = (4, 0.5, 3.5e-7)
    most_step_milliseconds: float = 20
    large_budget_milliseconds: tuple[float, float] = (250, 0.0015)
    start_box_radius: float = 5  # in sizes, around a user's start
    restart_candidates: int = 4
    least_restart_distance: float = 0.1
    hopeless_restart_gap: float = 10  # in predicted reductions
    hopeless_restart_violation: float = 0.01  # scaled
    same_basin_distance: float = 0.02
    inside_region: float = 0.9  # in radii; a shorter step ends at the surrogates' own optimum

    # Its trust region.
    keep_safety_margin: bool = True
    avoid_undefined_points: bool = True

    first_radius: float = 0.1
    largest_radius: float = 0.5
    final_radius: float = 1e-3  # a search converges only within it
    least_radius: float = 1e-7
    poor_ratio: float = 0.1  # of the actual to the predicted reduction
    good_ratio: float = 0.7
    radius_decay: float = 0.7  # after a successful step that was shorter
    radius_decay_if_undefined: float = 0.8
    least_reduction: float = 1e-11  # scaled, for a radius of 1
    most_poor_steps: int = 3  # in a row, times n + 1
    violation_weights: tuple[float, float] = (1.0, 100.0)  # the merit function's least and largest
    least_safety_margin: float = 1e-13  # scaled, for a radius of 1
    largest_safety_margin: float = 0.01  # scaled
    subproblem_iterations: int = 15
    subproblem_ftol: float = 1e-7
    share_to_bound: float = 0.9  # of the way to a bound on which the problem is undefined
    separated_points: int = 3  # times n + 1, on either side of the edge of an undefined region
    share_of_gap: float = 0.3  # between them, that a step may enter

    # Its models.
    use_logarithms: bool = True
    learn_relevance: bool = True  # of each variable and each monomial
    model_noise: bool = True

    noise_probe_radius: float = 0.05  # a failure within it leads to one tiny step
    noise_probe_step: float = 1e-6
    tiny_step: float = 1e-4
    noise_slope: float = 10  # so many times the steepest slope of a long step is noise
    logarithm_shift: float = 0.01  # so that a tiny lower bound does not stretch the scale
    spare_points: int = 5
    most_fitted_points: int = 70  # or 3 n
    least_spacing: float = 0.02  # between fitted points, as a share of their distance
    modelled_distance: float = 4  # in radii; an inequality that is further away is left out
    most_modelled_inequalities: int = 18
    decisive_log_likelihood: float = 40  # a model that is behind by so much is dropped
    first_length_scale: float = 0.5
    least_freedom: float = 0.01  # so that no part of the variance vanishes for good
    largest_variance_change: float = 10  # in one fit
    relevance_prior: float = 0.2
    monomial_prior: float = 1.0

    # Boxes for bounds that are open or far too wide. A variable's size is max(|x|, 1).
    fit_loose_bounds: bool = True

    loose_range: float = 1e4  # in sizes; beyond it, steps follow the size and not the range
    open_range: float = 1e9  # in sizes; such a range stands for no bound at all
    box_radius: float = 10.0  # in sizes, of a box around a point
    box_refit_factor: float = 30  # SQP gets a new box once a width is off by this factor
    first_box_chance: float = 1 / 3  # that a fresh search uses the first box
    home_box_chance: float = 1 / 2  # that another box lies around the start, not the best point
    least_random_radius: float = 2  # in sizes; its logarithm has a Pareto tail

    # Basin hopping.
    use_basin_hopping: bool = True  # otherwise every local search starts from a random point
    use_grid_moves: bool = True

    pool_size: int = 12  # local optima
    pool_growth_evaluations: int = 300  # times n, for each place in the pool
    # The chance of a random start is the larger of the first over the pool's size, and the second
    # plus the third times the share of the budget that is left.
    random_start_chances: tuple[float, float, float] = (0.9, 0.1, 0.4)
    moved_variables_geometric: float = 0.6  # a hop moves 1 plus a geometric number of variables
    grid_move_chance: float = 0.65
    grid_move_geometric: float = 0.6  # of the steps, as the order of choices may mean nothing
    resampling_chance: float = 0.4  # the other hops shake all the variables
    shake_exponents: tuple[float, float] = (-2.0, -1.0)  # of ten, for a shake's radius

    # The populations, and their restarts.
    use_unconstrained_populations: bool = True
    use_augmented_lagrangian: bool = True  # in a strategy around the best point
    search_from_leaders: bool = True  # give a population's best member local searches
    stop_hopeless_populations: bool = True

    de_size: tuple[int, int, int] = (10, 4, 100)  # min(the first + n times the second, the third)
    es_size: tuple[int, int, int] = (8, 2, 3)  # the first plus the second times floor(third ln n)
    largest_population: int = 500
    de_least_generations: int = 200  # a population doubles while the budget allows so many
    es_least_generations: int = 500
    shade_memory_cells: int = 6
    shade_first_means: tuple[float, float] = (0.5, 0.8)  # of F and CR
    shade_elite_share: float = 0.2
    es_offspring_per_parent: int = 3
    es_global_sigma: float = 0.3
    es_local_sigma_exponents: tuple[float, float] = (-4, -1)  # of ten
    lagrangian_penalty: float = 0.3  # in standard deviations of the Lagrangian and the constraint
    multiplier_rate: float = 0.3  # the share of the method of multipliers' step in a generation
    generations_per_turn: int = 8
    level_decay: float = 0.97  # per generation
    converged_spread: float = 1e-3  # the members' median distance from the leader
    least_population_improvement: float = 1e-15  # relative
    # A population has stagnated after so many generations without that, plus n times the third.
    stagnation_generations: int = 60
    converged_stagnation_generations: int = 20
    lagrangian_stagnation_generations: int = 300
    stagnation_generations_per_variable: int = 5
    leader_search_share: float = 0.1  # of a population's evaluations
    leader_search_delay: float = 10.0  # times n, in evaluations of that share
    hopeless_population_gap: float = 100  # to the run's best, in gaps from leader to median

    # Hill climbing.
    climbing_batch: int = 12  # points
    climbing_batches_per_turn: int = 20
    climbing_decades: float = 2.5  # a move is between the width and so many powers of ten less
    climbing_stop_chance: float = 0.5  # after each variable that is moved
    climbing_neighbour_chance: float = 0.6  # that the next variable to move is the adjacent one

    # The local search: calls of SLSQP, each with fresh scales.
    polish_best: bool = True
    polish_on_bounds: bool = True
    polish_in_smaller_boxes: bool = True

    long_step: float = 1.0  # the first step from a random point
    medium_step: float = 0.1  # from a good one
    short_step: float = 0.02  # from one whose neighbourhood must not be left
    polishing_steps: tuple[float, ...] = (1e-4, 1e-7, 1e-10)
    least_step_in_box: float = 0.01  # for a shorter one the box shrinks, and the differences too
    # Per call. The first are few, since scales that were taken far away are soon out of date.
    iterations: tuple[int, ...] = (15, 40, 100, 100, 100)
    finishing_iterations: int = 3
    most_calls: int = 100  # with those that only refit the box

    # The search along the best point's active constraints.
    search_on_active_set: bool = True

    active_set_delay: int = 100  # times n, in evaluations before the first such search
    active_set_iterations: int = 1000  # a new call would have to learn the curvature anew
    active_set_rejected_points: int = 300
    # It then waits for these times its cost: after a significant improvement, and after none.
    active_set_pauses: tuple[float, float] = (1, 20)
    least_multiplier: float = 1e-3  # of a constraint that is held, if all gradients have length 1

    # One call of SLSQP. Its values are scaled, so that each gradient has length 1.
    fix_equalities_at_edge: bool = True
    relax_tight_bounds: bool = True

    margin: float = 1e-11  # SLSQP ends a hair outside its constraints, so they are moved in
    polishing_margin: float = 1e-15
    margin_over_ftol: int = 100
    tolerance_over_margin: int = 1000  # at least, for an equality
    noise_margin: int = 2  # in standard deviations of the noise
    noise_margin_share: float = 0.9  # of an equality's tolerance, at most
    almost_feasible: float = 1e-4
    near_feasible_factor: int = 100  # within this times that, a point counts as near
    least_f_change: float = 1e-9
    undefined_value: float = 1e3  # makes the line search back away
    line_search_points: int = 8  # only a search that is ahead of its rival may try more
    rejected_points: int = 50  # so many in all mean that the problem is not smooth here
    rejected_points_ahead: int = 200
    many_equalities: int = 200_000  # n squared times their number; pairs then cost ten times more
    equality_rank_tolerance: float = 1e-7
    active_tolerance: float = 1e-9  # of a constraint or a bound
    tight_bound_tolerance: float = 1e-7
    bound_relaxation: int = 4  # in margins
    distant_bound: float = 1e6  # it would only spoil SLSQP's rounding
    iteration_overhead: int = 15  # these two are the cost model of `SqpCall.overhead`
    operations_per_evaluation: int = 8000

    # Beside a region in which the simulation is skipped.
    escape_jacobians: int = 6  # for a start that lies in it
    restoration_steps: int = 4  # with one Jacobian
    first_overshoot: float = 0.1  # of a constraint's excess; it doubles with each step

    # Designs that were known before the run.
    most_known_designs: int = 1000  # of more, a sample that favours the better ones is clustered
    most_known_starts: int = 20
    known_distance_factor: float = 1.0  # times the mean distance to the nearest better design

    # Noise estimation.
    estimate_noise: bool = True
    check_first_gradient: bool = True

    gradient_check_step: float = 1e-4
    gradient_check_tolerance: float = 0.02  # of the gradient's length
    noise_spacings: tuple[float, ...] = (1e-6, 1e-4, 3e-3)  # the next is tried while values repeat
    noise_offset: float = 1e-3  # an optimum often lies on a kink, which is not noise
    least_changing_values: int = 5  # of the seven differences along the line
    curvature_span: float = 0.03
    jump_share: float = 3e-3  # more noise than this share of a function's size is a discontinuity
    noisy_step: float = 1e-6  # a function that needs a longer difference step is noisy
    coarsest_step: float = 0.03
    exact_step_divisor: int = 30  # one that would allow this part of the usual step is very exact
    step_change_factor: int = 10  # a larger change of the step makes a search worth repeating
    near_bound: float = 0.4  # from the centre; beyond it, a probe leads inwards
