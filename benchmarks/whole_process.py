"""The `coea` command as a user meets it: start-up, cores, growth and memory."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from coea_cli import minimize, problem
from coea_cli.arrays import Floats
from coea_cli.bundle import BUNDLE
from coea_cli.problems.problem import Values

G10 = str(BUNDLE / "configs" / "aatm_g10.yaml")

# A child inherits its parent's peak memory, so a small process stands between us and the command.
_METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process


def coea(*words: object, results: Path | None = None, cold: bool = False) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "coea_cli", *map(str, words)]
        command += ["--results", str(results or scratch)]
        environment = os.environ | ({"NUMBA_CACHE_DIR": scratch} if cold else {})
        started = time.perf_counter()
        peak = subprocess.check_output([sys.executable, "-Sc", _METER, *command], env=environment)
        seconds = time.perf_counter() - started
    return Cost(seconds, int(peak) / (2**20 if sys.platform == "darwin" else 2**10))


def typical(*words: object, results: Path | None = None, times: int = 3) -> Cost:
    costs = [coea(*words, results=results) for _ in range(times)]
    return Cost(*map(median, zip(*costs, strict=True)))


def measures(sres_seconds: float) -> Iterator[tuple[str, str]]:
    """What was measured, and its value. `sres_seconds` is one pymoo SRES run on g10."""

    def in_runs(cost: Cost) -> str:
        return f"{cost.seconds / sres_seconds:.2f} SRES runs ({cost.seconds:.1f} s)"

    def growth(small: Cost, large: Cost) -> str:
        memory = f"{small.megabytes:.0f} MB, then {large.megabytes:.0f} MB"
        return f"{large.seconds / small.seconds:.1f} x the time; {memory}"

    coea("run", G10)
    yield "coea run configs/aatm_g10.yaml", in_runs(typical("run", G10, times=5))
    yield "the same with a cold compile cache", in_runs(coea("run", G10, cold=True))
    # In turns, because a shared machine's speed drifts over minutes.
    pairs = [[coea("run", G10, "--runs", 5000, "--jobs", n) for n in (1, 2)] for _ in range(3)]
    gains = sorted(one.seconds / two.seconds for one, two in pairs)
    yield (
        "two jobs against one, 5,000 runs",
        "{1:.2f} x as fast ({0:.2f} to {2:.2f})".format(*gains),
    )
    few = coea("run", G10, "--runs", 500, "--jobs", 2)
    yield "10 x the runs (500 to 5,000)", growth(few, pairs[-1][1])
    small, large = (coea("run", G10, "--set", f"evaluations={n}") for n in (2e6, 2e7))
    yield "10 x the evaluations (2e6 to 2e7)", growth(small, large)
    yield "10 x the variables (10 to 100)", f"{_seconds_at(100) / _seconds_at(10):.1f} x the time"

    with tempfile.TemporaryDirectory() as scratch:
        full, sparse = Path(scratch, "full"), Path(scratch, "sparse")
        everything = coea("reproduce", "--jobs", 2, results=full)
        yield (
            "make tables from empty, two jobs",
            f"{in_runs(everything)}; {everything.megabytes:.0f} MB",
        )
        coea("run", "--problem", "g10", "--algorithm", "atm", "aatm", results=sparse)
        words = "table", "--compare", "atm", "aatm", "--problem", "g10"
        small, large = (typical(*words, results=store, times=5) for store in (sparse, full))
        yield "two cells from 21,220 runs against from 60", growth(small, large)


def _seconds_at(n: int) -> float:
    @problem(bounds=[(-5, 5)] * n)
    def sphere(x: Floats) -> Values:
        squares = 0.0
        for value in x:
            squares += value * value
        return squares, [1 - x[0]]

    return median(minimize(sphere, "aatm", seed=seed).seconds for seed in range(9))
