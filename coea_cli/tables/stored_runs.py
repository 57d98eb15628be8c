"""The table of what a results folder holds."""

from collections.abc import Sequence
from typing import Any

from rich.filesize import decimal

from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import assignments, printable, some_of, with_values
from coea_cli.comparison.grid import span
from coea_cli.comparison.naming import natural_order, with_padded_numbers
from coea_cli.comparison.versions import when, with_version
from coea_cli.records.inventory import InventoryEntry
from coea_cli.records.staleness import RunStatus
from coea_cli.tables.table import Table, cells

_MEANINGS = {
    RunStatus.CURRENT: "",
    RunStatus.STALE: " Their problem or algorithm has changed. `coea runs --prune` removes them.",
    RunStatus.MISSING: " They may or may not be current, so only `--prune --missing` removes them.",
    RunStatus.NEWER: " A later release of coea made them.",
    RunStatus.IMPORTED: " Another program made them; they are not measured here.",
}


def in_order(inventory: Sequence[InventoryEntry]) -> list[InventoryEntry]:
    def key(entry: InventoryEntry) -> tuple[Any, ...]:
        setting = entry.setting
        status = list(_MEANINGS).index(entry.status)
        return status, natural_order(setting), with_padded_numbers(setting.problem)

    return sorted(inventory, key=key)


def amount(inventory: Sequence[InventoryEntry]) -> str:
    runs = sum(len(entry.seeds) for entry in inventory)
    size = decimal(sum(entry.size for entry in inventory))
    return f"{runs:,} {'run' if runs == 1 else 'runs'} ({size})"


def inventory_table(inventory: Sequence[InventoryEntry]) -> Table:
    """A row for each setting of an algorithm, over all its problems."""
    header = ["algorithm", "problems", "standing", "budget", "runs", "size", "last run"]
    table = Table("", header, keys=3)
    rows = grouped(inventory, lambda e: (_name(e), e.status, e.setting.changed.get("evaluations")))
    for (name, status, _), group in rows.items():
        line = cells(
            name,
            printable(some_of((entry.setting.problem for entry in group), most=2)),
            status,
            span(entry.setting.budget for entry in group),
            f"{sum(len(entry.seeds) for entry in group):,}",
            decimal(sum(entry.size for entry in group)),
            when(max(entry.written for entry in group)),
        )
        table.groups.append([line])
    table.notes = [
        f"{status.capitalize()}: {amount(group)}.{_MEANINGS[status]}"
        for status, group in grouped(inventory, lambda entry: entry.status).items()
    ]
    return table


def _name(entry: InventoryEntry) -> str:
    """As `--compare` takes it."""
    setting = entry.setting
    name = setting.label or setting.algorithm
    if entry.algorithm_status not in (RunStatus.CURRENT, RunStatus.IMPORTED):
        name = with_version(name, setting.algorithm_origin)
    values = {key: value for key, value in setting.changed.items() if key != "evaluations"}
    return printable(with_values(name, values))


def inventory_rows(inventory: Sequence[InventoryEntry]) -> list[dict[str, Any]]:
    """A row for each setting on each problem."""
    return [
        {
            "problem": entry.setting.problem,
            "algorithm": entry.setting.algorithm,
            "setting": assignments(entry.setting.changed),
            "label": entry.setting.label,
            "revision": entry.setting.algorithm_origin.revision,
            "budget": entry.setting.budget,
            "standing": entry.status.value,
            "runs": len(entry.seeds),
            "bytes": entry.size,
            "last_run": when(entry.written),
            "folder": str(entry.files[0].parent),
        }
        for entry in inventory
    ]
