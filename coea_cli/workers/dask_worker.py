"""What a Dask worker does with a task."""

import atexit
import os
import pickle
import shutil
import sys
import tempfile
import threading
from functools import cache
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

from coea_cli.config.package_file_lookup import file_of_module, packages_of
from coea_cli.errors import InputError, notices
from coea_cli.problems.suites.data_download import use_data_files
from coea_cli.records.record import ORIGINS, Origin, Setting
from coea_cli.records.source_digests import is_edited
from coea_cli.running.run_driver import Task
from coea_cli.workers.run_task import Failure, attempt

# For each origin and for a suite's data, each file's content.
InputFiles = dict[str, dict[str, bytes]]

_one_at_a_time = threading.Lock()  # a run seeds the process's global generators


def serve(request: bytes) -> tuple[str | None, Any, list[Any]]:
    """Make the run that a pickled request describes. Returns its record as JSON or else its
    failure, and the notices that it gave."""
    setting_json, seed, files = pickle.loads(request)
    setting = Setting.model_validate_json(setting_json)
    with _one_at_a_time:
        use_data_files(files["data"])
        try:
            origins = {key: _unpacked(getattr(setting, key), files[key]) for key in ORIGINS}
        except InputError as error:
            return None, (str(error), True), []
        handler = BufferingHandler(capacity=1000)
        notices.addHandler(handler)
        try:
            outcome = attempt(Task(setting.model_copy(update=origins), seed), is_remote=True)
        finally:
            notices.removeHandler(handler)
    messages = [(entry.levelno, entry.getMessage()) for entry in handler.buffer]
    if isinstance(outcome, Failure):
        return None, (outcome.message, outcome.is_input_error), messages
    return outcome.model_dump_json(), None, messages


def _unpacked(origin: Origin, files: dict[str, bytes]) -> Origin:
    """Write a user's files to a scratch folder, and return their origin there."""
    if not files:
        return _installed_here(origin) if origin.module else origin
    packages = packages_of(origin.module, Path(origin.file or "")) if origin.module else []
    # Deep enough for the files that lie above the user's own.
    folder = _scratch().joinpath(origin.revision, *["in"] * max(n.count("../") for n in files))
    folder = folder.joinpath(*(package.name for package in reversed(packages)))
    paths = {Path(os.path.normpath(folder / name)): content for name, content in files.items()}
    for path, content in paths.items():
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    # Modules that PYTHONPATH or an editable install supplied at home.
    for path in (path for path in paths if path.suffix in (".py", ".pyc")):
        root = next(above for above in path.parents if above / "__init__.py" not in paths)
        if root != folder and str(root) not in sys.path:
            sys.path.append(str(root))
    return origin.model_copy(update={"file": str(folder / origin.files[0])})


def _installed_here(origin: Origin) -> Origin:
    path = file_of_module(origin.module or "")
    if not path or is_edited(here := origin.model_copy(update={"file": str(path)})):
        raise InputError(
            f"--cluster: a worker has {'another version of' if path else 'no'} {origin.module}. "
            "Install the same version of its package on every worker."
        )
    return here


@cache
def _scratch() -> Path:
    folder = tempfile.mkdtemp(prefix="coea-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
