"""Running what the store lacks."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass

from coea_cli.errors import InputError
from coea_cli.experiments.cluster import run_on_cluster
from coea_cli.experiments.execute import Failure, Task
from coea_cli.experiments.plan import Job
from coea_cli.experiments.pool import available_cores, run_locally
from coea_cli.experiments.record import Setting
from coea_cli.experiments.store import Store


@dataclass(frozen=True)
class Need:
    """A setting, how many of its runs are stored, and the seeds that are still to run."""

    setting: Setting
    stored: int
    seeds: list[int]


def needs_of(jobs: Iterable[Job], store: Store, force: bool = False) -> list[Need]:
    """One need per setting, however many jobs share it."""
    asked: dict[str, list[Job]] = {}
    for job in jobs:
        asked.setdefault(job.setting.identity, []).append(job)
    needs = []
    for sharing in asked.values():
        setting, seeds = sharing[0].setting, {seed for job in sharing for seed in job.seeds}
        stored = {record.seed for record in store.shelf(setting).records()}
        missing = seeds if force else seeds - stored
        needs.append(Need(setting, len(seeds) - len(missing), sorted(missing)))
    return needs


def run_needed(
    needs: list[Need],
    store: Store,
    jobs: int | None = None,
    cluster: str | None = None,
    on_finish: Callable[[Setting], None] = lambda setting: None,
) -> Iterator[Failure]:
    """Store each run as it ends, and yield the failures. Only this process writes."""
    if not any(need.seeds for need in needs):
        return
    tasks = (Task(need.setting, seed) for need in needs for seed in need.seeds)
    outcomes = (
        run_on_cluster(tasks, cluster) if cluster else run_locally(tasks, jobs or available_cores())
    )
    with closing(outcomes):
        for outcome in outcomes:
            if not isinstance(outcome, Failure):
                store.write(outcome)
                on_finish(outcome)
            elif outcome.is_input_error:  # every other run would meet it too
                raise InputError(outcome.message)
            else:
                on_finish(outcome.task.setting)
                yield outcome
