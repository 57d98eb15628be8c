"""Y. Wang, Z. Cai, Y. Zhou and Z. Fan, "Constrained optimization based on hybrid evolutionary
algorithm and adaptive constraint-handling technique", Structural and Multidisciplinary Optimization
37(4), 2009.

Step numbers are those of its section 2.1.
"""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from coea_cli.algorithms.algorithm import Pace, built_in
from coea_cli.algorithms.hea_act import variation
from coea_cli.handlers.act import plus_selection
from coea_cli.operators.equality_tolerance import Epsilon, Schedule, epsilon_at
from coea_cli.operators.simplex_crossover import simplex_crossover
from coea_cli.search.run import Run

PUBLISHED_EPSILON = Schedule(start=5, decay=1.035, floor=1e-10)
DIVERSITY_SHARE = {"both": 0.5, "diversity": 1.0, "ibga": 0.0}


def offspring_count(population: int, crossover: str, simplex_children: int, mutations: str) -> int:
    """The offspring of one generation."""
    children = simplex_children if crossover == "simplex" else population
    return children if mutations == "none" else children + population


def _pace(p: Any, n: int) -> Pace:
    return Pace(
        p.population,
        offspring_count(p.population, p.crossover, p.spx_calls * p.spx_children, p.mutations),
    )


@built_in(
    evaluations=200_000,
    pace=_pace,
    requires={
        "spx_parents must not exceed population": lambda p, n: (
            p.crossover != "simplex" or p.spx_parents <= p.population
        ),
        "elite must not exceed population": lambda p, n: (
            p.elite == "all" or p.elite <= p.population
        ),
        "population must not exceed elite plus the offspring": lambda p, n: (
            p.elite == "all" or p.population <= p.elite + _pace(p, n).generation
        ),
    },
    slow_kernels=(plus_selection, simplex_crossover),
)
def hea_act(
    run: Run,
    population: Annotated[int, Field(ge=2, le=100_000, description="members")] = 60,
    epsilon: Epsilon = PUBLISHED_EPSILON,
    spx_parents: Annotated[int, Field(ge=2, description="parents of one simplex")] = 10,
    spx_children: Annotated[int, Field(ge=1, le=1000, description="children of one simplex")] = 5,
    spx_expansion: Annotated[float, Field(gt=0, description="factor that widens a simplex")] = 10.0,
    spx_calls: Annotated[int, Field(ge=1, le=10_000, description="simplexes per generation")] = 40,
    crossover: Annotated[
        Literal["simplex", "two-point", "blx"],
        Field(description="the other two make as many children as there are members"),
    ] = "simplex",
    mutations: Annotated[
        Literal["both", "diversity", "ibga", "none"], Field(description="the mutations in use")
    ] = "both",
    elite: Annotated[
        Literal["all"] | Annotated[int, Field(ge=0)],
        Field(description="how many of the best parents compete with the offspring"),
    ] = "all",
) -> None:
    """Simplex crossover and two mutations, with adaptive constraint handling."""
    stream, lower, upper = run.stream, run.lower, run.upper
    parents = run.evaluate(run.random_points(population))  # step 1
    size = offspring_count(population, crossover, spx_calls * spx_children, mutations)
    generations = run.remaining // size
    children = np.empty((run.dimension, size if mutations == "none" else size - population))
    new = children if mutations == "none" else np.empty((run.dimension, size))
    phi = float(np.mean(parents.violation_at(epsilon_at(epsilon, 0, generations)) == 0))

    for t in range(generations):
        x = parents.columns
        if crossover == "simplex":  # step 2
            simplex_crossover(
                stream, x, spx_parents, spx_children, spx_expansion, lower, upper, children
            )
        elif crossover == "two-point":
            children[:] = variation.two_point_crossover(stream, x, population)
        else:
            children[:] = variation.blend_crossover(stream, x, population)
        if mutations != "none":
            share = DIVERSITY_SHARE[mutations]
            variation.with_mutants(stream, children, x, lower, upper, share, t / generations, new)
        offspring = run.evaluate_columns(new)  # step 3

        # Selection leaves the parents best first, so the elite are the first.
        rivals = elite if elite != "all" and t else population
        delta = epsilon_at(epsilon, t, generations)
        phi = plus_selection(  # step 4, section 2.3
            x, parents.values, rivals, offspring.columns, offspring.values, parents.inequalities,
            delta, phi, run.rng.random(),
        )  # fmt: skip
        run.report(parents, delta)
