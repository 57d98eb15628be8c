"""Time per evaluation, time to the optimum and the error reached, at equal budgets on one core."""

import math
import time
from collections import defaultdict
from functools import partial
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from benchmarks.commands import CLONE
from benchmarks.peers import PEERS, SLOW_PEERS, Outcome, Solver
from benchmarks.rounds import figure, with_range
from coea_cli import minimize
from coea_cli._helpers.cec2006_constants import TOLERANCE
from coea_cli.algorithms import ALGORITHMS
from coea_cli.figures.style import COLOURS, house_style, panels, rendered
from coea_cli.problems import PROBLEMS
from coea_cli.problems.compiled_evaluation import batch_of
from coea_cli.running.population_to_record import point_as_given
from coea_cli.search.rng import new_stream, normals
from coea_cli.tables.table import Table, cells

HEADLINE = ("g07", "g10")
ROUNDS = {"g01": 3, "g02": 3, "g07": 5, "g10": 5, "g13": 3}
BUDGET = 120_000
WARM_UP = 3000
# ATM's published schedule needs twice this budget to reach the tolerance.
PARAMETERS: dict[str, dict[str, Any]] = {"atm": {"epsilon": {"start": 3, "end": 5e-6}}}
FLOOR = "floor"
EXAMPLE = CLONE / "examples" / "own_de.py"
EXAMPLE_WITH_ATM = f"{EXAMPLE.name}, handler atm"
REFERENCES = ("pymoo SRES", "pygmo gaco")
PICTURE = CLONE / "docs" / "images" / "speed.png"


class Timing(NamedTuple):
    nanoseconds: float  # per evaluation
    error: float  # infinite for an infeasible result
    to_optimum: float | None


Timings = dict[str, dict[str, list[list[Timing]]]]  # by optimiser, problem and round


def with_coea(algorithm: str, name: str, budget: int, seed: int, **parameters: Any) -> Outcome:
    def timed(**more: Any) -> tuple[Any, float]:
        started = time.perf_counter()
        record = minimize(name, algorithm, seed=seed, evaluations=budget, **parameters, **more)
        return record, time.perf_counter() - started

    record, seconds = timed()
    to_optimum = timed(stop_at_target=True)[1] if record.success_at else math.inf
    return Outcome(record.best.x, record.evaluations, seconds, to_optimum)


