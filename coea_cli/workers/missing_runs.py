"""Running what the store lacks."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice

from coea_cli._helpers.grouping import grouped
from coea_cli.config.name_lookup import problem_of
from coea_cli.config.planning import Job
from coea_cli.errors import notices
from coea_cli.problems.suites.competition_problem import data_files
from coea_cli.records.record import ORIGINS, Record, Setting
from coea_cli.records.store import Store
from coea_cli.running.result_warnings import failure_summary
from coea_cli.running.run_driver import Task
from coea_cli.workers.cpu_count import worker_count
from coea_cli.workers.dask_cluster import run_on_cluster
from coea_cli.workers.process_pool import run_locally
from coea_cli.workers.run_task import Failure
from coea_cli.workers.stale_data_check import warn_of_stale_data


@dataclass(frozen=True)
class MissingRuns:
    """A setting, how many of its runs are stored, and the seeds that are still to run."""

    setting: Setting
    stored: int
    seeds: list[int]
    is_renamed: bool  # stored under another label, or from a file that was elsewhere


def missing_runs_of(jobs: Iterable[Job], store: Store, force: bool = False) -> list[MissingRuns]:
    """One entry per setting, however many jobs share it."""
    missing = []
    for sharing in grouped(jobs, lambda job: job.setting.identity).values():
        setting = sharing[0].setting
        seeds = {seed for job in sharing for seed in job.seeds}
        runs = store.runs_of(setting)
        stored = {record.seed: _is_renamed(record, runs.setting) for record in runs.records()}
        seeds_to_run = sorted(seeds if force else seeds - stored.keys())
        missing.append(
            MissingRuns(setting, len(seeds) - len(seeds_to_run), seeds_to_run, any(stored.values()))
        )
    return missing


def _names(setting: Setting) -> dict[str, object]:
    origins = {key: getattr(setting, key) for key in ORIGINS}
    return origins | ({"label": setting.label} if setting.label else {})


def _is_renamed(record: Record, setting: Setting) -> bool:
    return any(getattr(record, key) != value for key, value in _names(setting).items())


def _tasks(missing: list[MissingRuns]) -> Iterator[Task]:
    """One run of each algorithm and of each problem comes first, so that workers compile different
    things at a time, and so that a faulty one shows early."""
    by_problem = grouped(missing, lambda each: each.setting.problem)
    by_algorithm = grouped(missing, lambda each: each.setting.algorithm)
    groups = [*by_algorithm.values(), *by_problem.values()]
    first = {each.setting.identity: each for each, *_ in groups}
    for each in first.values():
        yield Task(each.setting, each.seeds[0])
    for each in missing:
        done = 1 if each.setting.identity in first else 0
        for seed in each.seeds[done:]:
            yield Task(each.setting, seed)


def run_missing(
    missing: list[MissingRuns],
    store: Store,
    jobs: int | None = None,
    cluster: str | None = None,
    on_finish: Callable[[Setting], None] = lambda setting: None,
) -> Iterator[Failure]:
    """Store each run as it ends, and yield the failures. Only this process writes."""
    for setting in (each.setting for each in missing if each.is_renamed):
        for record in store.runs_of(setting).records():
            store.write(record.model_copy(update=_names(setting)))
    reused = (each.setting for each in missing if each.stored and each.setting.problem_origin.file)
    warn_of_stale_data(
        record.model_copy(update=_names(setting))
        for setting in reused
        for record in islice(store.runs_of(setting).records(), 2)
    )
    if not any(each.seeds for each in missing):
        return
    for setting in (each.setting for each in missing if each.seeds):
        data_files(problem_of(setting))  # any download happens once, and before any run
    tasks = _tasks([each for each in missing if each.seeds])
    outcomes = run_on_cluster(tasks, cluster) if cluster else run_locally(tasks, worker_count(jobs))
    failed_calls: dict[str, Counter[str]] = defaultdict(Counter)
    with closing(outcomes):
        for outcome in outcomes:
            if not isinstance(outcome, Failure):
                store.write(outcome)
                failed_calls[outcome.problem].update(outcome.failures or {})
                on_finish(outcome)
            else:
                on_finish(outcome.task.setting)
                yield outcome
    for problem, failures in failed_calls.items():
        if failures:
            notices.warning(f"In the runs on '{problem}', {failure_summary(failures)}")
