"""One problem's values and marks, in any layout."""

import math
from functools import cached_property

from coea_cli._helpers.number_parsing import decimals
from coea_cli.statistics.ranks import sample_intervals
from coea_cli.statistics.sample import F_STATISTICS, Claim, Sample
from coea_cli.statistics.significance import FISHER
from coea_cli.tables.comparison_contents import EXTRAS, ON_REQUEST, TableContents, is_cut_short
from coea_cli.tables.digits import (
    Format,
    aligned,
    percent,
    scientific,
    significant,
    with_enough_digits,
)
from coea_cli.tables.table import Cell


class ProblemRow:
    """The texts, bold type and stars of one problem, by column and by the statistic's name."""

    def __init__(self, contents: TableContents, problem: str) -> None:
        self.problem = problem
        self.shown = contents.shown
        self.samples = contents.comparison.rows[problem]
        self.claims = {
            n: c.claims[problem] for n, c in contents.printed.items() if problem in c.claims
        }
        self.setting = contents.comparison.setting(problem)
        self.first = contents.columns[0]
        self.has_two_columns = len(contents.comparison.columns) == 2
        self.tests = {
            c: d for c in contents.columns if (d := contents.differences.get((problem, c)))
        }
        self.marked = {column for column, outcome in self.tests.items() if outcome.sign != "="}
        self.has_errors = self.shown.errors and self.setting.best_known is not None
        self.has_feasible_runs = any(sample.feasible_runs for sample in self.samples.values())
        self.leaders = {name: self._leaders(name) for name in F_STATISTICS}
        self._contrasts = self._marked_pairs()
        self.show = self._value_format()
        violations = [(self._violation(a), self._violation(b)) for a, b in self._contrasts]
        both = [(a, b) for a, b in violations if a and b]
        self.show_violation = with_enough_digits(scientific, 2, self.shown.spare_digits, both)

    @property
    def optimum(self) -> str:
        known = self.setting.best_known
        digits = self.shown.digits
        show = significant(digits) if digits else aligned(abs(known or 1))(7)
        return "-" if known is None else show(known)

    @property
    def extras(self) -> list[str]:
        """The statistics that this problem needs beyond the usual ones."""
        is_infeasible = not all(sample.all_feasible for sample in self.samples.values())
        needed = is_infeasible, is_infeasible, any(map(is_cut_short, self.samples.values()))
        return [name for name, is_needed in zip(EXTRAS, needed, strict=True) if is_needed]

    def value(self, column: str, name: str) -> float | None:
        if column in self.claims:
            printed = self.claims[column].values.get(name)
            f = None if printed is None else float(printed)
        else:
            f = self.samples[column].statistics.get(name)
        return None if f is None else self._as_shown(name, f)

    def _as_shown(self, name: str, f: float) -> float:
        return self.shown.value(next(iter(self.samples.values())), name, f)

    def text(self, column: str, name: str) -> str:
        """Empty where the statistic does not exist."""
        if column in self.claims:
            return self._printed(self.claims[column], name)
        if (sample := self.samples.get(column)) is None:
            return ""
        if name in EXTRAS + ON_REQUEST:
            return self._extra(sample, name)
        return "" if (value := self.value(column, name)) is None else self._number(name, value)

    def _number(self, name: str, value: float) -> str:
        if self.shown.errors and value == 0:
            return "0"
        return scientific(self.shown.digits or 2)(value) if name == "std" else self.show(value)

    def cell(self, column: str, name: str) -> Cell:
        """As the full layout has it."""
        text = self.text(column, name)
        count = self.feasible_runs(column) if name == self.shown.lead else None
        text = f"{text} ({count})".strip() if count is not None else text
        is_starred = name == self.shown.lead and column in self.starred
        if self.has_feasible_runs:
            is_bold = self.is_bold(column, name)
        else:
            is_bold = name == "violation" and self.is_bold(column, self.shown.lead)
        return Cell(text or ("-" if column in self.samples else ""), is_bold, is_starred)

    def feasible_runs(self, column: str) -> int | None:
        """None unless some runs were infeasible."""
        if claim := self.claims.get(column):
            count = int(claim.values.get("feasible_runs", claim.runs))
            return count if count < claim.runs else None
        sample = self.samples.get(column)
        return sample.feasible_runs if sample and not sample.all_feasible else None

    @cached_property
    def starred(self) -> set[str]:
        """The papers star the worse of two."""
        visible = {c for c in self.marked if c in self.samples and self.is_visible(c)}
        return {
            self.first if self.has_two_columns and self.tests[c].is_better else c for c in visible
        }

    def is_visible(self, column: str) -> bool:
        """Whether the table's numbers show that the column differs from the first."""

        def printed(name: str) -> tuple[object, ...]:
            value = self.value(name, self.shown.lead)
            violation = self._violation(name)
            value_text = None if value is None else self.show(value)
            return value_text, self.show_violation(violation) if violation else None

        sample = self.samples.get(column)
        first = self.samples[self.first]
        if self.tests[column].test == FISHER or (
            sample and sample.feasible_rate != first.feasible_rate
        ):
            return True
        return printed(column) != printed(self.first)

    def is_bold(self, column: str, name: str) -> bool:
        return column in self._bold.get(name, ())

    @cached_property
    def _bold(self) -> dict[str, set[str]]:
        return {name: self._bold_columns(name) for name in F_STATISTICS}

    def _bold_columns(self, name: str) -> set[str]:
        """Those that come first in this statistic, unless all do.

        The row gets no extra digits for the statistics that carry no marks. In those, a value is
        bold too if it looks like the first one, and as many of its runs were feasible.
        """
        leaders = self.leaders[name]
        if name != self.shown.lead:
            looks = {(self.text(c, name), self.samples[c].feasible_rate) for c in leaders}
            leaders = [
                c for c, s in self.samples.items() if (self.text(c, name), s.feasible_rate) in looks
            ]
        return set(leaders) if len(leaders) < len(self.samples) else set()

    def _leaders(self, name: str) -> list[str]:
        """The columns that none beats, by the rule that the ranks follow too. The least first."""
        columns = list(self.samples)
        intervals = sample_intervals(list(self.samples.values()), name)
        unbeaten = intervals.unbeaten()
        return [columns[i] for i in intervals.values.argsort() if unbeaten[i]]

    def _marked_pairs(self) -> list[tuple[str, str]]:
        """The columns that a sign or bold type sets apart, so that their digits should differ too.

        Of the leaders, which tie, the least and the greatest stand for all.
        """
        leaders = self.leaders.get(self.shown.lead, [])
        beaten = self.samples.keys() - leaders
        return [(column, self.first) for column in self.marked] + [
            (leader, column)
            for leader in {*leaders[:1], *leaders[-1:]}
            for column in beaten
            if self.samples[column].feasible_rate == self.samples[leader].feasible_rate
        ]

    def _violation(self, column: str) -> float | None:
        """Where the table shows it, and it is all that the column can be judged by."""
        sample = self.samples.get(column)
        is_needed = sample and not sample.feasible_runs and self.shown.has_violations
        return sample.mean_violation if sample and is_needed else None

    def _value_format(self) -> Format:
        """With enough digits to show each difference that is marked, unless the user fixed them."""
        if digits := self.shown.digits:
            return scientific(digits) if self.has_errors else significant(digits)
        lead = self.shown.lead
        tie = next(iter(self.samples.values())).tie
        values = [(self.value(a, lead), self.value(b, lead)) for a, b in self._contrasts]
        pairs = [(a, b) for a, b in values if a is not None and b is not None]
        offset = abs(self.setting.best_known or 0) * self.has_errors
        pairs = [(a, b) for a, b in pairs if abs(a - b) > tie.threshold(offset + abs(a))]
        spare = self.shown.spare_digits
        if self.has_errors:
            return with_enough_digits(scientific, 3, spare, pairs)
        if self.shown.is_compact:
            return with_enough_digits(significant, 6, spare, pairs)
        sizes = (
            [abs(v) for c in self.samples if (v := self.value(c, name))] for name in F_STATISTICS
        )
        scale = abs(self.setting.best_known or 0) or min(next(filter(None, sizes), [1.0]))
        return with_enough_digits(aligned(scale), 7, spare, pairs)

    def _extra(self, sample: Sample, name: str) -> str:
        if name == "feasible":
            return percent(sample.feasible_rate)
        if name == "seconds":
            return "" if sample.mean_seconds is None else significant(3)(sample.mean_seconds)
        if name == "evaluations":
            return f"{sample.mean_evaluations:,.0f}"
        return "0" if sample.all_feasible else self.show_violation(sample.mean_violation)

    def _printed(self, claim: Claim, name: str) -> str:
        """Digit for digit. An error gets no digit that the printed value does not have."""
        if name == "feasible" and "feasible_runs" in claim.values:
            return percent(int(claim.values["feasible_runs"]) / claim.runs)
        text = claim.values.get(name, "")
        if text and claim.digits:
            return self._in_our_format(name, float(text), claim)
        if text and self.has_errors and name in F_STATISTICS:
            error = self._as_shown(name, float(text))
            return f"{round(error, decimals(text)):z.{max(decimals(text), 0)}f}"
        return text

    def _in_our_format(self, name: str, f: float, claim: Claim) -> str:
        """A competition's result, rounded like ours, unless it has fewer digits than that."""
        value = self._as_shown(name, f)
        if name == "std" or not f:
            return self._number(name, value)
        last_decimal = -math.floor(math.log10(2.001 * claim.rounding(name)))
        value = round(value, last_decimal)
        text = self._number(name, value)
        if value and decimals(text) > last_decimal:
            return significant(math.floor(math.log10(abs(value))) + 1 + last_decimal)(value)
        return text
