"""Readings of the papers that coea does not use, to be run beside those that it does.

Each swaps one operator of a built-in algorithm. The pages in docs/algorithms/ have the commands.
"""

from itertools import count
from typing import Any
from unittest.mock import patch

import numpy as np

from coea_cli import Run, algorithm
from coea_cli._helpers.array_types import Floats
from coea_cli.algorithms import aatm, ade, atm
from coea_cli.algorithms.aatm import shrink_box
from coea_cli.algorithms.ade import multi_parent_trials
from coea_cli.algorithms.hea_act import generation_loop as hea_act
from coea_cli.operators.evolution_strategy import breed_into
from coea_cli.operators.simplex_crossover import simplex_crossover


@algorithm(evaluations=240_000)
def uncapped(run: Run) -> None:
    """ATM with step sizes that may grow without limit."""

    def freely(stream: Any, x: Floats, steps: Floats, cap: Floats, *rest: Any) -> Any:
        return breed_into(stream, x, steps, np.full_like(cap, np.inf), *rest)

    with patch.object(atm, "breed_into", freely):
        atm.atm(run)


@algorithm(evaluations=120_000)
def bounding_box(run: Run) -> None:
    """AATM with mutation confined to the shrunk box."""
    lower = run.lower.copy()
    upper = run.upper.copy()

    def confine(
        width: Floats, alpha: Floats, beta: float, sigma: float, x: Floats, *rest: Any
    ) -> None:
        shrink_box(width, alpha, beta, sigma, x, *rest)
        centre = (x.min(axis=1) + x.max(axis=1)) / 2
        run.lower[:] = np.clip(centre - width / 2, lower, upper - width)
        run.upper[:] = run.lower + width

    with patch.object(aatm, "shrink_box", confine):
        aatm.aatm(run)


@algorithm(evaluations=120_000)
def frozen_box(run: Run) -> None:
    """AATM with a width, and so a cap, that stays as it is once it has reached alpha."""

    def freeze(width: Floats, alpha: Floats, *rest: Any) -> None:
        cap = rest[-1]
        done = width <= alpha
        kept = width[done], cap[done]
        shrink_box(width, alpha, *rest)
        width[done], cap[done] = kept

    with patch.object(aatm, "shrink_box", freeze):
        aatm.aatm(run)


@algorithm(evaluations=120_000)
def from_zero(run: Run) -> None:
    """AATM with generations counted from 0, so that the first one already shrinks the box."""
    t = count()

    def when_due(*arguments: Any) -> None:
        if next(t) % 20 == 0:
            shrink_box(*arguments)

    with patch.object(aatm, "shrink_box", when_due):
        aatm.aatm(run, T=1)


@algorithm(evaluations=200_000)
def clipped(run: Run, elite: int = 5) -> None:
    """HEA-ACT with simplex children clipped to the box, and not drawn again."""
    anywhere = np.full(run.dimension, -np.inf), np.full(run.dimension, np.inf)

    def once(*arguments: Any) -> None:
        unbounded: list[Any] = [*arguments[:-3], *anywhere, arguments[-1]]
        simplex_crossover(*unbounded)

    with patch.object(hea_act, "simplex_crossover", once):
        hea_act.hea_act(run, elite=elite)


@algorithm(evaluations=ade.published_budget)
def deferred(run: Run) -> None:
    """ADE with winners that become donors only in the next generation."""
    donors = np.empty(0)

    def from_last_generation(stream: Any, x: Floats, target: int, *rest: Any) -> None:
        nonlocal donors
        donors = donors if target else x.copy()
        multi_parent_trials(stream, donors, target, *rest)

    with patch.object(ade, "multi_parent_trials", from_last_generation):
        ade.ade(run)
