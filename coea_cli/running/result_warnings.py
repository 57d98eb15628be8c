"""What a user should know about the result on a problem of their own."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from coea_cli.algorithms.algorithm import Algorithm
from coea_cli.problems.problem import Problem
from coea_cli.problems.search_space import NO_BOUND, SearchSpace
from coea_cli.records.record import Record
from coea_cli.records.tie_tolerance import best_known_margin, tie_rule_of

RUNAWAY = 1e15  # times the start, or 1
ON_BOUND = 1e-9  # relative to the bound, or to the width if that is less than 1


def best_known_warning(record: Record) -> str:
    best, known = record.best, record.best_known
    if known is None or best.f is None or not best.feasible:
        return ""
    if record.sign * (known - best.f) <= best_known_margin(known, tie_rule_of(record)):
        return ""
    return (
        f"A result on '{record.problem}' is better than its best known value, {known:.10g}. Either "
        "that value is rounded or not the optimum, or a constraint is missing or too loose."
    )


def unboundedness_warning(problem: Problem, record: Record) -> str:
    """Whether the result lies absurdly far out on a side that has no bound."""
    x = np.array(record.best.x)
    far = RUNAWAY * np.maximum(np.abs(record.start or 1.0), 1)
    is_open = np.where(x > 0, problem.upper >= NO_BOUND, problem.lower <= -NO_BOUND)
    if not (is_far := is_open & (np.abs(x) > far)).any():
        return ""
    j = int(is_far.argmax())
    return (
        f"'{problem.name}' seems to be unbounded: {problem.names[j]} has gone to {x[j]:.3g}, so "
        "this result is no optimum. Look for a missing bound or constraint."
    )


def failure_summary(failures: Mapping[str, int]) -> str:
    """The failed calls by their causes, if there were any."""
    total = sum(failures.values())
    causes = ", ".join(f"{count:,} {cause}" for cause, count in Counter(failures).most_common())
    return f"{total:,} call{'s' * (total != 1)} failed: {causes}." if total else ""


def equality_note(record: Record) -> str:
    """The tolerances of the equalities, if each has its own."""
    if not (tolerances := record.equality_tolerances):
        return ""
    within = ", ".join(
        [*(f"{each:.1g}" for each in tolerances[:8]), *["..."] * (len(tolerances) > 8)]
    )
    note = f"Equalities are judged by their own sizes: |h| <= {within}."
    if any(name.startswith("h") for name in record.best.broken):
        note += " If h has too few digits for that, give --set tolerance=T."
    return note


def pairs_note(record: Record) -> str:
    """The inequalities that were judged as equalities, with their tolerances."""
    if not (pairs := record.inequality_pairs):
        return ""
    limits = "; ".join(
        " and ".join(f"{name} <= {tolerance:.6g}" for name, tolerance in pair.items())
        for pair in pairs[:4]
    )
    if len(pairs) == 1:
        names = " and ".join(pairs[0])
        return f"{names} are opposite, so they are judged as one equality: {limits}."
    return (
        f"{len(pairs)} pairs of inequalities are opposite, so each is judged as one equality: "
        f"{limits}{'; ..' * (len(pairs) > 4)}."
    )


def bounds_note(problem: Problem, algorithm: Algorithm, record: Record) -> str:
    """Which variables lie on a bound, unless they are fixed or are choices without an order."""
    space = SearchSpace(problem)
    x = np.array(record.best.x)
    is_listed = np.isin(range(problem.dimension), list(problem.catalogues))
    sides = {"its lower bound": problem.lower, "its upper bound": problem.upper}
    if not algorithm.moves_box:
        for name, edge, bound in [
            ("the lower edge of the box around the start", space.lower, problem.lower),
            ("the upper edge of the box around the start", space.upper, problem.upper),
        ]:
            sides[name] = np.where((edge == bound) | is_listed, np.inf, edge)
    width = space.upper - space.lower
    width[[j for j, variable in enumerate(problem.variables) if variable.choices]] = 0
    found = []
    for side, bound in sides.items():
        is_on = np.isclose(x, bound, ON_BOUND, ON_BOUND * np.minimum(width, 1)) & (width > 0)
        found += [f"{problem.names[j]} is on {side}" for j in np.flatnonzero(is_on)]
    more = f", and {len(found) - 5} more variables are on a bound" * (len(found) > 5)
    return f"{', '.join(found[:5])}{more}." if found else ""
