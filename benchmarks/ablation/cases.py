"""For each rule, the kind of problem that it is for, and a budget."""

from collections.abc import Callable
from typing import NamedTuple
from unittest import mock

import numpy as np

from benchmarks.ablation import problem_kinds as kinds
from coea_cli import minimize
from coea_cli.algorithms.de_sqp import solver
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.problems import PROBLEMS
from coea_cli.problems.problem import Problem
from coea_cli.records.record import Record


class Case(NamedTuple):
    kind: Callable[[np.random.Generator], Problem]
    budget: int

    def run(self, seed: int, *switched_off: str) -> Record:
        """On the seed's own instance, until it is solved."""
        problem = self.kind(np.random.default_rng(seed))
        switches: dict[str, bool] = dict.fromkeys(switched_off, False)
        with mock.patch.object(solver, "SETTINGS", Settings(**switches)):  # type: ignore[arg-type]
            return minimize(
                problem, seed=seed, evaluations=self.budget, tolerance=1e-4, stop_at_target=True
            )


def g02(_: np.random.Generator) -> Problem:
    return PROBLEMS["g02"]


CASES = {
    "use_surrogates": Case(kinds.sparse_quadratic, 300),
    "keep_safety_margin": Case(kinds.sparse_quadratic, 300),
    "use_logarithms": Case(kinds.product_of_powers, 200),
    "learn_relevance": Case(kinds.chained_quadratic, 300),
    "model_noise": Case(kinds.noisy, 150),
    "avoid_undefined_points": Case(kinds.undefined_beyond_optimum, 90),
    "restart_on_surrogates": Case(kinds.concave, 200),
    "stop_hopeless_restarts": Case(kinds.wells, 200),
    "estimate_noise": Case(kinds.few_digits, 8000),
    "check_first_gradient": Case(kinds.few_digits, 8000),
    "fit_loose_bounds": Case(kinds.wide_bounds, 3000),
    "relax_tight_bounds": Case(kinds.constraint_met_only_on_bounds, 5000),
    "fix_equalities_at_edge": Case(kinds.many_equalities, 3000),
    "polish_best": Case(kinds.ten_digits, 11_000),
    "polish_in_smaller_boxes": Case(kinds.ten_digits, 11_000),
    "polish_on_bounds": Case(kinds.feasible_only_on_a_face, 5000),
    "search_on_active_set": Case(kinds.wavy_valley_rotated, 60_000),
    "use_basin_hopping": Case(kinds.many_optima_rotated, 10_000),
    "use_grid_moves": Case(kinds.coupled_integers, 6500),
    "charge_sqp_overhead": Case(kinds.rippled_equality, 50_000),
    "use_differential_evolution": Case(kinds.rippled_equality, 50_000),
    "use_unconstrained_populations": Case(kinds.misleading_constraint, 20_000),
    "stop_hopeless_populations": Case(g02, 500_000),
    "search_from_leaders": Case(kinds.distant_optima, 40_000),
    "use_hill_climbing": Case(kinds.distant_optima, 40_000),
    "use_evolution_strategy": Case(kinds.wavy_valley, 100_000),
    "use_augmented_lagrangian": Case(kinds.wavy_valley, 100_000),
}
