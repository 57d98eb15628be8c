"""One HTML page with the tables, figures, verdicts and settings of a comparison."""

import base64
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import jinja2

from coea_cli import __version__
from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import spelled
from coea_cli.checking.verdicts import METHOD
from coea_cli.comparison.command_hints import run_command
from coea_cli.comparison.grid import Comparison, arranged
from coea_cli.comparison.ranking import rank_columns, sweeps
from coea_cli.comparison.selector import algorithm_reference, problem_reference
from coea_cli.comparison.significance_tests import friedman
from coea_cli.figures.axes import FigureOptions
from coea_cli.figures.convergence_data import columns_without_history
from coea_cli.figures.plot_kinds import pages
from coea_cli.figures.style import COLOURS, rendered
from coea_cli.figures.sweeps import swept_key
from coea_cli.papers.verdict_tables import differing_table, score_table, verdict_row
from coea_cli.records.record import ORIGINS
from coea_cli.records.staleness import RunStatus
from coea_cli.statistics.options import Test
from coea_cli.statistics.sample import Sample
from coea_cli.tables.comparison_contents import TableOptions
from coea_cli.tables.comparison_table import ComparisonTable
from coea_cli.tables.footnotes import conditions, tie_note
from coea_cli.tables.html import as_html
from coea_cli.tables.ranking_table import outcome, ranking_table
from coea_cli.tables.table import Table

MOST_COLUMNS = len(COLOURS)
MOST_VERDICTS = 100  # of more, only those that differ are listed
DEFAULTS = "Default settings"
CAPTIONS = {
    "convergence": "The best point so far: the median run, with a band between the quartiles. "
    "While that run is infeasible, its violation shows dashed underneath.",
    "box": "Every feasible result.",
    "sweep": "The feasible results over the values of the key that varies most.",
    "ecdf": "The share of 51 target errors that the runs have reached.",
    "profile": "The share of problems solved. A problem counts by its share of successful runs.",
    "ranks": "A bar, or an overlap of intervals, marks those that Nemenyi's test cannot tell "
    "apart. It compares every pair, so it is more cautious than Holm's procedure against the best.",
}
CAVEATS = {
    RunStatus.IMPORTED: "These runs were imported from another program, and not measured here.",
    RunStatus.NEWER: "A later release of coea made these runs, and only it can repeat them.",
    RunStatus.MISSING: "The files below are not here. It takes them to repeat these runs.",
    RunStatus.STALE: "The code has changed since these runs. It takes the old code to repeat them.",
}
IN_MEMORY_CAVEAT = "It takes the notebook or the script that defined the functions to repeat these."


class Study(NamedTuple):
    """The columns that share a table and its figures."""

    title: str
    comparison: Comparison
    is_sweep: bool


@dataclass(frozen=True)
class Picture:
    caption: str
    png: str
    inches: float


@dataclass(frozen=True)
class Summary:
    """Who wins a study. Where its columns cannot be ranked, it has only the conditions."""

    title: str
    outcome: list[str]
    ranking: Table | None
    diagram: list[Picture]
    conditions: list[str]


@dataclass(frozen=True)
class Section:
    title: str
    table: Table
    pictures: list[Picture]


def report_page(comparison: Comparison, test: Test, holm: bool, shown: TableOptions) -> str:
    """The whole page, which opens with a ranking of each study."""
    studies = list(_studies(comparison))
    sections = [
        Section(
            title,
            ComparisonTable(study, test, holm, shown=shown).table(),
            list(_pictures(_kinds(study, is_sweep), study)),
        )
        for title, study, is_sweep in studies
    ]
    summed_up = {title: study for title, study, _ in studies if len(study.columns) > 1}
    is_complete = len(comparison.full_rows) == len(comparison.rows)
    is_divided = all(len(study.columns) < len(comparison.columns) for study in summed_up.values())
    if is_divided and (is_complete or not summed_up):
        summed_up = {"All settings": comparison} | summed_up
    current = [s for s in comparison.samples if s.stored.status() is RunStatus.CURRENT]
    verdicts = [row for sample in current if (row := verdict_row(sample))]
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__, "."), autoescape=True, trim_blocks=True
    )
    return environment.get_template("page.html").render(
        version=__version__,
        comparison=comparison,
        runs=sum(sample.runs for sample in comparison.samples),
        summaries=[_summary(title, study, test, holm) for title, study in summed_up.items()],
        sections=sections,
        score=score_table(verdicts) if verdicts else None,
        verdicts=differing_table(verdicts, every=len(verdicts) <= MOST_VERDICTS),
        is_every_verdict=len(verdicts) <= MOST_VERDICTS,
        method=METHOD,
        as_html=as_html,
        recipes={
            column: _how_to_repeat(comparison.column(column)) for column in comparison.columns
        },
    )


