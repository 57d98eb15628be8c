"""The papers' table of best, median, mean, worst and std, and the same as rows of data."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from coea_cli.comparison.contrasts import differences, friedman
from coea_cli.comparison.grid import Comparison
from coea_cli.groups import grouped
from coea_cli.records.record import Setting
from coea_cli.spelling import assignments
from coea_cli.statistics.choices import Result, Test
from coea_cli.statistics.sample import STATISTICS, Claim, Sample
from coea_cli.statistics.significance import LEVEL, Difference
from coea_cli.tables.table import Cell, Table, cells

TEST_NAMES = {
    Test.WELCH: "Welch's two-tailed t-test",
    Test.STUDENT: "Student's two-tailed t-test",
    Test.RANKSUM: "the two-sided rank-sum test, with infeasible runs ranked last",
}


@dataclass
class Summary:
    comparison: Comparison
    test: Test = Test.WELCH
    holm: bool = False
    published: Callable[[Setting], Claim | None] | None = None

    @cached_property
    def differences(self) -> dict[tuple[str, str], Difference]:
        return differences(self.comparison, self.test, self.holm)

    @cached_property
    def claims(self) -> dict[tuple[str, str], Claim]:
        return {
            (problem, column): claim
            for problem, row in self.comparison.rows.items()
            for column, sample in row.items()
            if self.published and (claim := self.published(sample.setting))
        }

    def data(self) -> list[dict[str, Any]]:
        """A row per problem and setting, at full precision."""
        rows = []
        for problem, row in self.comparison.rows.items():
            for column, sample in row.items():
                outcome = self.differences.get((problem, column))
                claim = self.claims.get((problem, column))
                rows.append(identifying(problem, column, sample) | sample.statistics)
                rows[-1]["p_value"] = outcome and outcome.p
                if self.holm:
                    rows[-1]["p_holm"] = outcome and outcome.adjusted
                rows[-1] |= {"result": self.comparison.result.value, "test": self.test.value}
                for name in (*STATISTICS, "feasible_runs") if self.published else ():
                    rows[-1][f"published_{name}"] = claim and claim.values.get(name)
        return rows

    def table(self) -> Table:
        columns = self.comparison.columns
        if len(columns) == 1 and not self.claims:
            table = Table(columns[0], ["problem", "optimum", *STATISTICS], keys=1)
            for problem in self.comparison.rows:
                optimum, values = self._values(problem)
                table.groups.append([[*cells(problem, optimum), *values[columns[0]]]])
        else:
            table = self._side_by_side()
        table.notes = conditions(self.comparison) + self._notes() + table.notes
        return table

    def _side_by_side(self) -> Table:
        claimed = {column for _, column in self.claims}
        slots = [(c, False) for c in self.comparison.columns]
        for column in claimed:
            slots.insert(slots.index((column, False)) + 1, (column, True))
        headings = [f"{column} (published)" if printed else column for column, printed in slots]
        table = Table("", ["problem", "", *headings], keys=2)

        def line(keys: Iterable[str], texts: dict[str, str]) -> list[Cell]:
            return cells(*keys, *("" if printed else texts.get(c, "") for c, printed in slots))

        for problem in self.comparison.rows:
            optimum, values = self._values(problem)
            margin = [problem, "", *(["", ""] if optimum == "-" else ["optimum", optimum]), ""]
            group = [
                cells(margin[i], name)
                + [
                    self._printed(problem, column, name) if printed
                    else values[column][i] if column in values
                    else Cell()
                    for column, printed in slots
                ]
                for i, name in enumerate(STATISTICS)
            ]  # fmt: skip
            tested = {c: d for (p, c), d in self.differences.items() if p == problem}
            if tested:
                texts = {c: f"{d.adjusted:.2g} {d.sign}" for c, d in tested.items()}
                group.append(line(["", "p"], texts))
            table.groups.append(group)

        totals = []
        if len(self.comparison.rows) > 1 and self.differences:
            signs = Counter((column, d.sign) for (_, column), d in self.differences.items())
            tally = {c: "/".join(str(signs[c, sign]) for sign in "+=-") for c, _ in signs}
            totals.append(line(["+/=/-", ""], tally))
        if ranking := friedman(self.comparison):
            means = {column: f"{rank:.2f}" for column, rank in ranking.mean_ranks.items()}
            totals.append(line(["mean rank", ""], means))
            p = "" if ranking.p is None else f", p = {ranking.p:.2g}"
            table.notes.append(
                f"Friedman mean ranks over {ranking.problems} problems, by feasible runs and then "
                f"by mean{p}."
            )
        table.groups += [totals] if totals else []
        return table

    def _printed(self, problem: str, column: str, name: str) -> Cell:
        values = claim.values if (claim := self.claims.get((problem, column))) else {}
        if name == "mean" and "feasible_runs" in values:
            return Cell(f"({values['feasible_runs']})")
        return Cell(values.get(name, ""))

    def _values(self, problem: str) -> tuple[str, dict[str, list[Cell]]]:
        """The optimum, and each column's statistics."""
        row, first = self.comparison.rows[problem], self.comparison.columns[0]
        setting = next(iter(row.values())).setting
        significant = [
            c for c in row if (d := self.differences.get((problem, c))) and d.sign != "="
        ]
        starred = set(significant)
        if significant and len(self.comparison.columns) == 2:  # the papers star the worse of two
            starred = {first} if self.differences[problem, significant[0]].is_better else starred
        show = _number_format(row, [(first, column) for column in significant], setting.best_known)

        values: dict[str, list[Cell]] = {column: [] for column in row}
        for name in STATISTICS:
            numbers = {
                c: v for c, sample in row.items() if (v := sample.statistics[name]) is not None
            }
            texts = {c: f"{v:.1e}" if name == "std" else show(v) for c, v in numbers.items()}
            costs = {c: setting.sign * float(t) for c, t in texts.items() if row[c].all_feasible}
            has_winner = name != "std" and (len(set(costs.values())) > 1 or len(costs) < len(row))
            for column, sample in row.items():
                text = texts.get(column, "-")
                if name == "mean" and not sample.all_feasible:
                    text = f"{texts.get(column, '')} ({sample.feasible_runs})".strip()
                bold = has_winner and column in costs and costs[column] == min(costs.values())
                values[column].append(Cell(text, bold, name == "mean" and column in starred))
        return "-" if setting.best_known is None else show(setting.best_known), values

    def _notes(self) -> list[str]:
        columns, notes = self.comparison.columns, []
        if not all(sample.all_feasible for sample in self.comparison.samples):
            untested = len(columns) > 1 and self.test is not Test.RANKSUM
            notes.append(
                "(n): only n runs were feasible, and the statistics are of those alone."
                + " They get no t-test." * untested
            )
        if len(columns) > 1:
            holm = ", after Holm's correction over the whole table" * self.holm
            star = "the worse of two that differ" if len(columns) == 2 else "differs from the first"
            notes.append("Bold: the best value.")
            notes[-1] += bool(self.differences) * (
                f" *: {star} at {LEVEL} by {TEST_NAMES[self.test]}{holm}. "
                f"p is against {columns[0]}: + better, = no difference shown, - worse."
            )
        if self.claims:
            sources = "; ".join(dict.fromkeys(claim.source for claim in self.claims.values()))
            notes.append(
                f"Published columns are printed values, not measured here, at the papers' own "
                f"budgets and tolerances: {sources}."
            )
        elif self.published:
            notes.append("No published values exist for these settings.")
        return notes


