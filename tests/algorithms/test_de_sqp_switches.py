"""Each rule of de-sqp is reached by some run, and its switch turns it off."""

from dataclasses import fields, replace
from unittest import mock

import numpy as np
import pytest
from conftest import ROOT

from coea_cli import minimize, problem
from coea_cli.algorithms.de_sqp import solver
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.search.evaluator import RunOver


def rastrigin(x):
    return (x**2 - 10 * np.cos(2 * np.pi * x)).sum(axis=0)


def on_a_sphere(x):
    return rastrigin(x), [], [(x**2).sum(axis=0) - 7]


def knots(x):
    return ((x.T - np.linspace(0.1, 0.9, len(x))) ** 2).sum(axis=1)


def rounded(x):
    return np.float32(100 + x.sum(axis=0)), [np.float32((1 / x).sum(axis=0)) - 2]


def wedge(x):
    ball = (x[2:] ** 2).sum(axis=0) - 1
    return x[2:].sum(axis=0) - x[0], [2 * x[0] - x[1], 2 * x[1] - x[0], ball]


def on_a_face(x):
    return ((x - 0.3) ** 2).sum(axis=0), [x[0] + x[1]]


def many_equalities(x):
    return knots(x), [], x[:40] ** 2 - x[40:]


def model(formula, bounds, **options):
    return problem(bounds, vectorized=True, **options)(formula)


# A problem, a budget, and the rules that its runs reach.
CASES = [
    (
        model(rastrigin, [(-5, 4)] * 3),
        4000,
        "use_differential_evolution use_evolution_strategy use_hill_climbing use_basin_hopping "
        "reward_improvement charge_sqp_overhead use_coordinate_jumps use_strategy_near_best "
        "search_from_leaders stop_hopeless_populations stop_hopeless_sqp polish_best "
        "polish_in_smaller_boxes estimate_noise check_first_gradient",
    ),
    (
        model(rastrigin, [(-5, 4)] * 3),
        25_000,
        "reward_longer_at_first shake_at_finest_scale use_unconstrained_populations "
        "stop_in_smooth_basin",
    ),
    (model(knots, [(0, 1)]), 20_000, "use_classic_de"),
    (model(on_a_sphere, [(-5, 4)] * 3), 4000, "use_block_moves use_epsilon_level"),
    (model(rastrigin, [(-5, 4)] * 3, steps=[0.1, 0, 0]), 500, "use_grid_moves pause_polishing"),
    (model(rastrigin, [(-1e8, 1e8)] * 2), 500, "fit_loose_bounds"),
    (model(knots, [(0, 1)] * 8), 500, "keep_variables_ordered"),
    (
        model(rounded, [(0.5, 20)] * 3),
        4000,
        "restore_feasibility search_on_active_set use_augmented_lagrangian",
    ),
    (model(wedge, [(0, 1)] * 2 + [(-1, 1)] * 2, start=[0] * 4), 500, "polish_on_bounds"),
    (model(on_a_face, [(0, 1)] * 3), 500, "relax_tight_bounds"),
    (model(many_equalities, [(-1, 2)] * 80), 500, "fix_equalities_at_edge"),
]


def batches(task, evaluations, seed, expected=None, **switches):
    """The batches that a run evaluates, up to the first that is not as expected."""
    seen = []

    def watched(x):
        seen.append(x.tobytes())
        if expected and [seen[-1]] != expected[len(seen) - 1 : len(seen)]:
            raise RunOver
        return task.formula(x)

    with mock.patch.object(solver, "SETTINGS", Settings(**switches)):
        minimize(replace(task, formula=watched), "de-sqp", evaluations=evaluations, seed=seed)
    return seen


@pytest.mark.parametrize(("task", "evaluations", "switches"), CASES, ids=range(len(CASES)))
def test_each_switch_changes_a_run(task, evaluations, switches):
    """Not every run reaches a rule, so each gets up to five seeds."""
    idle = switches.split()
    for seed in range(5):
        usual = batches(task, evaluations, seed) if idle else None
        idle = [s for s in idle if batches(task, evaluations, seed, usual, **{s: False}) == usual]
    assert not idle


def test_a_run_repeats_while_no_switch_is_touched():
    task = CASES[0][0]
    usual = batches(task, 500, seed=0)
    assert batches(task, 500, 0, usual) == usual


def test_every_switch_is_tested_and_specified():
    switches = {field.name for field in fields(Settings) if field.type is bool}
    assert switches == {switch for *_, names in CASES for switch in names.split()}
    page = (ROOT / "docs/algorithms/de-sqp-specification.md").read_text()
    assert not [switch for switch in switches if f"`{switch}`" not in page]
