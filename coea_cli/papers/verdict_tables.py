"""The verdicts as the rows of reproduction.csv, and as tables."""

import csv
from collections import Counter
from pathlib import Path
from typing import Any

from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import assignments
from coea_cli.checking.verdicts import OUTCOMES, judge, usual_range
from coea_cli.papers.published import cells_about, claim_for, printed_result
from coea_cli.papers.table_index import contents
from coea_cli.records.record import Setting
from coea_cli.statistics.options import Result
from coea_cli.statistics.sample import Claim, Sample
from coea_cli.tables.table import Table, cells

FEWEST_RUNS = 3  # with fewer, there may be no test at all

Row = dict[str, Any]
_KEY = ("algorithm", "setting", "problem")


def verdict_row(sample: Sample) -> Row | None:
    """The verdict on a sample, as a row of reproduction.csv. It is None unless a paper prints this
    setting at this budget."""
    setting = sample.setting
    claim = claim_for(setting)
    if (
        claim is None
        or sample.runs < FEWEST_RUNS
        or setting.stop_at_target
        or setting.budget != _published_budget(setting, claim)
    ):
        return None
    result = printed_result(setting.algorithm)
    if result is Result.BEST and "tolerance" in setting.changed:
        return None
    sample = Sample.read(sample.stored, result)
    verdict = judge(sample, claim)
    printed = cells_about(setting)
    first = next((name for name in verdict.differing if name != "feasible_runs"), None)
    return {
        "algorithm": setting.algorithm,
        "setting": setting_name(setting),
        "problem": setting.problem,
        "verdict": verdict.outcome,
        "runs": sample.runs,
        "feasible_runs": sample.feasible_runs,
        "mean": sample.statistics["mean"],
        "std": sample.statistics["std"],
        "published_feasible_runs": verdict.published_feasible_runs,
        "published_mean": claim.values.get("mean"),
        "published_std": claim.values.get("std"),
        "p_feasible": _three_digits(verdict.p_feasible),
        "p_mean": _three_digits(verdict.p_values.get("mean")),
        "evaluations": setting.budget,
        "first_seed": sample.seeds[0],
        "tables": " ".join(dict.fromkeys(f"{cell.paper}:{cell.table}" for cell in printed)),
        "p": _three_digits(verdict.p),
        "differing": " ".join(verdict.differing),
        "may_be_one_run": "yes" * verdict.may_be_one_run,
        "usual": first and usual_range(verdict, first, claim, setting.sign),
        **{f"published_{name}": claim.values.get(name) for name in ("best", "median", "worst")},
        "published_runs": claim.runs,
    }


def _three_digits(p: float | None) -> float | None:
    return None if p is None else float(f"{p:.3g}")


def setting_name(setting: Setting) -> str:
    """What sets a published result apart from the defaults, such as `T=10`. It may be empty."""
    printed = cells_about(setting)[0].setting
    return assignments(setting.changed_parameters) or printed * printed.startswith("evaluations=")


def _published_budget(setting: Setting, claim: Claim) -> int | None:
    """The budget of the published runs. It is None if that is the algorithm's default, and the
    setting has another."""
    if "evaluations" in claim.values:
        return int(claim.values["evaluations"])
    if budget := contents().budgets.get(setting.algorithm, {}).get(setting.problem):
        return budget
    is_named = cells_about(setting)[0].setting.startswith("evaluations=")
    return setting.budget if is_named or "evaluations" not in setting.changed else None


def split_rivals(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The verdicts on the papers' own algorithms, and those on their rivals."""
    papers = contents().papers
    own = [row for row in rows if row["algorithm"] in papers]
    return own, [row for row in rows if row["algorithm"] not in papers]


def merged_with_stored(rows: list[Row], paths: list[Path]) -> list[Row]:
    """These rows and the others in the files, so that reproducing one paper keeps the rest."""
    earlier = []
    for path in filter(Path.is_file, paths):
        with path.open(encoding="utf-8", errors="replace", newline="") as file:
            earlier += [row for row in csv.DictReader(file) if row.get("verdict") in OUTCOMES]
    order = [*contents().papers, *contents().rivals]
    earlier = [row for row in earlier if row.keys() == rows[0].keys() and row["algorithm"] in order]
    for row in earlier:  # the file quotes a range that begins with a minus, for spreadsheets
        row["usual"] = (row["usual"] or "").removeprefix("'")
    merged = {tuple(row[key] for key in _KEY): row for row in [*earlier, *rows]}
    return sorted(merged.values(), key=lambda row: order.index(row["algorithm"]))


def score_table(rows: list[Row]) -> Table:
    """How many results agree, are better and are worse, for each algorithm and in all."""
    groups = grouped(rows, lambda row: row["algorithm"])
    groups |= {"all": rows, "at default settings": [row for row in rows if not row["setting"]]}
    return _counts("", groups)


def rivals_score_table(rows: list[Row]) -> Table:
    """The same for each rival. They have no total, since each rests on a reading of its own."""
    return _counts("rival", grouped(rows, lambda row: row["algorithm"]))


def _counts(heading: str, groups: dict[str, list[Row]]) -> Table:
    table = Table("", [heading, "results", *OUTCOMES], keys=1)
    for name, group in groups.items():
        counts = Counter(row["verdict"] for row in group)
        table.groups.append([cells(name, len(group), *(counts[each] for each in OUTCOMES))])
    return table


def differing_table(rows: list[Row], every: bool = False) -> Table:
    """A row for each result that differs, or for `every` result."""
    header = [*_KEY, "verdict", "differs in", "published", "ours", "runs", "p", "table"]
    table = Table("", header, keys=5)
    for row in rows:
        if every or row["verdict"] != "agrees":
            keys = [row[key] for key in (*_KEY, "verdict")]
            differing = row["differing"].replace(" ", ", ").replace("_", " ")
            differing += " (one run?)" * bool(row["may_be_one_run"])
            rest = row["runs"], f"{float(row['p']):.1g}", row["tables"].split()[0]
            table.groups.append([cells(*keys, differing, *_evidence(row), *rest)])
    return table


def _evidence(row: Row) -> tuple[str, str]:
    """The published value and ours, of the first statistic that differs, or else of the mean."""
    name = row["differing"].partition(" ")[0]
    if name not in ("", "feasible_runs"):
        return row[f"published_{name}"], row["usual"]
    if not name and row["published_mean"] and row["mean"] not in (None, ""):
        return row["published_mean"], f"{float(row['mean']):.7g}"
    theirs = f"{row['published_feasible_runs']} of {row['published_runs']}"
    return theirs, f"{row['feasible_runs']} of {row['runs']}"