def identifying(problem: str, column: str, sample: Sample) -> dict[str, Any]:
    """The fields that begin each row of data."""
    setting = sample.setting
    swept = {key: v for key, v in setting.choices.items() if f",{key}=" in column.replace(":", ",")}
    return {
        "problem": problem,
        "algorithm": setting.algorithm,
        "setting": assignments(swept | setting.changed),
        "label": column,
        "budget": setting.budget,
        "tolerance": setting.tolerance,
        "best_known": setting.best_known,
        "runs": sample.runs,
        "feasible_runs": sample.feasible_runs,
    }


def conditions(comparison: Comparison) -> list[str]:
    """Which result, tolerance, runs and budget stand behind a table or a figure."""
    samples = comparison.samples
    tolerances = _tolerances(samples)
    result = f"best point of each run, feasible at tolerance |h| <= {tolerances}"
    if comparison.result is Result.FINAL:
        result = (
            "final point of each run, the best of its last population at the algorithm's own "
            f"epsilon (not the tolerance of {tolerances})"
        )

    def effort(name: str) -> str:
        column = comparison.column(name)
        stops = ", stopped at the target" * any(s.setting.stop_at_target for s in column)
        own = f" at {_tolerances(column)}" * (_tolerances(column) != tolerances)
        runs, budgets = _span(s.runs for s in column), _span(s.setting.budget for s in column)
        return f"{runs} run{'s' * (runs != '1')} of {budgets} evaluations{stops}{own}"

    efforts = grouped(comparison.columns, effort)
    budgets = [f"{text} ({', '.join(names)})" for text, names in efforts.items()]
    notes = [f"Result: {result}. Budget: {'; '.join(budgets if len(efforts) > 1 else efforts)}."]
    if maximised := [
        p for p, row in comparison.rows.items() if any(s.setting.maximize for s in row.values())
    ]:
        notes.append(f"Maximised: {', '.join(maximised)}.")
    return notes


def _tolerances(samples: list[Sample]) -> str:
    return " or ".join(f"{t:g}" for t in sorted({sample.setting.tolerance for sample in samples}))


def _span(counts: Iterable[int]) -> str:
    ordered = sorted(counts)
    return " to ".join(dict.fromkeys(f"{count:,}" for count in (ordered[0], ordered[-1])))


def _number_format(
    row: dict[str, Sample], pairs: list[tuple[str, str]], optimum: float | None
) -> Callable[[float], str]:
    """Seven digits and at least three decimals, or more if means that differ would look alike."""
    bests = [abs(best) for sample in row.values() if (best := sample.statistics["best"])]
    scale = abs(optimum or 0) or min(bests, default=1.0)
    decimals = max(3, 6 - math.floor(math.log10(scale)))

    def show(value: float) -> str:
        if scale >= 1e-4 and abs(value) < 1e10:
            return f"{value:z.{decimals + extra}f}"
        return f"{value:z.{3 + extra}e}"

    means = {column: sample.statistics["mean"] or 0.0 for column, sample in row.items()}
    extra = 0
    while extra < 5 and any(
        means[a] != means[b] and show(means[a]) == show(means[b]) for a, b in pairs
    ):
        extra += 1
    return show
