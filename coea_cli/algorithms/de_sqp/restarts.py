"""Which populations the solver starts, one after another, and how large they are."""

from collections.abc import Iterator
from itertools import cycle
from math import log

from coea_cli.algorithms.de_sqp.evolution_strategies import (
    EvolutionStrategy,
    LagrangianStrategy,
)
from coea_cli.algorithms.de_sqp.local_search import LocalSearch
from coea_cli.algorithms.de_sqp.population_run import ConstraintMode, evolve
from coea_cli.algorithms.de_sqp.shade import Shade


def restarted_de(local: LocalSearch) -> Iterator[None]:
    """Ever larger populations of SHADE, each followed by small ones, as in BIPOP."""
    boxes, settings = local.boxes, local.settings

    def shade(size: int, mode: ConstraintMode = ConstraintMode.FEASIBILITY_RULES) -> Iterator[None]:
        return evolve(Shade(boxes.random(), size, settings), local, mode)

    least, per_variable, most = settings.de_size
    large = small = min(least + per_variable * local.run.dimension, most)
    for is_odd_round in cycle([True, False]):
        yield from shade(large)
        if is_odd_round and settings.use_unconstrained_populations:
            yield from shade(small, ConstraintMode.UNCONSTRAINED_FIRST)
        yield from shade(small)
        large = _doubled(large, local, settings.de_least_generations)


def restarted_es(local: LocalSearch) -> Iterator[None]:
    """In turn a small strategy around the best point, and one from scratch that grows in time."""
    run, boxes, settings = local.run, local.boxes, local.settings
    least, factor, log_factor = settings.es_size
    large = small = least + factor * int(log_factor * log(run.dimension))
    modes = [ConstraintMode.FEASIBILITY_RULES, ConstraintMode.FEASIBILITY_RULES]
    if settings.use_unconstrained_populations:
        modes[0] = ConstraintMode.UNCONSTRAINED_FIRST

    while True:
        for mode in modes:
            yield from _lagrangian_strategy(local, small)
            box = boxes.random()
            centre = box.random_points(1)[0]
            fresh = EvolutionStrategy(box, centre, settings.es_global_sigma, large, settings)
            yield from evolve(fresh, local, mode)
        large = _doubled(large, local, settings.es_least_generations)


def _lagrangian_strategy(local: LocalSearch, size: int) -> Iterator[None]:
    """Around the best point. Unless that is feasible, the multipliers might grow for ever."""
    settings, best = local.settings, local.run.best
    if settings.use_augmented_lagrangian and best.feasible[0] and not best.h.size:
        sigma = 10 ** local.run.rng.uniform(*settings.es_local_sigma_exponents)
        box = local.boxes.around(best.x[0])
        strategy = LagrangianStrategy(box, best.x[0], sigma, size, settings)
        yield from evolve(strategy, local, ConstraintMode.LAGRANGIAN)


def _doubled(size: int, local: LocalSearch, least_generations: int) -> int:
    """Twice the size, as far as the rest of the budget allows it so many generations."""
    affordable = local.run.remaining // least_generations
    return max(size, min(2 * size, affordable, local.settings.largest_population))
