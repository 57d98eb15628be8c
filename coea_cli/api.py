"""The two functions of the Python interface."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coea_cli.errors import InputError
from coea_cli.protocol import TOLERANCE
from coea_cli.records.record import Origin, Record
from coea_cli.records.store import Store

if TYPE_CHECKING:
    import pandas as pd


def minimize(
    problem: Any,
    algorithm: Any = "de-sqp",
    *,
    seed: int = 0,
    evaluations: int | None = None,
    tolerance: float = TOLERANCE,
    stop_at_target: bool = False,
    **parameters: Any,
) -> Record:
    """Make one run in this process and return its record, which is not stored.

    `problem` is a name, `file.py:function`, a function under `@problem`, or a pymoo or pygmo
    problem. `algorithm` is a name, `file.py:function` or a function. Other keywords are its
    parameters; write `lambda_` for `lambda`.
    """
    from coea_cli.config.catalog import as_algorithm, find_algorithm, find_problem
    from coea_cli.config.draft import Config
    from coea_cli.config.fields import typed
    from coea_cli.config.settings import make_setting, resolve_parameters
    from coea_cli.problems.foreign import as_problem
    from coea_cli.running.trial import Task, Trial

    def found(thing: Any, find: Any, adapt: Any) -> Any:
        if isinstance(thing, str):
            return find(thing)
        name = getattr(thing, "__name__", type(thing).__name__)
        return adapt(thing, name), Origin(revision="in memory")

    subject = found(problem, find_problem, as_problem)
    method = found(algorithm, find_algorithm, as_algorithm)
    given = {key.removesuffix("_"): value for key, value in parameters.items()}
    setting = make_setting(
        subject,
        method,
        resolve_parameters(method[0], [given]),
        evaluations=typed(Config, "evaluations", evaluations),
        tolerance=typed(Config, "tolerance", tolerance),
        stop_at_target=typed(Config, "stop_at_target", stop_at_target),
    )
    trial = Trial(subject[0], method[0], Task(setting, typed(Config, "seed", seed)))
    try:
        trial.search()
    except Exception as error:
        error.add_note(f"seed = {seed}")
        raise
    return trial.record()


def load_runs(
    results: str | os.PathLike[str] = "results",
    *,
    histories: bool = False,
    diagnostics: bool = False,
) -> "pd.DataFrame":
    """A row per stored run. Group by `identity` to keep different settings and versions apart."""
    from coea_cli.records.frame import runs_frame

    if not Path(results).is_dir():
        raise InputError(f"{results}: there is no such folder. Give the one that holds runs/.")
    return runs_frame(Store(Path(results)), histories, diagnostics)
