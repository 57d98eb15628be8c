"""Rankings of columns as tables and as data, and their outcome in words."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from coea_cli._helpers.names_as_typed import some_of
from coea_cli.comparison.grid import Comparison
from coea_cli.comparison.ranking import Ranking, rank_columns, rank_sweeps
from coea_cli.comparison.significance_tests import differences
from coea_cli.errors import InputError
from coea_cli.statistics.options import Test
from coea_cli.statistics.significance import LEVEL
from coea_cli.tables.digits import p_value
from coea_cli.tables.footnotes import conditions, short_conditions, tie_note
from coea_cli.tables.legend import TEST_NAMES
from coea_cli.tables.table import Cell, Table, cells

MOST_NAMES = 9  # in a sentence; more are counted


class Rankings:
    """What `--ranks` shows: all columns in their order, and the settings of each sweep.

    The tallies count against the `control`, or without one against the best of each ranking.
    """

    def __init__(
        self, comparison: Comparison, test: Test, holm: bool, control: str | None = None
    ) -> None:
        overall = rank_columns(comparison, test, holm)
        self.comparison = comparison
        self.control = control
        self.sweeps = [] if control else rank_sweeps(comparison, test, holm)
        is_one_sweep = any(len(each.mean_ranks) == len(comparison.columns) for each in self.sweeps)
        self.overall = None if is_one_sweep else overall
        if not (self.overall or self.sweeps):
            raise InputError(
                "--ranks needs two or more columns, and a problem that all of them have. Choose "
                "them with --compare."
            )

    def tables(self) -> list[Table]:
        """The first table has the conditions of the runs among its notes."""
        tables = [sweep_table(ranking) for ranking in self.sweeps]
        if side_by_side := _sweeps_side_by_side(self.sweeps):
            tables.insert(0, side_by_side)
        if self.overall:
            table = ranking_table(self.overall, "algorithm", self.control or self.overall.best)
            tables.append(_with_outcome(table, "All columns, ranked", self.overall))
        first = tables[0]
        first.notes = [*first.notes, *conditions(self.comparison), tie_note(self.comparison)]
        first.short_notes = [*(first.short_notes or []), short_conditions(self.comparison)]
        return tables

    def data(self) -> list[dict[str, Any]]:
        """A row for each column of each ranking. `among` is a swept algorithm, or `all`."""
        rankings = [(_algorithm_of(ranking), ranking) for ranking in self.sweeps]
        if self.overall:
            rankings.append(("all", self.overall))
        rows = []
        for among, ranking in rankings:
            control = self.control or ranking.best
            tally = _tally(ranking, control)
            for column, mean_rank in ranking.mean_ranks.items():
                against_best = ranking.against_best.get(column)
                rows.append(
                    {
                        "among": among,
                        "label": column,
                        "problems": ranking.problems,
                        "mean_rank": mean_rank,
                        "verdict": ranking.verdict(column),
                        "p_against_best": against_best and against_best.adjusted,
                        "friedman_p": ranking.friedman_p,
                        "control": control,
                        "better": tally[column, "+"],
                        "tie": tally[column, "="],
                        "worse": tally[column, "-"],
                    }
                )
        return rows


def sweep_table(ranking: Ranking) -> Table:
    """The settings of one algorithm, the best first."""
    table = ranking_table(ranking, "setting", ranking.best)
    return _with_outcome(table, f"The settings of {_algorithm_of(ranking)}, ranked", ranking)


def ranking_table(ranking: Ranking, heading: str, control: str) -> Table:
    """A row for each column, with its tally of the tests on each problem against the `control`."""
    tally = _tally(ranking, control)
    tally_heading = "+/=/-" if control == ranking.best else f"+/=/-\nagainst {control}"
    table = Table("", [heading, "mean\nrank", tally_heading, "p", "against\nthe best"], keys=1)
    for column, mean_rank in ranking.mean_ranks.items():
        verdict = ranking.verdict(column)
        counts = [tally[column, sign] for sign in "+=-"]
        against_best = ranking.against_best.get(column)
        row = [
            Cell(ranking.comparison.heading(column).replace("\n", " ")),
            Cell(f"{mean_rank:.2f}", bold=verdict == "best"),
            Cell("/".join(map(str, counts)) if any(counts) else ""),
            Cell(p_value(against_best.adjusted) if against_best else ""),
            Cell("not significant" if verdict == "tie" else verdict),
        ]
        table.groups.append([row])
    friedman = ""
    if ranking.friedman_p is not None:
        friedman = f", which counts only after Friedman's test (p = {p_value(ranking.friedman_p)})"
    test = TEST_NAMES[ranking.test]
    is_all_feasible = all(sample.all_feasible for sample in ranking.comparison.samples)
    if ranking.test is not Test.RANKSUM and not is_all_feasible:
        test += ", or where a run is infeasible by the rank-sum test"
    correction = ", after Holm's correction" if ranking.holm else ""
    table.notes = [
        f"Ranks go by feasible runs and then by mean. p: against {ranking.best}, by "
        f"{_method(ranking)}{friedman}. +/=/-: on how many problems the row is better than "
        f"{control}, not shown to differ, or worse, at {LEVEL} by {test}{correction}."
    ]
    return table


def outcome(ranking: Ranking) -> Iterator[str]:
    """Sentences that name the best column, and say which others it is shown to beat."""
    columns = ranking.comparison.columns
    best, better, tied, worse, untested = (
        [column for column in columns if ranking.verdict(column) == verdict]
        for verdict in ("best", "better", "tie", "worse", "untested")
    )
    where = f"over {ranking.problems} problems"
    if ranking.problems == 1:
        where = f"on {next(iter(ranking.comparison.rows))}"
    if best == columns:
        yield f"All rank alike {where}."
        return
    yield f"{_listed(best)} {'rank' if best[1:] else 'ranks'} first {where}."
    if better:
        yield (
            f"Yet {_listed(better)} {'are' if better[1:] else 'is'} better at {LEVEL}, by "
            f"{_method(ranking)}."
        )
    if tied:
        who = f"{len(tied)} others" if len(tied) > MOST_NAMES else _listed(tied)
        yield f"{who} {'are' if tied[1:] else 'is'} not shown to differ from it."
    if worse:
        who = "The others" if len(worse) > 3 and not untested else _listed(worse)
        yield f"{who} {'are' if worse[1:] else 'is'} worse at {LEVEL}, by {_method(ranking)}."
    if untested:
        yield f"There are too few runs to test {_listed(untested)}."
    if tied and ranking.problems > 1:
        yield "A test across problems can miss a difference, so read the tally too."
    if ranking.left_out:
        yield f"Left out, as not every column has runs there: {some_of(ranking.left_out)}."
    if ranking.comparison.budgets_differ:
        yield "The budgets are not equal."


def _sweeps_side_by_side(rankings: list[Ranking]) -> Table | None:
    """A row for each setting and a column for each algorithm. None unless several algorithms were
    swept over the same settings."""
    by_setting = [
        {column.partition(":")[2]: column for column in ranking.mean_ranks} for ranking in rankings
    ]
    if len(rankings) < 2 or any(each.keys() != by_setting[0].keys() for each in by_setting):
        return None
    pairs = list(zip(rankings, by_setting, strict=True))

    def average_rank(setting: str) -> float:
        return sum(ranking.mean_ranks[columns[setting]] for ranking, columns in pairs) / len(pairs)

    header = ["setting", *map(_algorithm_of, rankings), "average"]
    table = Table("The mean rank of each setting within each algorithm", header, keys=1)
    for setting in sorted(by_setting[0], key=average_rank):
        row = cells(setting)
        for ranking, columns in pairs:
            verdict = ranking.verdict(columns[setting])
            mean_rank = f"{ranking.mean_ranks[columns[setting]]:.2f}"
            row.append(Cell(mean_rank, bold=verdict == "best", starred=verdict == "worse"))
        table.groups.append([row + cells(f"{average_rank(setting):.2f}")])
    table.notes = [
        f"Each column ranks its settings from 1 to {len(by_setting[0])} on each problem. Bold: the "
        f"best. *: worse than the best at {LEVEL}, by {_method(rankings[0])}."
    ]
    table.short_notes = table.notes
    return table


def _tally(ranking: Ranking, control: str) -> Counter[tuple[str, str]]:
    """By column and sign, the number of problems with that outcome against the control."""
    others = [column for column in ranking.comparison.columns if column != control]
    control_first = ranking.comparison.with_columns([control, *others])
    tests = differences(control_first, ranking.test, ranking.holm)
    return Counter((column, each.sign) for (_, column), each in tests.items())


def _with_outcome(table: Table, title: str, ranking: Ranking) -> Table:
    sentences = " ".join(outcome(ranking))
    return replace(table, title=title, notes=[sentences, *table.notes], short_notes=[sentences])


def _algorithm_of(sweep: Ranking) -> str:
    setting = sweep.comparison.samples[0].setting
    return setting.label or setting.algorithm


def _method(ranking: Ranking) -> str:
    if ranking.problems == 1:
        return "tests of the runs with Holm's correction"
    if ranking.friedman_p is None:
        return "Wilcoxon's signed-rank test over the problems"
    return "Holm's procedure on the mean ranks"


def _listed(names: list[str]) -> str:
    """`de:F=0.4, 0.6 and 0.8`. Names such as de:F=0.5,CR=0.9 are set apart by semicolons."""
    if any("," in name for name in names):
        separator = "; "
    else:
        separator = ", "
        key = names[0].rpartition("=")[0] + "="
        if all(name.startswith(key) for name in names):
            names = [names[0], *(name.removeprefix(key) for name in names[1:])]
    return " and ".join(filter(None, [separator.join(names[:-1]), names[-1]]))
