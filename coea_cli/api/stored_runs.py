"""`load_runs`: stored runs as a DataFrame."""

import os
from pathlib import Path

import pandas as pd

from coea_cli.errors import InputError
from coea_cli.records.dataframe import runs_frame
from coea_cli.records.store import Store


def load_runs(
    results: str | os.PathLike[str] = "results",
    *,
    histories: bool = False,
    diagnostics: bool = False,
) -> pd.DataFrame:
    """A row per stored run. Group by `identity` to keep different settings and versions apart.

    `x`, `f`, `g`, `h`, `feasible` and `violation` are those of the run's best point, and `final_f`,
    `final_feasible` and `final_violation` those of the best member of its last population.
    `setting` has the values that are not defaults. `identity`, `revision`, `stale` and `imported`
    say which version ran. The other columns are as in the record.

    With `histories`, the columns `history_evaluations`, `history_f` and `history_violation` hold an
    array for each run. `diagnostics` adds each algorithm's own notes.
    """
    if not Path(results).is_dir():
        raise InputError(f"{results}: there is no such folder. Give the one that holds runs/.")
    return runs_frame(Store(Path(results)), histories, diagnostics)
