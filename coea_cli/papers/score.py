"""reproduction.csv, and the page and the picture that sum it up."""

import csv
from collections import Counter
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from coea_cli.figures.canvas import COLOURS, PAGE, house_style
from coea_cli.groups import grouped
from coea_cli.papers.contents import contents
from coea_cli.papers.published import cells_about, claim_for
from coea_cli.papers.verdicts import (
    DOUBTFUL,
    LEVEL,
    MANY_RUNS,
    METHOD,
    OUTCOMES,
    judge,
    usual_range,
)
from coea_cli.records.record import Setting
from coea_cli.spelling import assignments
from coea_cli.statistics.choices import Result
from coea_cli.statistics.sample import Claim, Sample
from coea_cli.tables.formats import as_markdown
from coea_cli.tables.table import Table, cells

FEWEST_RUNS = 3  # with fewer, there may be no test at all
HEADING = "# Do the papers' tables hold?"
Row = dict[str, Any]
_KEY = ("algorithm", "setting", "problem")
_PAINT = dict(zip(OUTCOMES, ["#c9d3da", COLOURS[0], COLOURS[1]], strict=True))


def verdict_row(sample: Sample) -> Row | None:
    """None unless a paper prints this setting at this budget."""
    setting, claim = sample.setting, claim_for(sample.setting)
    if (
        claim is None
        or sample.runs < FEWEST_RUNS
        or setting.stop_at_target
        or setting.budget != _published_budget(setting, claim)
    ):
        return None
    # The four papers print a run's last population; the methods that they quote, its best point.
    result = Result.FINAL if setting.algorithm in contents().papers else Result.BEST
    if result is Result.BEST and "tolerance" in setting.changed:
        return None
    sample = Sample.read(sample.shelf, result)
    verdict, printed = judge(sample, claim), cells_about(setting)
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
        "p_feasible": _short(verdict.p_feasible),
        "p_mean": _short(verdict.p_values.get("mean")),
        "evaluations": setting.budget,
        "first_seed": sample.seeds[0],
        "tables": " ".join(dict.fromkeys(f"{cell.paper}:{cell.table}" for cell in printed)),
        "p": _short(verdict.p),
        "differing": " ".join(verdict.differing),
        "may_be_one_run": "yes" * verdict.may_be_one_run,
        "usual": first and usual_range(verdict, first, claim, setting.sign),
        **{f"published_{name}": claim.values.get(name) for name in ("best", "median", "worst")},
        "published_runs": claim.runs,
    }


def _short(p: float | None) -> float | None:
    return None if p is None else float(f"{p:.3g}")


def setting_name(setting: Setting) -> str:
    """Of a published result, and empty at default settings."""
    printed = cells_about(setting)[0].setting
    return assignments(setting.changed_parameters) or printed * printed.startswith("evaluations=")


def _published_budget(setting: Setting, claim: Claim) -> int | None:
    if "evaluations" in claim.values:
        return int(claim.values["evaluations"])
    is_named = cells_about(setting)[0].setting.startswith("evaluations=")
    return setting.budget if is_named or "evaluations" not in setting.changed else None


def with_earlier(rows: list[Row], path: Path) -> list[Row]:
    """Reproducing one paper keeps the verdicts on the others."""
    earlier = []
    if path.is_file():
        with path.open(encoding="utf-8", errors="replace", newline="") as file:
            earlier = [row for row in csv.DictReader(file) if row.get("verdict") in OUTCOMES]
    earlier = [row for row in earlier if row.keys() == rows[0].keys()]
    merged = {tuple(row[key] for key in _KEY): row for row in [*earlier, *rows]}
    papers = list(contents().papers)
    return sorted(merged.values(), key=lambda row: papers.index(row["algorithm"]))


def score_table(rows: list[Row]) -> Table:
    groups = dict(grouped(rows, lambda row: row["algorithm"]))
    groups |= {"all": rows, "at default settings": [row for row in rows if not row["setting"]]}
    table = Table("", ["", "results", *OUTCOMES], keys=1)
    for name, group in groups.items():
        counts = Counter(row["verdict"] for row in group)
        table.groups.append([cells(name, len(group), *(counts[each] for each in OUTCOMES))])
    return table


