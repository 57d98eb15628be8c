"""Runs on a Dask cluster. Users' files go out with the tasks and records come back, so that no
shared disk is needed."""

import atexit
import logging
import shutil
import tempfile
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from functools import cache
from itertools import islice
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

from coea_cli import __version__
from coea_cli.errors import InputError, WorkError, notices
from coea_cli.records.record import ORIGINS, Origin, Record, Setting
from coea_cli.running.trial import Failure, Task, attempt

CONNECT_SECONDS = 10
IN_FLIGHT = 2000  # tasks on the cluster at once; bounds the memory here and on the scheduler

Parcel = dict[str, dict[str, bytes]]  # by origin, the content of each file


def run_on_cluster(tasks: Iterable[Task], address: str) -> Generator[Record | Failure]:
    """Outcomes as they come. Dask gives the runs of a lost worker to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--cluster needs Dask. Install coea with its cluster extra: pip install '.[cluster]'"
        ) from None
    for name in ("distributed", "distributed.client"):  # they log what is told below, at length
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        raise InputError(
            f"--cluster: cannot reach a Dask scheduler at {address}. Start one with "
            "`dask scheduler`, and give the address that it prints."
        ) from None
    with client:
        remote_version, remote_attempt = _remote_functions()
        versions = client.run(remote_version)
        for worker, version in versions.items():
            _check_version(version, f"the worker {worker}")
        if not versions:
            notices.info(f"Waiting for workers. Start one with: dask worker {address}")

        waiting, sent, done = iter(tasks), {}, distributed.as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for task in islice(waiting, count):
                parcel = {key: _packed(getattr(task.setting, key)) for key in ORIGINS}
                arguments = task.setting.model_dump_json(), task.seed, parcel
                future = client.submit(remote_attempt, __version__, *arguments, pure=False)
                sent[future] = task
                done.add(future)

        try:
            submit(IN_FLIGHT)
            for future in done:
                task = sent.pop(future)
                try:
                    yield _outcome(task, *future.result())
                except distributed.KilledWorker:
                    yield Failure(task, "every worker that took it died")
                submit(1)
        except (CancelledError, OSError, distributed.client.ClosedClientError):
            raise WorkError(
                f"lost the scheduler at {address}. The finished runs are kept; run the same "
                "command to go on."
            ) from None


def _remote_functions() -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Nested, so that they travel by value and can answer where coea is missing or different."""

    def version() -> str | None:
        try:
            import coea_cli
        except ImportError:
            return None
        return coea_cli.__version__

    def checked_attempt(expected: str, *arguments: Any) -> tuple[str | None, Any]:
        if version() != expected:
            return version(), None
        from coea_cli.running.cluster import serve

        return expected, serve(*arguments)

    return version, checked_attempt


def _check_version(version: str | None, worker: str) -> None:
    if version != __version__:
        theirs = f"version {version} of coea" if version else "no coea"
        raise InputError(
            f"--cluster: {worker} has {theirs}, and this is {__version__}. Install the same "
            "version on every worker."
        )


@cache
def _packed(origin: Origin) -> dict[str, bytes]:
    return {name: (Path(origin.file or "").parent / name).read_bytes() for name in origin.files}


def _outcome(task: Task, version: str | None, reply: Any) -> Record | Failure:
    _check_version(version, "a worker that joined later")
    record, failure, messages = reply
    for message in messages:
        notices.log(*message)
    if failure:
        return Failure(task, *failure)
    return Record.model_validate_json(record).model_copy(update=dict(task.setting))


# What follows runs on the workers.

_one_at_a_time = threading.Lock()  # a run seeds the process's global generators


def serve(setting_json: str, seed: int, parcel: Parcel) -> tuple[str | None, Any, list[Any]]:
    setting = Setting.model_validate_json(setting_json)
    with _one_at_a_time:
        origins = {key: _unpacked(getattr(setting, key), parcel[key]) for key in ORIGINS}
        heard = BufferingHandler(capacity=1000)
        notices.addHandler(heard)
        try:
            outcome = attempt(Task(setting.model_copy(update=origins), seed))
        finally:
            notices.removeHandler(heard)
    messages = [(entry.levelno, entry.getMessage()) for entry in heard.buffer]
    if isinstance(outcome, Failure):
        return None, (outcome.message, outcome.is_input_error), messages
    return outcome.model_dump_json(), None, messages


def _unpacked(origin: Origin, files: dict[str, bytes]) -> Origin:
    if not files:
        return origin
    folder = _scratch() / origin.revision
    for name, content in files.items():
        if not (folder / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    return origin.model_copy(update={"file": str(folder / origin.files[0])})


@cache
def _scratch() -> Path:
    folder = tempfile.mkdtemp(prefix="coea-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
