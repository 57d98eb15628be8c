"""The table of the CEC 2006 protocol: rates, success performance, and errors at checkpoints."""

from collections.abc import Mapping
from statistics import geometric_mean
from typing import Any, NamedTuple

import numpy as np

from coea_cli._helpers.cec2006_constants import CHECKPOINTS, SUCCESS_ERROR
from coea_cli.comparison.grid import Comparison
from coea_cli.competitions.checkpoint_tables import NOT_APPLICABLE, PUBLISHED
from coea_cli.statistics.histories import best_so_far
from coea_cli.statistics.sample import Sample
from coea_cli.tables.data_rows import identifying
from coea_cli.tables.digits import percent
from coea_cli.tables.footnotes import conditions, tie_note
from coea_cli.tables.table import Table, cells


class Rates(NamedTuple):
    feasible_rate: float
    success_rate: float | None  # None without a best known value
    success_performance: float | None  # None if no run tells when it succeeded


PublishedRates = Mapping[str, Mapping[str, Rates]]  # by method and problem


def success_data(comparison: Comparison) -> list[dict[str, Any]]:
    """The table's figures, as a row for each problem and column."""
    return [
        identifying(problem, column, sample)
        | _rates(sample)._asdict()
        | dict.fromkeys(f"error_{count}" for count in CHECKPOINTS)
        | {f"error_{count}": error for count, error in _median_errors(sample).items()}
        for problem, row in comparison.rows.items()
        for column, sample in row.items()
    ]


def _rates(sample: Sample) -> Rates:
    setting = sample.setting
    successes = sample.success_at[~np.isnan(sample.success_at)]
    success_rate = len(successes) / sample.runs
    if setting.is_imported and setting.best_known is not None:  # they tell whether, but not when
        errors = sample.cost - setting.sign * setting.best_known
        success_rate = float(np.mean(sample.feasible & (errors <= SUCCESS_ERROR)))
    return Rates(
        sample.feasible_rate,
        None if setting.best_known is None else success_rate,
        float(successes.mean()) / success_rate if len(successes) else None,
    )


def _median_errors(sample: Sample) -> dict[int, float | None]:
    """The median of f minus the best known value, by the checkpoint's count of evaluations.

    It is None while the median run is infeasible. A checkpoint is left out if it is beyond the
    budget, if there is no best known value, or if imported runs do not tell their values by then.
    """
    setting = sample.setting
    if setting.best_known is None:
        return {}
    cost, violation = best_so_far(sample, np.array(CHECKPOINTS, dtype=float))
    medians = np.median(np.where(violation == 0, cost, np.inf), axis=0).tolist()
    best_cost = setting.sign * setting.best_known
    return {
        count: sample.tie.error(median, best_cost) if np.isfinite(median) else None
        for count, median in zip(CHECKPOINTS, medians, strict=True)
        if count == setting.budget or (count < setting.budget and not setting.is_imported)
    }


def success_table(comparison: Comparison, published: PublishedRates) -> Table:
    headings = [f"error at {count:.0e}".replace("e+0", "e") for count in CHECKPOINTS]
    no_errors = [""] * len(CHECKPOINTS)
    table = Table("", ["problem", "algorithm", "feasible", "success", "performance", *headings], 2)
    solved: dict[str, list[Rates]] = {}  # by algorithm, on the problems that it solved
    for problem, row in comparison.rows.items():
        lines = [(name, _rates(sample), _error_texts(sample)) for name, sample in row.items()]
        lines += [
            (PUBLISHED.format(method), rates[problem], no_errors)
            for method, rates in published.items()
            if problem in rates
        ]
        table.groups.append(
            [
                cells("" if k else problem, name, *_rate_texts(rates), *errors)
                for k, (name, rates, errors) in enumerate(lines)
            ]
        )
        for name, rates, _ in lines:
            solved.setdefault(name, []).extend([rates] if rates.success_rate else [])
    table.groups.append(
        [
            cells("" if k else "all", name, "", f"{len(rates)} solved")
            + cells(_mean_performance(rates), *no_errors)
            for k, (name, rates) in enumerate(solved.items())
        ]
    )
    table.notes = [
        *conditions(comparison),
        f"Success: a feasible point within {SUCCESS_ERROR:g} of the best known value. Performance: "
        "the mean evaluations of the successful runs, divided by the success rate; under 'all', "
        "its geometric mean over the problems solved at least once. Error: the median of f minus "
        "the best known value, '-' while the median run is infeasible. A run that stopped at the "
        "target keeps its last error.",
        f"{tie_note(comparison)} An error that is a tie prints as 0.",
    ]
    if any(cell.text == NOT_APPLICABLE for row in table.rows for cell in row):
        table.notes.append(
            f"{NOT_APPLICABLE}: beyond the budget of the runs, not in an imported file, or without "
            "a best known value."
        )
    if any(name.endswith("(published)") for name in solved):
        table.notes.append(
            "Published rows are printed values, not measured here: epsilon-de by Takahama and "
            "Sakai 2006, which counts its Jacobians apart; dms-pso by Liang and Suganthan 2006 and "
            "mcea by Sun and Garibaldi, which both use SQP."
        )
    return table


def _rate_texts(rates: Rates) -> list[str]:
    return [
        percent(rates.feasible_rate),
        NOT_APPLICABLE if rates.success_rate is None else percent(rates.success_rate),
        f"{rates.success_performance:,.0f}" if rates.success_performance else "-",
    ]


def _error_texts(sample: Sample) -> list[str]:
    texts = dict.fromkeys(CHECKPOINTS, NOT_APPLICABLE)
    for count, error in _median_errors(sample).items():
        texts[count] = "-" if error is None else f"{error:.1e}" if error else "0"
    return list(texts.values())


def _mean_performance(solved: list[Rates]) -> str:
    """The geometric mean of the success performances. Imported runs have none."""
    known = [rates.success_performance for rates in solved if rates.success_performance]
    return f"{geometric_mean(known):,.0f}" if known else "-"
