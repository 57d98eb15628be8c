"""A differential evolution that learns F and CR from its successes, after Tanabe and Fukunaga's
SHADE (2013), with the epsilon level comparison for equalities."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.operators.ranking import wins_at_level
from coea_cli.search.population import Population
from coea_cli.search.run import Run

Generations = Iterator[tuple[Population, Population]]  # the members and their leader

MEMORY = 6
ELITE_SHARE = 0.2
LEVEL_DECAY = 0.97


def shade(run: Run, size: int) -> Generations:
    rng, x = run.rng, run.random_points(size)  # x stays unrounded, to keep its spread on a grid
    members, archive = run.evaluate(x), x[:0]
    memory = np.tile([0.5, 0.8], (MEMORY, 1))  # F and CR
    level = 1e300 if members.h.size else 0.0

    for t in count():
        level = min(level * LEVEL_DECAY, float(np.sort(members.violation)[size // 2]))
        order = np.lexsort((members.f, np.maximum(members.violation, level)))
        yield members, members.take(order[:1])

        mean_F, mean_CR = memory[rng.integers(MEMORY, size=size)].T
        F = np.minimum(np.abs(mean_F + 0.1 * rng.standard_cauchy(size)), 1)
        CR = np.clip(mean_CR + 0.1 * rng.standard_normal(size), 0, 1)
        leaders = x[order[rng.integers(round(ELITE_SHARE * size), size=size)]]
        pool = np.vstack([x, archive])
        difference = x[rng.permutation(size)] - pool[rng.integers(len(pool), size=size)]
        mutants = x + F[:, None] * (leaders - x + difference)  # current-to-pbest/1
        is_crossed = rng.random(x.shape) < CR[:, None]
        is_crossed[np.arange(size), rng.integers(run.dimension, size=size)] = True
        new = np.where(is_crossed, mutants, x)
        bounded = new.clip(run.lower, run.upper)
        new = np.where(new == bounded, new, (x + bounded) / 2)

        trials = run.evaluate(new)
        won = wins_at_level(trials.values, members.values, level)
        better = np.setdiff1d(won, wins_at_level(members.values, trials.values, level), True)
        if len(better):
            memory[t % MEMORY] = _lehmer_mean(F[better]), _lehmer_mean(CR[better])
            archive = rng.permutation(np.vstack([archive, x[better]]))[:size]
        x[won] = new[won]
        members.put(won, trials.take(won))


def _lehmer_mean(values: Floats) -> float:
    return float(np.sum(values**2) / max(values.sum(), 1e-300))
