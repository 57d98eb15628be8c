"""A complete differential evolution (DE/rand/1/bin) to copy and change."""

import numpy as np

from coea_cli import Run, algorithm


@algorithm(evaluations=50_000)
def own_de(run: Run, size: int = 50, F: float = 0.7, CR: float = 0.9) -> None:
    members = run.evaluate(run.random_points(size))
    while run.remaining >= size:
        # For each member, three others that differ from it and from each other.
        others = (run.rng.random((size, size)) + np.eye(size)).argsort(axis=1)[:, :3]
        a, b, c = members.x[others.T]
        mutants = a + F * (b - c)

        is_crossed = run.rng.random(mutants.shape) < CR
        is_crossed[np.arange(size), run.rng.integers(run.dimension, size=size)] = True
        trials = run.evaluate(np.where(is_crossed, mutants, members.x))  # clipped to the box

        wins = trials.beats(members)  # the feasibility rules
        members.put(wins, trials.take(wins))
        run.report(members)
