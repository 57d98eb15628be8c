"""Time per evaluation and the quality reached, at equal budgets on one core."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from statistics import geometric_mean, median

import numpy as np
from matplotlib.figure import Figure

from benchmarks.peers import PEERS, Outcome
from coea_cli import minimize
from coea_cli.figures.canvas import COLOURS, house_style, panels
from coea_cli.problems import PROBLEMS
from coea_cli.problems.compiled import batch_of
from coea_cli.protocol import TOLERANCE
from coea_cli.running.points import point_as_given
from coea_cli.search.stream import new_stream, normals
from coea_cli.tables.table import Table, cells

NAMES = ("g01", "g02", "g07", "g10", "g13")
HEADLINE = ("g07", "g10")
BUDGET = 120_000
OURS = ("aatm", "atm", "hea-act", "ade", "de", "sr", "isres", "epsilon-de")
# ATM's published schedule needs twice this budget to reach the tolerance.
PARAMETERS = {"atm": {"epsilon": {"start": 3, "end": 5e-6}}}
OUR_SEEDS, PEER_SEEDS = 15, 3
FLOOR = "floor"


@dataclass(frozen=True)
class Timing:
    nanoseconds: float  # per evaluation, the median over the seeds
    error: float  # the median; infinite for an infeasible result


Timings = dict[str, dict[str, Timing]]


def with_coea(algorithm: str, name: str, budget: int, seed: int) -> Outcome:
    parameters = PARAMETERS.get(algorithm, {})
    record = minimize(name, algorithm, seed=seed, evaluations=budget, **parameters)  # type: ignore[arg-type]
    return np.array(record.best.x), record.evaluations


def floor(name: str, budget: int, seed: int) -> Outcome:
    """An evolution strategy's 2n + 1 normal numbers per point and the formula, and nothing else."""
    problem, stream = PROBLEMS[name], new_stream(np.random.SeedSequence(seed))
    x = np.random.default_rng(seed).uniform(problem.lower, problem.upper, (200, problem.dimension))
    batch, columns = batch_of(problem), x.T.copy()
    for _ in range(budget // 200):
        normals(stream, (2 * problem.dimension + 1) * 200)
        batch(columns)
    return x[0], budget


def timed(solve: Callable[[str, int, int], Outcome], name: str, seeds: int) -> Timing:
    solve(name, 3000, 0)  # loads and compiles
    problem, times, errors = PROBLEMS[name], [], []
    for seed in range(1, seeds + 1):
        started = time.perf_counter()
        x, evaluations = solve(name, BUDGET, seed)
        times.append((time.perf_counter() - started) / evaluations * 1e9)
        point = point_as_given(problem, x.tolist(), TOLERANCE)  # one judge for all
        errors.append((point.f or 0) - (problem.best_known or 0) if point.feasible else np.inf)
    return Timing(median(times), median(errors))


def measure() -> Timings:
    ours = {FLOOR: floor} | {name: partial(with_coea, name) for name in OURS}
    timings: Timings = {solver: {} for solver in (*ours, *PEERS)}
    for name in NAMES:
        for solver, solve in (ours | PEERS).items():
            timings[solver][name] = timed(solve, name, OUR_SEEDS if solver in ours else PEER_SEEDS)
    return timings


def headline(timings: Timings, solver: str) -> float:
    return geometric_mean(timings[solver][name].nanoseconds for name in HEADLINE)


def tables(timings: Timings) -> list[Table]:
    references = [name for name in ("pymoo SRES", "pymoo DE", "pygmo gaco") if name in timings]
    speed = Table("Nanoseconds per evaluation", ["", *NAMES, *(f"x {r}" for r in references)], 1)
    quality = Table(f"Median error after {BUDGET:,} evaluations", ["", *NAMES], keys=1)
    for solver, row in timings.items():
        ratios = [headline(timings, r) / headline(timings, solver) for r in references]
        times = (f"{timing.nanoseconds:,.0f}" for timing in row.values())
        speed.groups.append(
            [cells(solver, *times, *(f"{r:,.0f}" if r > 99 else f"{r:.3g}" for r in ratios))]
        )
        errors = (f"{t.error:.0e}" if t.error < np.inf else "infeasible" for t in row.values())
        quality.groups += [] if solver == FLOOR else [[cells(solver, *errors)]]
    speed.notes = [f"x: how many times as fast, as a geometric mean over {' and '.join(HEADLINE)}."]
    return [speed, quality]


def chart(timings: Timings) -> Figure:
    solvers = sorted(timings, key=lambda solver: headline(timings, solver))
    times = [headline(timings, solver) for solver in solvers]
    colours = [COLOURS[1 if s in PEERS else 7 if s == FLOOR else 0] for s in solvers]
    with house_style():
        figure, [[axes]] = panels([f"{' and '.join(HEADLINE)}, one core"], height=2.8)
        axes.bar_label(axes.barh(solvers, times, color=colours), fmt=" {:,.0f}", fontsize=7)
        axes.set(xscale="log", xlim=(10, 5 * max(times)), xlabel="nanoseconds per evaluation")
        axes.invert_yaxis()
    return figure
