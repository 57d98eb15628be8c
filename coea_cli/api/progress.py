"""Making the missing runs with a progress bar, and telling of those that fail."""

import time
from typing import TYPE_CHECKING

from coea_cli._helpers.names_as_typed import assignments, printable
from coea_cli.api.stderr_messages import stderr, tell
from coea_cli.api.time_left import LONG_JOB_SECONDS, TimeLeft
from coea_cli.tables.table import Table, cells

if TYPE_CHECKING:
    from coea_cli.records.record import Setting
    from coea_cli.records.store import Store
    from coea_cli.workers.missing_runs import MissingRuns

FAILURES_IN_FULL = 5
REFRESH_SECONDS = 0.2  # of the bar
# A log or a notebook has no bar. A long job gives it a line after this many seconds, and then at
# doubling intervals.
FIRST_LINE_SECONDS = 15


def missing_runs_table(missing_runs: "list[MissingRuns]") -> Table:
    """What `--dry-run` prints."""
    table = Table("", ["problem", "algorithm", "setting", "evaluations", "stored", "to run"], 3)
    for missing in missing_runs:
        setting = missing.setting
        names = setting.problem, setting.algorithm, assignments(setting.changed_parameters)
        counts = f"{setting.budget:,}", missing.stored, len(missing.seeds)
        table.groups.append([cells(*map(printable, names), *counts)])
    table.notes = [_count_of_work(missing_runs) + " Nothing was run."]
    return table


class Progress:
    """A bar on a terminal, and elsewhere a line now and then. Both say how long the rest takes."""

    def __init__(self, missing_runs: "list[MissingRuns]") -> None:
        from rich import progress

        runs = [(missing.setting, len(missing.seeds)) for missing in missing_runs]
        self.total = sum(count for _, count in runs)
        self.finished = 0
        self.started = time.monotonic()
        self._time_left = TimeLeft(runs)
        self._shown_at = self.started
        self.bar = progress.Progress(
            progress.TextColumn("{task.fields[runs]:,}" + f"/{self.total:,} runs"),
            progress.BarColumn(),
            progress.TextColumn("{task.description}"),
            console=stderr,
            auto_refresh=False,  # its thread would not survive the workers' fork safely
            transient=True,
            disable=not stderr.is_terminal,
        )
        self._task = self.bar.add_task("", total=sum(s.budget * n for s, n in runs), runs=0)

    def advance(self, run: "Setting") -> None:
        now = time.monotonic()
        self.finished += 1
        self._time_left.finish(run, now)
        self.bar.update(self._task, advance=run.budget, runs=self.finished)
        elapsed = now - self.started
        if stderr.is_terminal:
            if now > self._shown_at + REFRESH_SECONDS:
                self.bar.update(self._task, description=str(self._time_left), refresh=True)
                self._shown_at = now
        elif elapsed > max(FIRST_LINE_SECONDS, 2 * (self._shown_at - self.started)):
            left = self._time_left.seconds
            if left and elapsed + left > LONG_JOB_SECONDS:
                tell(f"{self.finished:,} of {self.total:,} runs done, {self._time_left}.")
                self._shown_at = now


def make_runs(
    missing_runs: "list[MissingRuns]", store: "Store", jobs: int | None, cluster: str | None
) -> int:
    """Make and store the runs. Returns the exit code: 0, or 1 if a run failed, or 2 if one failed
    through a mistake in the input."""
    from coea_cli.workers.missing_runs import run_missing

    tell(_count_of_work(missing_runs))
    for missing in missing_runs:
        store.remember(missing.setting)
    progress = Progress(missing_runs)
    failed = status = 0
    briefly: dict[str, list[int]] = {}
    try:
        with progress.bar:
            for failure in run_missing(missing_runs, store, jobs, cluster, progress.advance):
                failed += 1
                setting, seed = failure.task
                is_same_mistake = status == 2 and failure.is_input_error
                status = max(status, 1 + failure.is_input_error)
                if failed <= FAILURES_IN_FULL and not is_same_mistake:
                    tell(f"error: {setting.title}, seed {seed}, failed:\n{failure.message}", "red")
                else:
                    briefly.setdefault(setting.title, []).append(seed)
    except KeyboardInterrupt:
        tell("Interrupted. The finished runs are kept; run the same command to go on.")
        raise
    for title, seeds in briefly.items():
        tell(f"{title} also failed with the seeds {sorted(seeds)}", "red")
    if progress.total:
        took = f"{time.monotonic() - progress.started:.1f} s"
        failures = f"; {failed:,} failed" if failed else ""
        tell(f"Stored {_runs(progress.total - failed)} in {store.runs} ({took}){failures}.")
    return status


def _count_of_work(missing_runs: "list[MissingRuns]") -> str:
    total = sum(len(missing.seeds) for missing in missing_runs)
    stored = sum(missing.stored for missing in missing_runs)
    return f"{_runs(total)} to do, {stored:,} already stored."


def _runs(count: int) -> str:
    return f"{count:,} run{'s' * (count != 1)}"
