"""What users wait for, now and at an earlier commit of coea."""

import compileall
import contextlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from statistics import geometric_mean, median
from subprocess import PIPE, Popen

import yaml

from benchmarks.commands import CLONE, Cost, Pairs, coea, pairs_table
from benchmarks.rounds import with_range
from benchmarks.stored_results import FOLDER
from coea_cli.problems import SUITES
from coea_cli.tables.table import Table, cells

COMMIT = "1ce3e7f"
SIDES = "now", f"at {COMMIT}"
SHORT = "--runs 2 --evaluations 2000"
FIRST_RUNS = {
    "first run of five algorithms on CEC 2006": (
        f"run --problem cec2006 --algorithm atm aatm hea-act ade de {SHORT}"
    ),
    "first run of two rivals on CEC 2017": (
        f"run --problem cec2017-d10 --algorithm colshade emag-es {SHORT}"
    ),
    "first solve": "solve pressure-vessel",
}
# `coea reproduce` makes 30 runs of a sweep and 300 of a default setting. These are a fifteenth.
SWEEP_RUNS, DEFAULT_RUNS = 2, 20
_AATM = """
import os, sys, time
from coea_cli import minimize

if hasattr(os, "sched_setaffinity"):  # cores differ in their load, so both sides take the same
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
for name, seed in map(str.split, sys.stdin):
    started = time.perf_counter()
    evaluations = minimize(name, "aatm", seed=int(seed)).evaluations
    print((time.perf_counter() - started) / evaluations * 1e9, flush=True)
"""


@cache
def checkout() -> Path:
    """A folder with the commit's files, which is kept for its compiled code. Needs the history."""
    folder = FOLDER.resolve() / COMMIT
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", COMMIT, "coea_cli", "configs"], cwd=CLONE)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    compileall.compile_dir(folder, quiet=1)  # an installed package has its bytecode
    return folder


def pair(*words: object, cold: bool = False) -> tuple[Cost, Cost]:
    return coea(*words, cold=cold), coea(*words, cold=cold, code=checkout())


def start_up() -> list[Table]:
    def rows() -> Iterator[tuple[str, Pairs]]:
        solve = FIRST_RUNS["first solve"].split()
        pair(*solve)  # fills the compile caches, and the system's cache of files
        yield "later solve", [pair(*solve) for _ in range(5)]
        for what, command in FIRST_RUNS.items():
            yield what, [pair(*command.split(), cold=True) for _ in range(3)]

    return [pairs_table("Short commands", SIDES, rows())]


def aatm() -> list[Table]:
    """The two sides take turns run by run, since a run is far shorter than a change of load."""

    def one_round(seeds: range) -> list[float]:
        runs = [[side(name, seed) for side in sides] for seed in seeds for name in ("g07", "g10")]
        return [geometric_mean(times) for times in zip(*runs, strict=True)]

    with _aatm_timer(CLONE) as now, _aatm_timer(checkout()) as then:
        sides = now, then
        one_round(range(1))  # compiles
        pairs = [one_round(range(first, first + 31)) for first in range(0, 7 * 31, 31)]
    ratio = with_range(ours / theirs for ours, theirs in pairs)
    medians = (f"{median(side):.0f} ns" for side in zip(*pairs, strict=True))
    row = cells("g07 and g10", ratio, *medians)
    return [Table("AATM per evaluation", ["", "ratio of times", *SIDES], 1, [[row]])]


@contextlib.contextmanager
def _aatm_timer(code: Path) -> Iterator[Callable[[str, int], float]]:
    """A function of a problem and a seed, which gives a run's nanoseconds per evaluation."""
    command = [sys.executable, "-c", _AATM]
    environment = os.environ | {"PYTHONPATH": str(code)}
    with Popen(command, stdin=PIPE, stdout=PIPE, text=True, cwd=code, env=environment) as server:

        def nanoseconds(name: str, seed: int) -> float:
            assert server.stdin and server.stdout
            print(name, seed, file=server.stdin, flush=True)
            return float(server.stdout.readline())

        yield nanoseconds


def de_sqp() -> list[Table]:
    """Each pair runs another third of the suite, at the competition's budget."""
    problems = list(SUITES["cec2017-d30"])
    run = "run", "--algorithm", "de-sqp", "--runs", 1, "--problem"
    pair(*run, *problems, "--evaluations", 60_000)  # compiles
    pairs = [pair(*run, *problems[third::3]) for third in range(3)]
    table = pairs_table(
        "de-sqp on CEC 2017 in 30 variables", SIDES, [("a third of the problems", pairs)]
    )
    now, then = (sum(cost.seconds for cost in side) for side in zip(*pairs, strict=True))
    table.notes = [f"All {len(problems)} problems together take {now / then:.2f} of their time."]
    return [table]


def papers() -> list[Table]:
    with tempfile.TemporaryDirectory() as folder:
        configs = [*_with_fewer_runs(Path(folder))]
        pair("run", *configs, "--runs", 1, "--evaluations", 5000)  # compiles
        pairs = [pair("run", *configs) for _ in range(3)]
    return [pairs_table("The papers' tables", SIDES, [("a fifteenth of the runs", pairs)])]


def _with_fewer_runs(folder: Path) -> Iterator[Path]:
    """Copies of the papers' configs. They are the earlier commit's, so that both can run them."""
    for path in sorted((checkout() / "configs" / "papers").glob("*.yaml")):
        config = yaml.safe_load(path.read_text())
        config["runs"] = SWEEP_RUNS if "sweep" in config else DEFAULT_RUNS
        (folder / path.name).write_text(yaml.safe_dump(config, sort_keys=False))
        yield folder / path.name
