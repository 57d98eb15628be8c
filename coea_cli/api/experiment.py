"""`run`: make the runs of an experiment, and store them."""

import contextlib
import inspect
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import some_of
from coea_cli.api.arguments import FilePath, as_list, check_number, name_of_object
from coea_cli.api.progress import make_runs, missing_runs_table
from coea_cli.comparison.grid import arranged
from coea_cli.config import notebook_definitions
from coea_cli.config.name_lookup import algorithm_of, as_algorithm, problem_of
from coea_cli.config.planning import Job, plan
from coea_cli.config.raw_config import RawConfig, read_config
from coea_cli.errors import InputError, WorkError, notices
from coea_cli.problems.adapters import as_problem
from coea_cli.records.store import Store
from coea_cli.running.setting_warnings import warn_of_settings
from coea_cli.statistics.options import Result
from coea_cli.statistics.sample import Sample
from coea_cli.tables.comparison_table import ComparisonTable
from coea_cli.tables.ranking_table import Rankings
from coea_cli.tables.table import Table
from coea_cli.tables.table_set import TableSet
from coea_cli.workers.missing_runs import missing_runs_of
from coea_cli.workers.worker_process import can_fork

MOST_COLUMNS = 12  # of a sweep whose values are printed after its runs


class FailedRuns(WorkError):
    """Some runs failed. `table` is that of the others, and `status` the command's exit code."""

    def __init__(self, table: TableSet, status: int) -> None:
        super().__init__("some runs failed, as the messages above say. The others are stored.")
        self.table = table
        self.status = status


def run(
    *configs: FilePath,
    problem: Any = None,
    algorithm: Any = None,
    runs: int | str | None = None,
    seed: int | str | None = None,
    evaluations: int | str | Mapping[str, int] | None = None,
    parameters: Mapping[str, Any] | None = None,
    sweep: Mapping[str, Iterable[Any]] | None = None,
    set: Mapping[str, Any] | Iterable[str] | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    force: bool = False,
    dry_run: bool = False,
    results: FilePath = "results",
) -> TableSet:
    """Make the runs that are not yet stored, as `coea run` does, and return their table.

    Give the paths of configs, or keywords, which also replace a config's values. `problem` and
    `algorithm` take one or a list: names, `file.py:function`, or the functions themselves, such as
    those of a notebook. An algorithm may also be a dict with `name`, `label` and `parameters`.
    `parameters` and `sweep` are as in a config, and `set` takes any key that `--set` takes, as in
    `set={"tolerance": 1e-6}`. The parameter `handler` may be a function or a class too.

    If a run fails, the others are stored before a RuntimeError is raised.
    """
    check_number("--jobs", jobs, 1, whole=True)
    problems = as_list(problem)
    algorithms = as_list(algorithm)
    if not (configs or problems or algorithms or set):
        raise InputError("nothing to run. Give a config, or --problem g10 --algorithm aatm.")
    flags = {"runs": runs, "seed": seed, "evaluations": evaluations}
    store = Store(Path(results))
    with notebook_definitions.registering():
        problem_names = [_reference("problem", each) for each in problems]
        algorithm_names = [_reference("algorithm", each) for each in algorithms]
        parameters, sweep, set = map(_with_handlers_named, (parameters, sweep, set))
        plans = []
        for config in [path for each in configs for path in as_list(each)] or [None]:
            raw = _read(config)
            raw.update({key: value for key, value in flags.items() if value is not None}, "--{}")
            raw.update({f"parameters.{key}": v for key, v in (parameters or {}).items()}, "{}")
            raw.update({f"sweep.{key}": values for key, values in (sweep or {}).items()}, "{}")
            _apply_set(raw, set)
            raw.name_all("problem", problem_names)
            raw.name_all("algorithm", algorithm_names)
            plans.append(plan(raw))
        all_jobs = [job for planned in plans for job in planned]
        missing_runs = missing_runs_of(all_jobs, store, force)
        settings = (missing.setting for missing in missing_runs)
        warn_of_settings((each, problem_of(each), algorithm_of(each)) for each in settings)
        if dry_run:
            table = missing_runs_table(missing_runs)
            return TableSet([table], table.as_dicts)
        with _workers_find_functions(cluster):
            status = make_runs(missing_runs, store, jobs, cluster)
    tables = _tables(plans, store)
    if status:
        raise FailedRuns(tables, status)
    return tables


