"""The tests and published values that go into a comparison's table, and its options."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from coea_cli.comparison import significance_tests
from coea_cli.comparison.grid import Comparison
from coea_cli.comparison.published_columns import PrintedColumn, published_columns
from coea_cli.comparison.ranking import Ranking, rank_sweeps
from coea_cli.records.record import Setting
from coea_cli.statistics.multi_problem_tests import Friedman, SignedRanks
from coea_cli.statistics.options import Layout, Test
from coea_cli.statistics.sample import F_STATISTICS, STATISTICS, Claim, Sample
from coea_cli.statistics.significance import Difference

EXTRAS = ("feasible", "violation", "evaluations")  # by default shown only where they matter
ON_REQUEST = ("seconds",)
LEAST_USED = 0.8  # of the budget; a run that ends on a whole generation uses more
FEWEST_PROBLEMS = 5  # for which the full layout has room for the tests across problems


@dataclass(frozen=True)
class TableOptions:
    layout: Layout = Layout.FULL
    statistics: tuple[str, ...] = ()
    errors: bool = False
    digits: int | None = None
    spare_digits: int = 10  # that a row may add to show a difference, unless `digits` is given

    @property
    def is_compact(self) -> bool:
        return self.layout is Layout.COMPACT

    @property
    def names(self) -> tuple[str, ...]:
        return self.statistics or (("mean", "std") if self.is_compact else STATISTICS)

    @property
    def has_violations(self) -> bool:
        return self.is_compact or "violation" in (self.statistics or EXTRAS)

    @property
    def lead(self) -> str:
        """The statistic that carries the marks."""
        return next((name for name in ("mean", "median", *F_STATISTICS) if name in self.names), "")

    def value(self, sample: Sample, name: str, f: float) -> float:
        """A statistic on the sample's problem as it is shown: f, or with `errors` how much worse
        it is than the best known value. Among errors, what ties with 0 is 0."""
        if not self.errors:
            return f
        sign = sample.setting.sign
        known = sample.setting.best_known
        if name in F_STATISTICS and known is not None:
            return sample.tie.error(sign * f, sign * known)
        return 0.0 if abs(f) <= sample.tie.threshold(known or 0.0) else f


def is_cut_short(sample: Sample) -> bool:
    """Whether the runs left much of their budget unused, without having been told to."""
    setting = sample.setting
    return not setting.stop_at_target and sample.mean_evaluations < LEAST_USED * setting.budget


@dataclass
class TableContents:
    """`published` gives a paper's values for one of our settings. The `claimed` columns stand on
    their own, and are tested. With `ranks_sweeps`, the settings of each sweep are ranked."""

    comparison: Comparison
    test: Test = Test.WELCH
    holm: bool = False
    published: Callable[[Setting], Claim | None] | None = None
    claimed: list[PrintedColumn] = field(default_factory=list)
    shown: TableOptions = field(default_factory=TableOptions)
    ranks_sweeps: bool = False

    @cached_property
    def beside(self) -> dict[str, PrintedColumn]:
        """The published columns that stand beside ours, by the names of ours."""
        return published_columns(self.comparison, self.published) if self.published else {}

    @cached_property
    def printed(self) -> dict[str, PrintedColumn]:
        """All columns that are not ours, by their names."""
        found: dict[str, PrintedColumn] = {}
        for column in (*self.beside.values(), *self.claimed):
            while column.name in found or column.name in self.comparison.columns:
                column.name += "'"  # as when --claims has an algorithm that --published has too
            found[column.name] = column
        return found

    @cached_property
    def columns(self) -> list[str]:
        """Ours, each followed by its published values, and then the claimed ones."""
        claimed = list(self.printed)[len(self.beside) :]
        pairs = (
            [c, self.beside[c].name] if c in self.beside else [c] for c in self.comparison.columns
        )
        return [name for pair in pairs for name in pair] + claimed

    @cached_property
    def differences(self) -> dict[significance_tests.CellKey, Difference]:
        claims = {
            (problem, name): claim
            for name, column in self.printed.items()
            for problem, claim in column.claims.items()
            if column in self.claimed and column.is_tested and problem not in column.untested
        }
        return significance_tests.differences(self.comparison, self.test, self.holm, claims)

    @cached_property
    def friedman(self) -> Friedman | None:
        return significance_tests.friedman(self.comparison)

    @cached_property
    def signed_ranks(self) -> dict[str, SignedRanks]:
        return significance_tests.signed_ranks(self.comparison)

    @cached_property
    def sweep_rankings(self) -> list[Ranking]:
        return rank_sweeps(self.comparison, self.test, self.holm) if self.ranks_sweeps else []

    @property
    def shows_tests_across(self) -> bool:
        return self.shown.is_compact or len(self.comparison.rows) >= FEWEST_PROBLEMS
