"""For each rule of de-sqp, something that is worse without it."""

from dataclasses import fields
from itertools import islice
from unittest import mock

import numpy as np
import pytest
from conftest import ROOT

from benchmarks.ablation import problem_kinds as kinds
from benchmarks.ablation.cases import CASES, Case
from coea_cli import minimize, problem
from coea_cli.algorithms.de_sqp.local_search import LocalSearch
from coea_cli.algorithms.de_sqp.population_run import ConstraintMode, evolve
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.algorithms.de_sqp.shade import Shade
from coea_cli.algorithms.de_sqp.trust_region import TrustRegion

SEARCHES = {"use_differential_evolution", "use_evolution_strategy", "use_hill_climbing"}


def stairs(rng):
    optimum = rng.uniform(-3, 3, (6, 1))
    return problem([(-5, 5)] * 6, vectorized=True, best_known=0)(
        lambda x: np.floor(2 * np.abs(x - optimum)).max(axis=0)
    )


def cells(rng):
    """Each cell of a lattice has a well, and the wells grow deeper towards one of them."""
    optimum = rng.uniform(-3, 3, (6, 1))

    def formula(x):
        cell = np.rint(2 * (x - optimum))
        return (np.abs(cell) + (2 * (x - optimum) - cell) ** 2).sum(axis=0)

    return problem([(-5, 5)] * 6, vectorized=True, best_known=0)(formula)


def pays(rule, seeds=1, case=None, without=()):
    """`without` has the rules that would stand in for this one, given a few more evaluations."""
    return pytest.param(rule, range(seeds), case or CASES[rule], set(without) - {rule}, id=rule)


ALONE = {*SEARCHES, "use_surrogates"}
PAYING = [
    pays("use_surrogates"),
    pays("keep_safety_margin", seeds=3),
    pays("use_logarithms", seeds=2),
    pays("learn_relevance", case=Case(kinds.chained_quadratic, 100)),
    pays("model_noise", seeds=3, case=Case(kinds.noisy, 70)),
    pays("avoid_undefined_points"),
    pays("restart_on_surrogates", seeds=2),
    pays("estimate_noise", seeds=2),
    pays("check_first_gradient", seeds=2),
    pays("fit_loose_bounds"),
    pays("relax_tight_bounds"),
    pays("fix_equalities_at_edge", seeds=3),
    pays("polish_best", without=["use_surrogates"]),
    pays("polish_in_smaller_boxes", without=["use_surrogates"]),
    pays("polish_on_bounds"),
    pays("search_on_active_set", without=["use_surrogates"]),
    pays("use_basin_hopping", seeds=2, case=Case(cells, 15_000), without=ALONE),
    pays("use_grid_moves", seeds=2, case=Case(kinds.coupled_integers, 3000), without=ALONE),
    pays("use_differential_evolution", without=["use_surrogates"]),
    pays("use_unconstrained_populations", without=["use_surrogates"]),
    pays("use_hill_climbing", case=Case(stairs, 10_000), without=ALONE),
    pays("use_evolution_strategy", case=Case(stairs, 8000), without=ALONE),
    pays(
        "use_augmented_lagrangian",
        case=Case(kinds.wavy_valley, 100_000),
        without=["use_differential_evolution", "use_surrogates", "search_on_active_set"],
    ),
]


@pytest.mark.parametrize(("rule", "seeds", "case", "others"), PAYING)
def test_a_rule_saves_evaluations(rule, seeds, case, others):
    def cost(*switched_off):
        runs = (case.run(seed, *switched_off) for seed in seeds)
        return sum(run.success_at or 2 * case.budget for run in runs)

    assert cost(*others) < 0.9 * cost(*others, rule)


def test_stop_hopeless_restarts_leaves_room_for_more_of_them():
    def one_well(_):
        """Its least value is 1, so no run ends early."""
        return problem([(-2, 2)] * 2, vectorized=True, best_known=0)(
            lambda x: np.cosh(x - 0.3).prod(axis=0)
        )

    def restarts(*switched_off):
        search = TrustRegion.search
        with mock.patch.object(TrustRegion, "search", autospec=True, side_effect=search) as spy:
            Case(one_well, 60).run(0, *switched_off)
        return spy.call_count

    assert restarts() > restarts("stop_hopeless_restarts")


def test_charge_sqp_overhead_leaves_more_of_a_large_budget_to_the_populations():
    def by_sqp(*switched_off):
        record = Case(kinds.distant_optima, 21_000).run(0, "use_surrogates", *switched_off)
        return record.diagnostics["sqp_evaluations"]

    assert by_sqp() < 0.8 * by_sqp("charge_sqp_overhead")


def one_population(task, mode, turns, **switches):
    def search(run):
        settings = Settings(**switches)
        run.evaluate([1, 1])
        for _ in islice(evolve(Shade(run, 20, settings), LocalSearch(run, settings), mode), turns):
            pass

    return minimize(task, search)


def test_search_from_leaders_finishes_what_a_young_population_has_begun():
    bowl = problem([(-5, 5)] * 2, vectorized=True)(lambda x: (x**2).sum(axis=0))
    arguments = bowl, ConstraintMode.FEASIBILITY_RULES, 3
    assert one_population(*arguments).best.f < 1e-12
    assert one_population(*arguments, search_from_leaders=False).best.f > 1e-9


def test_stop_hopeless_populations_ends_one_that_runs_into_a_pole():
    """f falls without end towards a corner, where the violation is flat."""
    pole = problem([(0, 5)] * 2, vectorized=True)(lambda x: (-1 / x.sum(axis=0), [1 - x.prod(0)]))
    arguments = pole, ConstraintMode.UNCONSTRAINED_FIRST, 60
    unchecked = one_population(*arguments, stop_hopeless_populations=False)
    assert one_population(*arguments).evaluations < unchecked.evaluations / 2


def test_every_rule_has_a_test_a_row_and_a_description():
    rules = {field.name for field in fields(Settings) if field.type is bool}
    paying = {each.id for each in PAYING}
    assert not [r for r in rules - paying if not any(n.startswith(f"test_{r}") for n in globals())]
    assert rules == CASES.keys()
    page = (ROOT / "docs/algorithms/de-sqp-specification.md").read_text()
    assert not [rule for rule in rules if f"`{rule}`" not in page]
