"""Columns of values that a paper prints, matched to the rows of a comparison."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import name_of, printable, some_of
from coea_cli._helpers.number_parsing import half_unit
from coea_cli.comparison.grid import Comparison
from coea_cli.errors import InputError, notices
from coea_cli.records.record import Setting
from coea_cli.statistics.sample import Claim

if TYPE_CHECKING:
    from coea_cli.importing.claimed_row import ClaimedRow

# A mean that beats the best known value by this share of it is taken not to be a value of f.
IMPLAUSIBLE_GAIN = 1e-3


@dataclass
class PrintedColumn:
    """One algorithm's published values. The keys and the lists hold names of rows."""

    name: str
    algorithm: str
    claims: dict[str, Claim] = field(default_factory=dict)
    budgets: dict[str, int] = field(default_factory=dict)
    negated: list[str] = field(default_factory=list)  # rows that it prints as maxima
    untested: list[str] = field(default_factory=list)  # rows that cannot be values of its f
    is_entrant: bool = False  # of a competition

    @property
    def is_tested(self) -> bool:
        """The tally of an entrant without any std would count only the infeasible problems."""
        return not self.is_entrant or any("std" in claim.values for claim in self.claims.values())


def published_columns(
    comparison: Comparison, claim_for: Callable[[Setting], Claim | None]
) -> dict[str, PrintedColumn]:
    """The papers' values for our own settings, by the name of the measured column."""
    found: dict[str, PrintedColumn] = {}
    for problem, row in comparison.rows.items():
        for column, sample in row.items():
            if claim := claim_for(sample.setting):
                new = PrintedColumn(f"{column} (published)", sample.setting.algorithm)
                found.setdefault(column, new).claims[problem] = claim
    return found


def claimed_columns(comparison: Comparison, claimed: "list[ClaimedRow]") -> list[PrintedColumn]:
    """One for each algorithm of the file, or for each of its budgets if a problem has several."""
    from coea_cli.importing.claimed_row import in_our_sign

    rows = grouped(comparison.rows, lambda problem: name_of(comparison.setting(problem).problem))
    claimed = [
        replace(each, problem=each.likely_version) if each.likely_version in rows else each
        for each in claimed
    ]
    if not (usable := [each for each in claimed if each.problem in rows]):
        raise InputError(
            f"--claims: the file is about {some_of(each.problem for each in claimed)}, but this "
            f"table has {some_of(rows)}. Make runs on the file's problems first."
        )
    if others := [each.problem for each in claimed if each.problem not in rows]:
        notices.warning(
            f"The claims on {some_of(others)} are left out, as the table has no such row."
        )
    columns: dict[str, PrintedColumn] = {}
    for algorithm, own in grouped(usable, lambda each: each.algorithm).items():
        repeats = len({each.problem for each in own}) < len(own)
        for each in own:
            budget = f":evaluations={each.evaluations}" if repeats and each.evaluations else ""
            name = printable(f"{algorithm}{budget} (published)")
            column = columns.setdefault(name, PrintedColumn(name, algorithm))
            for problem in rows[each.problem]:
                if problem in column.claims:
                    raise InputError(
                        f"{each.place}: {algorithm} on {each.problem} has an earlier row with the "
                        "same budget. Remove one, or give them different algorithm names."
                    )
                setting = comparison.setting(problem)
                known = None if setting.maximize else setting.best_known
                claim = in_our_sign(each.claim, each.problem, known)
                column.claims[problem] = claim
                if claim != each.claim:
                    column.negated.append(problem)
                if _is_far_beyond(claim, setting):
                    column.untested.append(problem)
                    notices.warning(
                        f"{each.place}: {algorithm} on {each.problem} is far better than the best "
                        f"known value, {setting.best_known:.7g}, and is left untested. The file "
                        "must hold values of f, and not errors. `coea check` says more."
                    )
                if each.evaluations:
                    column.budgets[problem] = each.evaluations
    return list(columns.values())


def _is_far_beyond(claim: Claim, setting: Setting) -> bool:
    best = setting.best_known
    mean = claim.values.get("mean")
    if best is None or mean is None or claim.values.get("feasible_runs") == "0":
        return False
    gain = setting.sign * (best - float(mean))
    return gain > half_unit(mean) + IMPLAUSIBLE_GAIN * max(abs(best), 0.1)