def _read(config: Any) -> RawConfig:
    try:
        return read_config(None if config is None else Path(config))
    except TypeError:
        raise InputError(
            f"{config!r:.60} is no path of a config. Give keywords, as in run(problem=..., "
            "algorithm=...)."
        ) from None


def _apply_set(raw: RawConfig, given: Mapping[str, Any] | Iterable[str] | None) -> None:
    if isinstance(given, Mapping):
        raw.update(given, "--set {}")
    else:
        for assignment in as_list(given):
            raw.assign(assignment, f"--set {assignment}")


def _reference(kind: str, thing: Any) -> Any:
    """A `problem` or an `algorithm` as a config would name it."""
    if isinstance(thing, str):
        return thing
    if kind == "algorithm" and isinstance(thing, Mapping):
        entry = _with_handlers_named(thing)
        return entry | {"name": _reference(kind, entry["name"])} if "name" in entry else entry
    adapt = as_problem if kind == "problem" else as_algorithm
    return notebook_definitions.register(kind, adapt(thing, name_of_object(thing)))


def _with_handlers_named(value: Any, is_handler: bool = False) -> Any:
    """With a name in the place of each function or class that is given as a `handler`."""
    if isinstance(value, Mapping):
        return {
            key: _with_handlers_named(item, is_handler or str(key).endswith("handler"))
            for key, item in value.items()
        }
    if is_handler and isinstance(value, list | tuple):
        return [_with_handlers_named(item, is_handler) for item in value]
    if is_handler and (inspect.isfunction(value) or inspect.isclass(value)):
        return notebook_definitions.register("handler", value)
    return value


def _workers_find_functions(cluster: str | None) -> contextlib.AbstractContextManager[None]:
    name = next(iter(notebook_definitions.registered_names()), None)
    if name and cluster:
        raise InputError(
            f"--cluster: '{name}' is in no file that could be sent. Put it in one, and name it as "
            "file.py:function."
        )
    if name and not can_fork():
        return notebook_definitions.shared_with_new_processes()
    return contextlib.nullcontext()


def _tables(plans: list[list[Job]], store: Store) -> TableSet:
    """A table for each config. A large sweep shows its rankings alone."""
    made = []
    for planned in plans:
        samples = [Sample.read(store.runs_of(j.setting, j.seeds), Result.BEST) for j in planned]
        _warn_of_identical_runs(samples)
        if (comparison := arranged(samples, Result.BEST)).rows:
            made.append(ComparisonTable(comparison, ranks_sweeps=True))
    return TableSet(
        [table for each in made for table in _shown(each)],
        lambda: [row for each in made for row in each.data()],
        lambda width: [table for each in made for table in _shown(each, width)],
    )


def _shown(summary: ComparisonTable, width: float | None = None) -> list[Table]:
    comparison = summary.comparison
    if len(comparison.columns) <= MOST_COLUMNS or not summary.sweep_rankings:
        return summary.tables(width)
    tables = Rankings(comparison, summary.test, summary.holm).tables()
    tables[-1].notes.append("`coea table` shows the values on each problem.")
    return tables


def _warn_of_identical_runs(samples: list[Sample]) -> None:
    settings = (sample.setting for sample in samples if sample.is_deterministic)
    for algorithm, own in grouped(settings, lambda setting: setting.algorithm).items():
        notices.warning(
            f"'{algorithm}' gave the same run for every seed on {some_of(s.problem for s in own)}, "
            "so its runs count as one and are not tested. If it uses random numbers, take them "
            "from run.rng."
        )
