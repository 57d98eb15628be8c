"""The tests of significance, applied across the rows and columns of a comparison."""

from dataclasses import replace

from coea_cli.comparison.grid import Comparison
from coea_cli.statistics.choices import Test
from coea_cli.statistics.significance import (
    Difference,
    Friedman,
    difference,
    friedman_test,
    holm_adjusted,
)


def differences(
    comparison: Comparison, test: Test, holm: bool = False
) -> dict[tuple[str, str], Difference]:
    """By problem and column, wherever the test applies. Holm's family is the whole table."""
    found = {}
    for problem, row in comparison.rows.items():
        first = row.get(comparison.columns[0])
        for column, sample in row.items():
            if first and sample is not first and (outcome := difference(sample, first, test)):
                found[problem, column] = outcome
    if holm:
        adjusted = holm_adjusted([outcome.p for outcome in found.values()])
        found = {k: replace(found[k], adjusted=p) for k, p in zip(found, adjusted, strict=True)}
    return found


def friedman(comparison: Comparison) -> Friedman | None:
    """Over the problems that every column has."""
    rows = comparison.full_rows
    return friedman_test(rows) if len(rows) > 1 and len(comparison.columns) > 1 else None
