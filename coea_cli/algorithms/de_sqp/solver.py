"""coea's own: a trust-region search on surrogate models for the first evaluations. After it, SLSQP
(D. Kraft 1988) from fresh and from promising points takes turns with a self-adapting differential
evolution (R. Tanabe and A. Fukunaga 2013), an evolution strategy that learns the covariance (H.-G.
Beyer and B. Sendhoff 2017) and a hill climber.
"""

from typing import Annotated

from pydantic import Field

from coea_cli.algorithms.algorithm import built_in
from coea_cli.algorithms.de_sqp.adaptive_lagrangian import lagrangian_and_update
from coea_cli.algorithms.de_sqp.basin_hopping import BasinHopping, multistart
from coea_cli.algorithms.de_sqp.hill_climbing import hill_climbing
from coea_cli.algorithms.de_sqp.local_search import LocalSearch
from coea_cli.algorithms.de_sqp.portfolio import ScheduledSearch
from coea_cli.algorithms.de_sqp.restarts import restarted_de, restarted_es
from coea_cli.algorithms.de_sqp.scipy_routines import blas_libraries
from coea_cli.algorithms.de_sqp.settings import Settings
from coea_cli.algorithms.de_sqp.shade import make_trials, select_survivors
from coea_cli.algorithms.de_sqp.surrogate_multistart import SurrogateMultistart, surrogate_budget
from coea_cli.handlers.epsilon_level import epsilon_level_order
from coea_cli.operators.matrix_adaptation import update_distribution
from coea_cli.search.run import Run

SETTINGS = Settings()
MOST_VARIABLES = 2000


@built_in(
    evaluations=500_000,
    requires={
        f"it takes at most {MOST_VARIABLES:,} variables, since its memory grows with their square. "
        "Use aatm or de": lambda _, n: n <= MOST_VARIABLES
    },
    slow_kernels=(
        update_distribution,
        make_trials,
        select_survivors,
        lagrangian_and_update,
        epsilon_level_order,
    ),
    moves_box=True,
    scales_equalities=True,
    uses_archive=True,
)
def de_sqp(
    run: Run,
    de_share: Annotated[
        float,
        Field(ge=0, le=1, description="the evolutionary searches' share; 0: restarted SLSQP alone"),
    ] = 0.85,
) -> None:
    """Surrogates, SLSQP and evolutionary searches; the fewest evaluations."""
    settings = SETTINGS
    n = run.dimension
    local = LocalSearch(run, settings)
    # The evolutionary searches begin late, and have half of their share after this delay.
    least, most = settings.half_share_evaluations
    delay = min(max(run.budget / settings.half_share_budget_divisor, least * n), most * (n + 1))
    searches = _searches(local, delay, is_evolutionary=de_share > 0)
    weights = {
        "de": settings.de_weight,
        "es": settings.es_weight / (1 + (n / settings.es_half_weight_dimension) ** 2),
        "climb": settings.hill_climbing_weight,
    }

    with blas_libraries().limit(limits=1):  # their rounding depends on their number of threads
        start = run.start or run.evaluate(local.boxes.first().random_points(1))
        if de_share > 0 and (budget := surrogate_budget(start, run, settings)):
            SurrogateMultistart(local, start, budget).search()
        else:
            local.search(start, settings.medium_step if run.start else settings.long_step)
        while run.remaining:
            local.search_on_active_set()
            local.polish()
            used = run.budget - run.remaining
            evolutionary_share = de_share * used / (used + delay)
            name = min(searches, key=lambda name: searches[name].virtual_time)
            share = 1 - evolutionary_share if name == "sqp" else evolutionary_share * weights[name]
            searches[name].take_turn(run, share, local.total_cost)
            run.diagnostics[f"{name}_evaluations"] = searches[name].evaluations


def _searches(
    local: LocalSearch, delay: float, is_evolutionary: bool
) -> dict[str, ScheduledSearch]:
    """By the names that they have in a record's diagnostics."""
    settings = local.settings
    is_hopping = is_evolutionary and settings.use_basin_hopping
    searches = {
        "sqp": ScheduledSearch(BasinHopping(local).turns() if is_hopping else multistart(local))
    }
    for name, is_used, turns in [
        ("de", settings.use_differential_evolution, restarted_de(local)),
        ("es", settings.use_evolution_strategy, restarted_es(local)),
        ("climb", settings.use_hill_climbing, hill_climbing(local.run, local.boxes, settings)),
    ]:
        if is_evolutionary and is_used:
            searches[name] = ScheduledSearch(turns, virtual_time=delay)
    return searches