def floor(name: str, budget: int, seed: int) -> Outcome:
    """An evolution strategy's 2n + 1 normal numbers per point and the formula, and nothing else."""
    problem = PROBLEMS[name]
    stream = new_stream(np.random.SeedSequence(seed))
    x = np.random.default_rng(seed).uniform(problem.lower, problem.upper, (200, problem.dimension))
    batch = batch_of(problem)
    columns = x.T.copy()
    started = time.perf_counter()
    for _ in range(budget // 200):
        normals(stream, (2 * problem.dimension + 1) * 200)
        batch(columns)
    return Outcome(x[0], budget, time.perf_counter() - started)


def timed(solve: Solver, name: str, seed: int) -> Timing:
    problem = PROBLEMS[name]
    outcome = solve(name, BUDGET, seed)
    point = point_as_given(problem, list(outcome.x), TOLERANCE)  # one judge for all
    error = (point.f or 0) - (problem.best_known or 0) if point.feasible else math.inf
    return Timing(outcome.seconds / outcome.evaluations * 1e9, error, outcome.to_optimum)


def per_evaluation() -> list[Table]:
    ours: dict[str, Solver] = {FLOOR: floor}
    ours |= {name: partial(with_coea, name, **PARAMETERS.get(name, {})) for name in ALGORITHMS}
    ours[EXAMPLE.name] = partial(with_coea, f"{EXAMPLE}:own_de")
    ours[EXAMPLE_WITH_ATM] = partial(with_coea, f"{EXAMPLE}:own_de", handler="atm")
    timings = measure(ours | PEERS)
    PICTURE.write_bytes(rendered(chart(timings), "png"))
    return tables(timings)


def measure(solvers: dict[str, Solver]) -> Timings:
    """In a round the slow peers run once, and the others before and after them."""
    quick = [solver for solver in solvers if solver not in SLOW_PEERS]
    timings: Timings = {solver: defaultdict(list) for solver in solvers}
    for round_ in range(max(ROUNDS.values())):
        for name in (name for name, rounds in ROUNDS.items() if round_ < rounds):
            for solver, solve in solvers.items():
                if not round_:
                    solve(name, WARM_UP, 0)  # loads and compiles
                timings[solver][name].append([])
            for solver in (*quick, *SLOW_PEERS, *quick):
                done = timings[solver][name]
                done[-1].append(timed(solvers[solver], name, 1 + sum(map(len, done))))
    return timings


def by_round(timings: Timings, solver: str) -> list[float]:
    """Nanoseconds per evaluation, as a geometric mean over the headline problems."""
    rounds = zip(*(timings[solver][name] for name in HEADLINE), strict=True)
    return [geometric_mean(median(t.nanoseconds for t in runs) for runs in each) for each in rounds]


def ratio(timings: Timings, slower: str, faster: str) -> str:
    pairs = zip(by_round(timings, slower), by_round(timings, faster), strict=True)
    return with_range(slow / fast for slow, fast in pairs)


def tables(timings: Timings) -> list[Table]:
    references = [name for name in REFERENCES if name in timings]
    ratios = Table("How many times as fast per evaluation", ["", *references], keys=1)
    speed = Table("Nanoseconds per evaluation", ["", *ROUNDS], keys=1)
    waiting = Table("Milliseconds to reach the optimum", ["", *ROUNDS], keys=1)
    quality = Table(f"Error after {BUDGET:,} evaluations", ["", *ROUNDS], keys=1)
    for solver, row in timings.items():
        runs = [[timing for each in row[name] for timing in each] for name in ROUNDS]
        speed.groups.append([cells(solver, *(f"{median(t[0] for t in r):,.0f}" for r in runs))])
        if solver not in PEERS:
            ratios.groups.append([cells(solver, *(ratio(timings, r, solver) for r in references))])
        if solver != FLOOR:
            errors = (median(t.error for t in r) for r in runs)
            shown = (f"{error:.0e}" if error < math.inf else "infeasible" for error in errors)
            quality.groups.append([cells(solver, *shown)])
            waits = (median(t.to_optimum or math.inf for t in r) for r in runs)
            shown = (figure(1000 * wait) if wait < math.inf else "-" for wait in waits)
            waiting.groups.append([cells(solver, *shown)])
    ratios.notes = [
        f"Each figure is the median of {ROUNDS[HEADLINE[0]]} rounds, with their range. A round's "
        f"ratio is a geometric mean over {' and '.join(HEADLINE)}.",
        f"In the same rounds, the user's algorithm examples/{EXAMPLE.name} takes "
        f"{ratio(timings, EXAMPLE.name, 'de')} times the time of the built-in de, and "
        f"{ratio(timings, EXAMPLE_WITH_ATM, 'de')} times with the handler atm.",
    ]
    waiting.notes = [
        f"A dash means that the median run had not reached it by {BUDGET:,} evaluations."
    ]
    return [ratios, speed, waiting, quality]


def chart(timings: Timings) -> Figure:
    times = {solver: median(by_round(timings, solver)) for solver in timings}
    solvers = sorted(times, key=times.__getitem__)
    colours = [COLOURS[1 if s in PEERS else 7 if s == FLOOR else 0] for s in solvers]
    with house_style():
        drawing, [[axes]] = panels([f"{' and '.join(HEADLINE)}, one core"], height=6)
        bars = axes.barh(solvers, [times[solver] for solver in solvers], color=colours)
        axes.bar_label(bars, fmt=" {:,.0f}", fontsize=7)
        limits = 10, 5 * max(times.values())
        axes.set(xscale="log", xlim=limits, xlabel="nanoseconds per evaluation")
        axes.invert_yaxis()
    return drawing
