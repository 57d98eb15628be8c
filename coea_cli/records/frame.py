"""Stored runs as a DataFrame."""

from typing import Any

import pandas as pd

from coea_cli.records.record import Record
from coea_cli.records.revisions import is_edited
from coea_cli.records.store import Store
from coea_cli.spelling import assignments

COLUMNS = [
    "problem", "algorithm", "setting", "label", "seed", "f", "feasible", "violation", "x",
    "final_f", "final_feasible", "final_violation", "evaluations", "budget", "tolerance",
    "success_at", "undefined_points", "seconds", "maximize", "best_known", "parameters",
    "identity", "stale",
]  # fmt: skip


def runs_frame(store: Store) -> pd.DataFrame:
    rows = []
    for shelf in store.shelves():
        setting = shelf.setting
        shared = {
            "setting": assignments(setting.changed),
            "identity": setting.identity,
            "stale": is_edited(setting.problem_origin) or is_edited(setting.algorithm_origin),
        }
        rows += [_row(record) | shared for record in shelf.records()]
    numbers = ["f", "violation", "final_f", "final_violation", "success_at", "best_known"]
    frame = pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(numbers, float))
    return frame.sort_values(
        ["problem", "algorithm", "setting", "identity", "seed"], ignore_index=True
    )


def _row(record: Record) -> dict[str, Any]:
    final = {f"final_{key}": value for key, value in record.final}
    values = dict(record) | dict(record.best) | final
    return {key: values.get(key) for key in COLUMNS}
