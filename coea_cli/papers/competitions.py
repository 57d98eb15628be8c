"""A comparison by the measures of its problems' own competition."""

from typing import Any

from coea_cli.comparison.grid import Comparison
from coea_cli.papers.published import protocol_records
from coea_cli.tables.cec2006_rates import success_data, success_table
from coea_cli.tables.table import Table


def protocol_tables(comparison: Comparison, published: bool) -> list[Table]:
    return [success_table(comparison, protocol_records() if published else {})]


def protocol_data(comparison: Comparison, published: bool) -> list[dict[str, Any]]:
    return success_data(comparison)