def differing_table(rows: list[Row], every: bool = False) -> Table:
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


def score_page(rows: list[Row]) -> str:
    differing = differing_table(rows)
    seeds = " or ".join(sorted({str(row["first_seed"]) for row in rows}))
    many = sum(int(row["runs"]) >= MANY_RUNS for row in rows)
    only_means = sum(not (row["published_std"] or row["published_worst"]) for row in rows)
    parts = [
        HEADING,
        "`make tables` or `coea reproduce` writes this page. A published result is one algorithm "
        "with one setting on one problem, and each is judged once. [tables/](tables) has each "
        "table with our values beside the published ones, [figures/](figures) the figures, and "
        "[reproduction.csv](reproduction.csv) every verdict.",
        as_markdown(score_table(rows)),
        "![A square per result, coloured by its verdict](figures/score.png)",
        "## What a verdict means",
        METHOD,
        f"- Our runs have the seeds from {seeds} on. {many} of the {len(rows)} verdicts rest on "
        f"{MANY_RUNS} runs or more. Unless `--runs` says otherwise, a result gets {MANY_RUNS} if "
        f"it is at default settings, or if p is below {DOUBTFUL} with as many as the paper made.\n"
        f"- For {only_means} results the papers print no more than a mean, or a number of feasible "
        f"runs. Agreement says least there. About {LEVEL:.0%} of all results would differ by "
        "chance alone.\n"
        "- Where a paper is silent or misprinted, the reading was chosen by its fit to these same "
        "tables. So agreement shows that a reading gives the tables, and not that it is the "
        "authors' code.\n"
        "- A model transcribed the published values from the papers' text. They were not checked "
        "against the printed pages, and they are not measured here.",
        "## Results that differ",
        "The published value is that of the first statistic named. Ours is the range in which 95% "
        "of our samples of the paper's size have it. `(one run?)` marks a difference that a single "
        "bad run among the paper's would explain. That is weak evidence, and its p is too small: "
        "the worst of 30 runs is worse than 300 others in one case of eleven, by any amount.",
        as_markdown(differing) if differing.groups else "None.",
        "## Sources of the published values",
        "\n".join(f"- {paper.name}: {paper.citation}" for paper in contents().papers.values()),
    ]
    return "\n\n".join(part.strip() for part in parts) + "\n"


def score_figure(rows: list[Row]) -> Figure:
    """A square per result: settings down, problems across."""
    lines = list(dict.fromkeys(f"{row['algorithm']} {row['setting']}" for row in rows))
    problems = sorted({row["problem"] for row in rows}, key=lambda p: (not p[1].isdigit(), p))
    with house_style():
        figure = Figure((PAGE, 1.9 + 0.125 * len(lines)), layout="constrained")
        axes = figure.add_subplot()
        for outcome, group in grouped(rows, lambda row: row["verdict"]).items():
            left = [problems.index(row["problem"]) for row in group]
            top = [lines.index(f"{row['algorithm']} {row['setting']}") - 0.42 for row in group]
            axes.bar(left, 0.84, 0.9, top, color=_PAINT[outcome])
            for x, y in zip(left, top, strict=True):
                sign = {"better": "+", "worse": "−"}.get(outcome, "")
                axes.text(x, y + 0.46, sign, color="white", ha="center", va="center", fontsize=7)
        axes.set_xticks(range(len(problems)), problems, rotation=90)
        axes.set_yticks(range(len(lines)), lines)
        axes.set(xlim=(-0.6, len(problems) - 0.4), ylim=(len(lines) - 0.4, -0.6), frame_on=False)
        axes.tick_params(length=0)
        axes.grid(False)
        counts = Counter(row["verdict"] for row in rows)
        keys = [Patch(color=_PAINT[each], label=f"{each} ({counts[each]})") for each in OUTCOMES]
        figure.legend(handles=keys, loc="outside upper center", ncols=3, frameon=False)
    return figure
