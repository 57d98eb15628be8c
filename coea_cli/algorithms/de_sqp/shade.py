"""A differential evolution that learns F and CR from its successes, after Tanabe and Fukunaga's
SHADE (2013). Arrays are variable-major."""

import numpy as np

from coea_cli._helpers.array_types import Floats, Floats1D, Floats2D
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.compiling.kernels import kernel
from coea_cli.handlers.epsilon_level import epsilon_level_order
from coea_cli.operators.bound_repair import halfway_to_bound
from coea_cli.operators.success_history import draw_CR, draw_F
from coea_cli.search.rng import Stream, integer, normals, uniform, uniforms
from coea_cli.search.run import Run


class Shade:
    def __init__(self, run: Run, size: int, settings: Settings) -> None:
        x = np.array(run.random_points(size).T, order="C")
        self.run = run
        self.members = run.evaluate_columns(x)
        # The members, unrounded so that they keep their spread on a grid, and then an archive.
        self._pool = np.hstack([x, x])
        self._elite_share = settings.shade_elite_share
        self._memory = np.tile(settings.shade_first_means, (settings.shade_memory_cells, 1))
        self._successful_generations = 0

    def advance(self, level: float) -> None:
        run, members = self.run, self.members
        x, rates = make_trials(
            run.stream, self._pool, members.values, level, self._elite_share, self._memory,
            run.lower, run.upper,
        )  # fmt: skip
        trials = run.evaluate_columns(x)
        oldest_cell = self._memory[self._successful_generations % len(self._memory)]
        self._successful_generations += select_survivors(
            run.stream, self._pool, members.columns, members.values, x, trials.columns,
            trials.values, level, rates, oldest_cell,
        )  # fmt: skip


@kernel
def make_trials(
    stream: Stream,
    pool: Floats2D,
    values: Floats2D,
    level: float,
    elite_share: float,
    memory: Floats2D,
    lower: Floats1D,
    upper: Floats1D,
) -> tuple[Floats, Floats]:
    """current-to-pbest/1/bin: a trial for each member, and the F and CR that made it."""
    n = len(pool)
    size = values.shape[1]
    order = epsilon_level_order(values[0], values[-1], level)
    normal = normals(stream, size)
    rates = np.empty((2, size))  # F and CR
    donors = np.empty((3, size), np.uint64)  # pbest, r1 and r2
    chances = uniforms(stream, n * size)
    for k in range(size):
        slot = integer(stream, len(memory))
        rates[0, k] = draw_F(stream, memory[slot, 0], 0.0)
        rates[1, k] = draw_CR(memory[slot, 1], normal[k])
        donors[0, k] = order[int(uniform(stream) * elite_share * size)]
        donors[1, k], donors[2, k] = integer(stream, size), integer(stream, 2 * size)
        chances[integer(stream, n) * size + k] = -1.0  # this variable always crosses
    trials = np.empty((n, size))
    for j in range(n):
        row, low, high = pool[j], lower[j], upper[j]
        for k in range(size):
            x = row[k]
            pull = row[donors[0, k]] - x + row[donors[1, k]] - row[donors[2, k]]
            mutant = halfway_to_bound(x + rates[0, k] * pull, x, low, high)
            trials[j, k] = mutant if chances[np.uint64(j * size + k)] < rates[1, k] else x
    return trials, rates


@kernel
def select_survivors(
    stream: Stream,
    pool: Floats2D,
    columns: Floats2D,
    values: Floats2D,
    trial_x: Floats2D,
    trial_columns: Floats2D,
    trial_values: Floats2D,
    level: float,
    rates: Floats2D,
    means: Floats1D,
) -> bool:
    """Trials that are no worse replace their members. If any is better, the Lehmer means of the F
    and CR of those go into `means`, and the result is true."""
    n, size = columns.shape
    sums, squares = np.zeros(2), np.zeros(2)
    for k in range(size):
        ours = max(trial_values[-1, k], level), trial_values[0, k]
        theirs = max(values[-1, k], level), values[0, k]
        if ours > theirs:
            continue
        if ours < theirs:
            for i in range(2):
                sums[i] = sums[i] + rates[i, k]
                squares[i] = squares[i] + rates[i, k] ** 2
            place = size + integer(stream, size)
            for j in range(n):
                pool[j, place] = pool[j, k]
        for j in range(n):
            pool[j, k], columns[j, k] = trial_x[j, k], trial_columns[j, k]
        for row in range(len(values)):
            values[row, k] = trial_values[row, k]
    if sums[0]:
        for i in range(2):
            means[i] = squares[i] / max(sums[i], 1e-300)
    return bool(sums[0] > 0)
