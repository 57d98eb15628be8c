"""Timing the `coea` command from outside, as a user meets it."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.rounds import with_range
from coea_cli.tables.table import Table, cells

CLONE = Path(__file__).resolve().parent.parent

# A child inherits its parent's peak memory, so a small process stands between us and the command.
_METER = """
import contextlib, ctypes, os, resource, signal, subprocess, sys, time
if sys.platform == "linux":  # adopt orphaned workers, or their memory would not count
    ctypes.CDLL(None).prctl(36, *map(ctypes.c_ulong, (1, 0, 0, 0)))  # PR_SET_CHILD_SUBREAPER
started = time.perf_counter()
with open("output", "w") as output:
    status = subprocess.call(sys.argv[1:], stdout=output, stderr=output)
seconds = time.perf_counter() - started
if status:
    sys.exit(open("output").read()[-2000:])
signal.alarm(30)
with contextlib.suppress(ChildProcessError):
    while True:
        os.wait()
print(seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process


Pairs = list[tuple[Cost, Cost]]


def coea(*words: object, code: Path = CLONE, cold: bool = False) -> Cost:
    """Run the command of the checkout `code` in an empty folder, which is then deleted."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "coea_cli", *map(str, words)]
        environment = os.environ | {"PYTHONPATH": str(code)}
        environment |= {"NUMBA_CACHE_DIR": folder} if cold else {}
        seconds, peak = subprocess.check_output(
            [sys.executable, "-Sc", _METER, *command], env=environment, cwd=folder
        ).split()
    return Cost(float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10))


def pairs_table(title: str, sides: tuple[str, str], rows: Iterable[tuple[str, Pairs]]) -> Table:
    """Each row's ratios of time and memory, and each side's medians. It prints each row."""
    table = Table(title, ["", "ratio of times", "ratio of memory", *sides], keys=1)
    for what, pairs in rows:
        medians = (Cost(*map(median, zip(*side, strict=True))) for side in zip(*pairs, strict=True))
        row = [
            what,
            with_range(a.seconds / b.seconds for a, b in pairs),
            f"{median(a.megabytes / b.megabytes for a, b in pairs):.2f}",
            *(f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in medians),
        ]
        print(*row, sep=" | ", flush=True)
        table.groups.append([cells(*row)])
    return table
