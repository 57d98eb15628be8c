"""Y. Wang, Z. Cai, Y. Zhou and W. Zeng, "An adaptive tradeoff model for constrained evolutionary
optimization", IEEE Transactions on Evolutionary Computation 12(1), 2008.

Equation and figure numbers are that paper's. Undefined points rank last, and take no part in any
minimum or maximum.
"""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from coea_cli._helpers.array_types import Flags, Floats, Floats2D, Indices
from coea_cli.compiling.kernels import inlined, kernel
from coea_cli.handlers.handler import BaseHandler
from coea_cli.operators.equality_tolerance import Schedule
from coea_cli.operators.sorting import lexsort, smallest_first
from coea_cli.search.population import Population, joined, ordered, reordered, sum_excess
from coea_cli.search.run import Run

PHASE_ONE_RULES = ("half", "all", "violation")  # HNISS, HNISS+ and HNISS- of section V-A
HALF, ALL, VIOLATION = range(3)


Phi = Annotated[
    Literal["adaptive"] | Annotated[float, Field(ge=0, le=1)],
    Field(description="favour for infeasible points; adaptive is the parents' feasible share"),
]
PhaseOne = Annotated[
    Literal["half", "all", "violation"],
    Field(description="while nothing is feasible: half or all of each front, or least violation"),
]


class AdaptiveTradeoff(BaseHandler):
    """Three ways to select, for populations with no, some and only feasible points."""

    published_epsilon = Schedule(start=3, end=5e-6)  # equation 13, over the paper's budget

    def __init__(self, run: Run, phi: Phi = "adaptive", phase_one: PhaseOne = "half") -> None:
        super().__init__(run)
        self.phi = phi
        self.feasible_share = 0.0  # of the last survivors
        self._phase_one_rule = PHASE_ONE_RULES.index(phase_one)

    def _order(self, points: Population, count: int) -> Indices:
        violation = points.violation_at(self.tolerance)
        return select(points.f, violation, count, *self._settings())[0]

    def _contest(self, trials: Population, members: Population) -> Flags:
        wins = np.empty(len(trials), np.bool_)
        self.feasible_share = _contests(
            joined(members.values, trials.values), members.inequalities, self.tolerance,
            *self._settings(), wins,
        )  # fmt: skip
        return wins

    def _settings(self) -> tuple[float, int, float]:
        """phi, the rule of phase one, and the penalty of a lone infeasible point."""
        phi = self.feasible_share if self.phi == "adaptive" else float(self.phi)
        return phi, self._phase_one_rule, self._lone_penalty()

    def _learn(self, points: Population, chosen: Indices) -> None:
        infeasible = np.count_nonzero(points.violation_at(self.tolerance)[chosen])
        self.feasible_share = float((len(chosen) - infeasible) / len(chosen))

    def _lone_penalty(self) -> float:
        return 0.0


@kernel
def _contests(
    values: Floats,
    inequalities: int,
    epsilon: float,
    phi: float,
    rule: int,
    lone_penalty: float,
    wins: Flags,
) -> float:
    """Whether each point of the second half ranks before its counterpart in the first, for which
    only phase one needs a sort. Returns the winners' feasible share."""
    f = values[0]
    violation = violation_at(values, inequalities, epsilon)
    size = len(wins)
    feasible = _count_feasible(violation)
    keys = f if feasible else violation
    if 0 < feasible < len(f):
        keys = fitness(f, violation, phi, lone_penalty)
    elif not feasible and rule != VIOLATION:
        keys = np.empty(len(f))
        for place, k in enumerate(nondominated_layers(f, violation, len(f), rule == HALF)):
            keys[k] = place
    feasible = 0
    for k in range(size):
        wins[k] = keys[size + k] < keys[k] and f[size + k] < np.inf
        feasible += violation[size + k if wins[k] else k] == 0
    return feasible / size


@inlined
def _count_feasible(violation: Floats) -> int:
    count = 0
    for k in range(len(violation)):
        count += violation[k] == 0
    return count


@kernel
def comma_selection(
    x: Floats2D,
    steps: Floats2D,
    values: Floats2D,
    inequalities: int,
    epsilon: float,
    phi: float,
    rule: int,
    parents: Floats2D,
    parent_steps: Floats2D,
) -> tuple[int, float]:
    """Make the offspring that `select` chooses the parents. Returns its phase and its share."""
    violation = violation_at(values, inequalities, epsilon)
    chosen, phase, share = select(values[0], violation, parents.shape[1], phi, rule, 0.0)
    for j in range(len(x)):
        for i in range(len(chosen)):
            k = np.uint64(chosen[i])
            parents[j, i], parent_steps[j, i] = x[j, k], steps[j, k]
    return phase, share


