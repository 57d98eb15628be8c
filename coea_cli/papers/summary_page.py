"""The page and the picture that sum up the verdicts."""

from collections import Counter

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from coea_cli._helpers.grouping import grouped
from coea_cli.checking.verdicts import DOUBTFUL, LEVEL, MANY_RUNS, METHOD, OUTCOMES
from coea_cli.figures.style import COLOURS, PAGE, house_style
from coea_cli.papers.table_index import contents
from coea_cli.papers.verdict_tables import Row, differing_table, rivals_score_table, score_table
from coea_cli.tables.formats import as_markdown

HEADING = "# Do the papers' tables hold?"
_OUTCOME_COLOURS = dict(zip(OUTCOMES, ["#c9d3da", COLOURS[0], COLOURS[1]], strict=True))


def score_page(rows: list[Row], rivals: list[Row]) -> str:
    """From the verdicts on the papers' own algorithms, and those on their rivals."""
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
        "- A language model transcribed the published values from the papers' text. They were not "
        "checked against the printed pages, and they are not measured here.",
        "## Results that differ",
        "The published value is that of the first statistic named. Ours is the range in which 95% "
        "of our samples of the paper's size have it. `(one run?)` marks a difference that a single "
        "bad run among the paper's would explain. That is weak evidence, and its p is too small: "
        "the worst of 30 runs is worse than 300 others in one case of eleven, by any amount.",
        as_markdown(differing) if differing.groups else "None.",
        *(_rivals_section(rivals) if rivals else []),
        "## Sources of the published values",
        "\n".join(f"- {paper.name}: {paper.citation}" for paper in contents().papers.values()),
    ]
    return "\n\n".join(part.strip() for part in parts) + "\n"


def _rivals_section(rows: list[Row]) -> list[str]:
    differing = differing_table(rows)
    runs = " or ".join(map(str, sorted({int(row["runs"]) for row in rows})))
    return [
        "## The papers' rivals",
        "The papers also print columns for the methods that they compare with. These verdicts are "
        f"not counted above. They rest on the best points of {runs} runs, and "
        "[rivals.csv](rivals.csv) has them all. The rivals were written without their original "
        "papers, so a difference may be a fault of coea's reading.",
        as_markdown(rivals_score_table(rows)),
        *([as_markdown(differing)] if differing.groups else []),
    ]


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
            axes.bar(left, 0.84, 0.9, top, color=_OUTCOME_COLOURS[outcome])
            for x, y in zip(left, top, strict=True):
                sign = {"better": "+", "worse": "−"}.get(outcome, "")
                axes.text(x, y + 0.46, sign, color="white", ha="center", va="center", fontsize=7)
        axes.set_xticks(range(len(problems)), problems, rotation=90)
        axes.set_yticks(range(len(lines)), lines)
        axes.set(xlim=(-0.6, len(problems) - 0.4), ylim=(len(lines) - 0.4, -0.6), frame_on=False)
        axes.tick_params(length=0)
        axes.grid(False)
        counts = Counter(row["verdict"] for row in rows)
        keys = [
            Patch(color=_OUTCOME_COLOURS[each], label=f"{each} ({counts[each]})")
            for each in OUTCOMES
        ]
        figure.legend(handles=keys, loc="outside upper center", ncols=3, frameon=False)
    return figure
