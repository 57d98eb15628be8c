"""An earlier commit of coea, to be measured beside this one."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.peers import Outcome

FIRST_RELEASE = "11c817b"
_SERVER = """
import json, logging, sys, time
from coea_cli import minimize
logging.disable()
for name, budget, seed in map(json.loads, sys.stdin):
    started = time.perf_counter()
    record = minimize(name, "aatm", seed=seed, evaluations=budget)
    seconds = time.perf_counter() - started
    print(json.dumps([record.best.x, record.evaluations, seconds]), flush=True)
"""


class Earlier:
    def __init__(self, folder: Path, server: "subprocess.Popen[str]") -> None:
        self.folder, self._server = folder, server

    def aatm(self, name: str, budget: int, seed: int) -> Outcome:
        assert self._server.stdin and self._server.stdout
        print(json.dumps([name, budget, seed]), file=self._server.stdin, flush=True)
        return Outcome(*json.loads(self._server.stdout.readline()))


@contextlib.contextmanager
def first_release() -> Iterator[Earlier]:
    """Needs a clone with its history."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(
            ["git", "archive", FIRST_RELEASE], cwd=Path(__file__).parent.parent
        )
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        with subprocess.Popen(
            [sys.executable, "-c", _SERVER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": folder},
        ) as server:
            yield Earlier(Path(folder), server)