@inlined
def violation_at(values: Floats, inequalities: int, epsilon: float) -> Floats:
    violation: Floats = values[-1]
    if len(values) > 2 + inequalities:
        violation = np.empty(values.shape[1])
        sum_excess(values, inequalities, epsilon, False, violation)
    return violation


@kernel
def select(
    f: Floats, violation: Floats, count: int, phi: float, rule: int, lone_penalty: float
) -> tuple[Indices, int, float]:
    """Figure 3. Returns the chosen, the phase (0 to 2), and the feasible share of the chosen."""
    feasible = _count_feasible(violation)
    phase = 0 if feasible == 0 else 1 if feasible < len(f) else 2
    if phase == 0 and rule in (HALF, ALL):
        chosen = nondominated_layers(f, violation, count, rule == HALF)
    elif phase == 1:
        chosen = smallest_first(fitness(f, violation, phi, lone_penalty), count)
    else:
        chosen = smallest_first(f if phase == 2 else violation, count)
    feasible = 0
    for k in chosen:
        feasible += violation[k] == 0
    return chosen, phase, feasible / count


@kernel
def nondominated_layers(f: Floats, violation: Floats, count: int, half: bool) -> Indices:
    """Figure 3, lines 3 to 9: take the less violating half of the nondominated set, and repeat."""
    waiting = lexsort(violation, f)
    chosen, front = np.empty(count, np.int64), np.empty(len(f) + 1, np.int64)
    size = len(f)
    filled = 0
    while filled < count:
        # In this order, a point is nondominated if its f is the lowest yet or it is that one's twin
        members = 0
        lowest_f = np.inf
        its_violation = np.inf
        for place in range(size):
            k = waiting[place]
            if f[k] < lowest_f or (f[k] == lowest_f and violation[k] == its_violation):
                front[members] = place
                lowest_f = f[k]
                its_violation = violation[k]
                members += 1
        taken = min((members + 1) // 2 if half else members, count - filled)
        if not half and taken < members:  # HNISS+ never sorts by violation, so position decides
            positions = np.empty(members)
            for i in range(members):
                positions[i] = waiting[front[i]]
            for i, first in enumerate(smallest_first(positions, taken)):
                chosen[filled + i] = waiting[front[first]]
            break
        front[taken] = size
        gone = 0
        for place in range(size):
            if place == front[gone]:
                chosen[filled + gone] = waiting[place]
                gone += 1
            else:
                waiting[place - gone] = waiting[place]
        size -= taken
        filled += taken
    return chosen


@kernel
def fitness(f: Floats, violation: Floats, phi: float, lone_penalty: float) -> Floats:
    """Equation 10, for a population with feasible and infeasible members.

    `lone_penalty` stands for equation 9 when there is just one infeasible member.
    """
    count = len(f)
    out = np.empty(count)
    for k in range(count):
        value = f[k]  # read in any case, so that the loop vectorises
        out[k] = value if violation[k] == 0 else np.inf
    f_min, f_max, _ = _finite_span(out)  # equations 5 and 6
    for k in range(count):
        out[k] = violation[k] if violation[k] > 0 else np.inf
    g_min, g_max, infeasible = _finite_span(out)

    level = min(max(phi * f_min + (1 - phi) * f_max, f_min), f_max)  # clipped against rounding
    for k in range(count):
        out[k] = max(level, f[k]) if violation[k] > 0 else f[k]  # equation 7
    highest = _finite_span(out)[1]

    for k in range(count):
        f_nor = _normalised(out[k], f_min, highest)  # equation 8
        g_nor = lone_penalty if infeasible == 1 else _normalised(violation[k], g_min, g_max)  # 9
        total = f_nor + g_nor if violation[k] > 0 else f_nor
        out[k] = total if violation[k] < np.inf else np.inf
    return out


@inlined
def _normalised(value: float, low: float, high: float) -> float:
    # Halved so that no difference overflows. A zero range gives a zero term.
    return (value / 2 - low / 2) / (high / 2 - low / 2) if high / 2 > low / 2 else 0.0


@kernel
def _finite_span(values: Floats) -> tuple[float, float, int]:
    """The least and greatest entry below infinity, and their number."""
    infinity = np.float64(np.inf).view(np.int64)
    low = infinity
    high = -infinity
    count = 0
    for k in range(len(values)):
        key = ordered(values[k])
        low = min(low, key)
        high = max(high, key if key < infinity else -infinity)
        count += 1 if key < infinity else 0
    least = np.int64(reordered(low)).view(np.float64)
    return least, np.int64(reordered(high)).view(np.float64), count