def _summary(title: str, study: Comparison, test: Test, holm: bool) -> Summary:
    """The tally is against the first column, or in a sweep or among many against the best."""
    if not (ranking := rank_columns(study, test, holm)):
        return Summary(title, [], None, [], conditions(study))
    if any(each.columns == study.columns for each in sweeps(study)):
        table = ranking_table(ranking, "setting", ranking.best)
    else:
        control = study.columns[0] if len(study.columns) <= MOST_COLUMNS else ranking.best
        table = ranking_table(ranking, "algorithm", control)
    diagram = list(_pictures(["ranks"] if friedman(study) else [], study))
    return Summary(
        title, list(outcome(ranking)), table, diagram, [*conditions(study), tie_note(study)]
    )


def _studies(whole: Comparison) -> Iterator[Study]:
    """Too many columns for one figure become the default settings, and then a study per sweep."""
    if len(whole.columns) <= MOST_COLUMNS:
        yield Study("Results", whole, is_sweep=False)
        return
    defaults = [sample for sample in whole.samples if not _changed(sample)]
    parts = {DEFAULTS: defaults}
    changed = grouped(filter(_changed, whole.samples), lambda sample: sample.setting.algorithm)
    for algorithm, samples in changed.items():
        # Its own default is a point of each sweep, and algorithms without a sweep are its rivals.
        beside = [s for s in defaults if s.setting.algorithm not in changed.keys() - {algorithm}]
        for keys in _swept_keys(samples):
            swept = [sample for sample in samples if set(_changed(sample)) <= set(keys)]
            cells = {(s.setting.problem, s.setting.budget) for s in swept}
            usual = [s for s in beside if (s.setting.problem, s.setting.budget) in cells]
            parts[f"{algorithm}: {', '.join(keys)}"] = usual + swept
    for title, samples in parts.items():
        if samples == whole.samples:
            yield Study(title, whole, is_sweep=title != DEFAULTS)
        elif samples:
            yield Study(title, arranged(samples, whole.result, ordered=True), title != DEFAULTS)


def _swept_keys(samples: list[Sample]) -> list[tuple[str, ...]]:
    """The keys of each sweep. A grid has points at which some of its keys have their defaults."""
    changes = list(dict.fromkeys(map(_changed, samples)))
    return [keys for keys in changes if not any(set(keys) < set(other) for other in changes)]


def _changed(sample: Sample) -> tuple[str, ...]:
    return tuple(sample.setting.changed_parameters)


def _kinds(study: Comparison, is_sweep: bool) -> list[str]:
    """The kinds of figure that can be drawn of these runs, and that say something."""
    has_histories = not is_sweep and columns_without_history(study) != study.columns
    applies = {
        "convergence": has_histories,
        "box": not (is_sweep and swept_key(study)),
        "sweep": swept_key(study) and (is_sweep or study.full_rows),
        "ecdf": study.full_rows and has_histories,
        "profile": len(study.full_rows) > 1 and has_histories,
    }
    return [kind for kind, wanted in applies.items() if wanted]


def _pictures(kinds: list[str], study: Comparison) -> Iterator[Picture]:
    for kind in kinds:
        for figure in pages(kind, study, FigureOptions()):
            png = base64.b64encode(rendered(figure, "png", dpi=150)).decode()
            yield Picture(CAPTIONS[kind], png, figure.get_figwidth())


def _how_to_repeat(samples: list[Sample]) -> dict[str, Any]:
    """What it takes to repeat one column's runs."""
    versions: set[str] = set()
    # By algorithm and values, the arguments of `run_command`.
    commands: dict[tuple[str, str], tuple[list[str], str, dict[str, Any]]] = {}
    for sample in samples:
        setting = sample.setting
        seeds = sample.seeds
        if setting.is_imported or any(getattr(setting, key).is_in_memory for key in ORIGINS):
            continue
        versions |= {", ".join(map(" ".join, r.versions.items())) for r in sample.stored.records()}
        algorithm, changed = algorithm_reference(setting)
        for consecutive in grouped(enumerate(seeds), lambda pair: pair[1] - pair[0]).values():
            _, first_seed = consecutive[0]
            values = changed | {"runs": len(consecutive), "seed": first_seed}
            problems = commands.setdefault((algorithm, spelled(values)), ([], algorithm, values))[0]
            problems.append(problem_reference(setting))
    origins = {o for s in samples for o in (s.setting.problem_origin, s.setting.algorithm_origin)}
    return {
        "caveats": [
            text for key, text in CAVEATS.items() if any(s.stored.status() is key for s in samples)
        ]
        + ([IN_MEMORY_CAVEAT] if any(origin.is_in_memory for origin in origins) else []),
        "parameters": spelled(samples[0].setting.parameters),
        "commands": [run_command(*arguments) for arguments in commands.values()],
        "versions": sorted(versions),
        "files": sorted(
            {f"{', '.join(o.files)} (revision {o.revision})" for o in origins if o.files}
        ),
    }
