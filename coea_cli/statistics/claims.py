"""A table of statistics as a paper prints it, read from a user's file."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from coea_cli.records.numerals import looks_negated
from coea_cli.records.spreadsheet import Columns, Row, read_rows
from coea_cli.spelling import name_of
from coea_cli.statistics.sample import PLACES, STATISTICS, Claim

MOST_RUNS = 100_000
COLUMNS = Columns(
    needed=("problem", "algorithm", "runs", "evaluations"),
    numbers="|".join(STATISTICS),
    others=("feasible_runs",),
    advice="A table of claims has the columns problem, algorithm, runs and evaluations, and any "
    "of best, median, mean, worst, std and feasible_runs.",
)


@dataclass(frozen=True)
class ClaimedRow:
    place: str  # such as "table.csv, line 3"
    problem: str  # in its one spelling, and perhaps unknown to coea
    algorithm: str  # as the file first writes it
    evaluations: int | None
    claim: Claim


def read_claims(path: Path) -> list[ClaimedRow]:
    """Every row, in the file's order. Two rows may name the same problem and algorithm."""
    spellings: dict[str, str] = {}
    found = []
    for row in map(_with_std_apart, read_rows(path, COLUMNS)):
        problem, algorithm = name_of(row.name("problem")), row.name("algorithm")
        algorithm = spellings.setdefault(algorithm.casefold(), algorithm)
        claim = _claim(row, path.name)
        found.append(ClaimedRow(row.place, problem, algorithm, _evaluations(row), claim))
    if not any(each.claim.values for each in found):
        raise row.refusal(f"no row up to here has a statistic. {COLUMNS.advice}")
    return found


def _claim(row: Row, source: str) -> Claim:
    runs, feasible = row.count("runs", 1), row.count("feasible_runs", 0)
    if runs is None or runs > MOST_RUNS:
        raise row.refusal(
            f"runs is '{row.cells['runs']}'. Give the number of runs that the statistics are of, "
            f"from 1 to {MOST_RUNS:,}."
        )
    values = {name: text for name in STATISTICS if (text := row.number(name)) is not None}
    return Claim(
        source, runs, values | ({} if feasible is None else {"feasible_runs": str(feasible)})
    )


def _evaluations(row: Row) -> int | None:
    count = row.count("evaluations", 1)
    if re.fullmatch(rf"{count}[.,]000", text := row.cells["evaluations"]) and len(text) < 8:
        raise row.refusal(
            f"evaluations is '{text}', which may mean {count} or {count}000. Write digits alone."
        )
    return count


def _with_std_apart(row: Row) -> Row:
    """Many papers print `mean ± std` in one cell."""
    mean, *std = re.split(r" ?(?:±|\+/-) ?", row.cells.get("mean", ""), maxsplit=1)
    if not std or row.cells.get("std"):
        return row
    return replace(row, cells=row.cells | {"mean": mean, "std": std[0]})


def in_our_sign(claim: Claim, best_known: float | None, maximize: bool) -> Claim:
    """The claim itself, or its negation if it prints as a maximum what coea minimises, as many
    papers do with g02, g03, g08 and g12."""
    places = {name: float(claim.values[name]) for name in PLACES if name in claim.values}
    order = [places[name] for name in ("best", "median", "worst") if name in places]
    if maximize or not places or order != sorted(order, reverse=True):
        return claim
    if not looks_negated(next(iter(places.values())), best_known):
        return claim
    negated = {name: f"-{claim.values[name]}".removeprefix("--") for name in places}
    return replace(claim, values=claim.values | negated)
