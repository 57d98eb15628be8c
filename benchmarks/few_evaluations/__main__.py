"""Measure the data profiles, and rewrite results/few-evaluations.md and its picture."""

import logging
import time
from importlib.metadata import version
from itertools import product
from pathlib import Path
from statistics import median

import numpy as np
from matplotlib.figure import Figure

from benchmarks.few_evaluations.black_box import ERROR, NOISE, VIOLATION, BlackBox, profile_problems
from benchmarks.few_evaluations.solvers import EGOBOX_BUDGET, SOLVERS, solve
from benchmarks.rounds import with_range
from benchmarks.stored_results import StoredResults, de_sqp_version
from coea_cli._helpers.array_types import Floats
from coea_cli.figures.style import COLOURS, PAGE, add_legend, house_style, panels, rendered
from coea_cli.problems.problem import Problem
from coea_cli.tables.formats import as_markdown
from coea_cli.tables.table import Table, cells

RESULTS = Path(__file__).parents[2] / "results"
SEEDS = (100, 101)
BUDGETS = (5, 10, 20, 50, 100, 200, 500)  # times n
TITLES = {False: "Smooth", True: f"With noise of {NOISE:g}"}

# By whether there is noise and by solver, with a row per problem and a column per seed.
Measures = dict[tuple[bool, str], Floats]


def measure() -> tuple[Measures, Measures]:
    """The evaluations per variable until a run has solved its problem, and its milliseconds per
    evaluation."""
    stored = StoredResults("data_profiles")
    problems = profile_problems()
    needed, milliseconds = {}, {}
    for is_noisy, name in product(TITLES, SOLVERS):
        print(f"{TITLES[is_noisy]}: {name}", flush=True)
        runs = [[_run(stored, name, is_noisy, p, seed) for seed in _seeds(name)] for p in problems]
        needed[is_noisy, name], milliseconds[is_noisy, name] = np.moveaxis(np.array(runs), 2, 0)
    return needed, milliseconds


def _run(
    stored: StoredResults, name: str, is_noisy: bool, problem: Problem, seed: int
) -> tuple[float, float]:
    def once() -> tuple[int | None, int, float]:
        box = BlackBox(problem, is_noisy, seed, BUDGETS[-1] * problem.dimension)
        started = time.process_time()
        solve(name, box)
        return box.solved_at, box.calls, time.process_time() - started

    library = "egobox" if name == "egobox" else "scipy"
    code = de_sqp_version() if name.startswith("de-sqp") else version(library)
    solved_at, calls, seconds = stored.get((name, code, is_noisy, problem.name, seed), once)
    return (solved_at or np.inf) / problem.dimension, 1000 * seconds / calls


def _seeds(name: str) -> tuple[int, ...]:
    return SEEDS[:1] if name == "egobox" else SEEDS


def _most(name: str) -> int:
    return EGOBOX_BUDGET if name == "egobox" else BUDGETS[-1]


def table(is_noisy: bool, needed: Measures, milliseconds: Measures) -> Table:
    header = ["", *(f"{budget} n" for budget in BUDGETS), "ms per evaluation"]
    made = Table(f"{TITLES[is_noisy]}: the share of runs that have solved their problem", header, 1)

    def shares(counts: Floats, most: int) -> list[str]:
        return [f"{(counts <= each).mean():.0%}" if each <= most else "" for each in BUDGETS]

    for name in SOLVERS:
        times = with_range(map(median, milliseconds[is_noisy, name]))
        made.groups.append([cells(name, *shares(needed[is_noisy, name], _most(name)), times)])
    peers = np.min([needed[is_noisy, name][:, 0] for name in SOLVERS if "de-sqp" not in name], 0)
    made.groups.append([cells("the best peer for each problem", *shares(peers, BUDGETS[-1]), "")])
    made.notes = [
        f"{len(peers)} problems of n variables, each from {len(SEEDS)} random starts. A run has "
        f"solved its problem when it evaluates a point whose true f is within "
        f"{ERROR[is_noisy]:.1%} of the best known value, and whose violations are at most "
        f"{VIOLATION[is_noisy]:g} of the length of each constraint's gradient in the unit box. "
        "egobox and the last row have the first start alone. "
        "Times are the median and the range over the problems, and include the formula."
    ]
    return made


def chart(needed: Measures) -> Figure:
    with house_style():
        figure, made = panels(list(TITLES.values()), 2.8, width=PAGE)
        row = [axes for [axes] in made]
        for is_noisy, axes in zip(TITLES, row, strict=True):
            for colour, name in zip(COLOURS, SOLVERS, strict=False):
                budgets = np.geomspace(1, _most(name), 200)
                shares = (needed[is_noisy, name].reshape(-1, 1) <= budgets).mean(axis=0)
                axes.plot(budgets, shares, color=colour, label=name, drawstyle="steps-post")
            axes.set(xscale="log", xlim=(1, BUDGETS[-1]), ylim=(0, 1))
            axes.set(xlabel="evaluations per variable", ylabel="share solved")
            axes.set_xticks(BUDGETS, map(str, BUDGETS))
        add_legend(figure, list(SOLVERS), row[0].get_lines())
    return figure


def main() -> None:
    logging.disable(logging.WARNING)
    needed, milliseconds = measure()
    tables = [as_markdown(table(is_noisy, needed, milliseconds)) for is_noisy in TITLES]
    picture = "![Data profiles](figures/few-evaluations.png)\n"
    versions = f"Measured with scipy {version('scipy')} and egobox {version('egobox')}.\n"
    (RESULTS / "few-evaluations.md").write_text("\n".join([picture, *tables, versions]))
    (RESULTS / "figures" / "few-evaluations.png").write_bytes(rendered(chart(needed), "png"))
    print(*tables, sep="\n")


if __name__ == "__main__":
    main()
