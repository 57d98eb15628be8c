import gc
import json
import os
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings
from isolation import as_a_new_process

from coea_cli import minimize
from coea_cli.cli import call
from coea_cli.workers.cpu_count import worker_count

ROOT = Path(__file__).parent.parent
os.environ["COEA_MIRROR"] = "nowhere:"  # so that no test can try the suites' real address

gc.set_threshold(100_000)  # as the command does

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """Two more than the cores, since many tests wait for a process or for another's compiling."""
    return worker_count(None) + 2


class Project:
    """A folder in which the real command runs."""

    def __init__(self, folder):
        self.folder = folder
        self.environment = os.environ | {"COLUMNS": "100", "MPLBACKEND": "agg"}

    def __truediv__(self, name):
        return self.folder / name

    def write(self, name, text):
        path = self / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def start(self, command, *words, **options):
        return subprocess.Popen(
            [sys.executable, "-m", "coea_cli", *command.split(), *map(str, words)],
            cwd=self.folder,
            env=self.environment,
            text=True,
            encoding="utf-8",
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            **options,
        )

    def coea(self, command, *words, status=0):
        """The command, called in this process."""
        with (
            as_a_new_process(self.folder, self.environment) as output,
            pytest.raises(SystemExit) as ending,
        ):
            call([*command.split(), *map(str, words)])
        return checked(command, ending.value.code or 0, *output, status)

    def process(self, command, *words, status=0, **options):
        """The command in a process of its own, for where that is the point."""
        process = self.start(command, *words, **options)
        stdout, stderr = process.communicate(timeout=300)
        return checked(command, process.returncode, stdout, stderr, status)

    def rows(self, command="", *words):
        return json.loads(self.coea(f"table {command} --format json", *words).stdout)

    def files(self, results="results"):
        return sorted((self / results).rglob("*.json"))

    def records(self, results="results"):
        """By path, without the one field that differs between equal runs."""
        return {
            path.relative_to(self / results): strict_json(path.read_text()) | {"seconds": 0}
            for path in self.files(results)
        }


def checked(command, code, stdout, stderr, status):
    assert code == status, stdout + stderr
    assert "Traceback" not in stderr
    assert "RuntimeWarning" not in stderr
    return subprocess.CompletedProcess(command, code, stdout, stderr)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture(scope="module")
def module_project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("project"))


@pytest.fixture(scope="session", autouse=True)
def loaded_kernels(tmp_path_factory):
    """Workers are forked from this process, and need not load again what it has loaded. Of pytest's
    own workers, one compiles and the others find that in the cache."""
    with FileLock(tmp_path_factory.getbasetemp().parent / "compiling.lock"):
        for algorithm in ("aatm", "de"):
            minimize("g06", algorithm, evaluations=5000)
