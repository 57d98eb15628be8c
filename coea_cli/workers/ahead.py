"""Sharing out the compiling of a first run.

Workers that start together would all compile the same kernels in the same order. So all but the
first begin with kernels that a run reaches late, and each finds the others' in the cache.
"""

from functools import cache

from coea_cli.algorithms import ALGORITHMS
from coea_cli.algorithms.algorithm import Algorithm
from coea_cli.kernels import compile_as_annotated
from coea_cli.operators import (
    competing,
    differential,
    levy,
    matrix_adaptation,
    repair,
    shade,
    simplex,
    stochastic,
    strategy,
    tradeoff,
)

# Those that take longest to compile. A run reaches the first of each last.
LATE_KERNELS = {
    "atm": (strategy.breed_into, tradeoff.comma_selection),
    "aatm": (tradeoff.comma_selection, strategy.breed_into),
    "hea-act": (tradeoff.plus_selection, simplex.simplex_crossover),
    "ade": (differential.replace_losers, differential.multi_parent_trials),
    "de": (differential.replace_losers, differential.rand_1_bin),
    "sr": (strategy.breed_into, stochastic.stochastic_order),
    "isres": (strategy.adapt, stochastic.stochastic_order),
    "epsilon-de": (differential.rand_1_exp,),
    "heco-de": (competing._learn, competing._trials),
    "colshade": (levy._learn, levy._trials),
    "emag-es": (matrix_adaptation._learn, repair._newton_steps),
    "de-sqp": (matrix_adaptation._learn, shade._trials),
}


@cache
def compile_ahead(algorithm: Algorithm, worker: int) -> None:
    """Compile or load the share of the worker with this number, counted from 0."""
    if worker and ALGORITHMS.get(algorithm.name) is algorithm:
        late = LATE_KERNELS[algorithm.name]
        for kernel in late[(worker - 1) % len(late) :]:
            compile_as_annotated(kernel)
