"""How the time and the memory of a command grow when its job is ten times as large."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.commands import CLONE, coea, pairs_table
from coea_cli.tables.table import Table

PROBLEMS = "g04", "g06", "g07", "g09", "g10"
_FUNCTIONS = """
import math
from coea_cli import problem

@problem([(-2, 2)] * 8)
def valley(x):  # numba has no fsum, so this stays plain Python
    return math.fsum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2), [x @ x - 4]

@problem([(-5, 5)] * {variables})
def sphere(x):
    return (x * x).sum(), [1 - x[0]]
"""
Commands = dict[str, tuple[object, ...]]


def growth(pairs: int = 3) -> list[Table]:
    with tempfile.TemporaryDirectory() as folder:
        usual, tenfold = (commands(Path(folder, str(size)), size) for size in (1, 10))
        rows = (
            (what, [(coea(*tenfold[what]), coea(*usual[what])) for _ in range(pairs)])
            for what in usual
        )
        return [pairs_table("Ten times the usual job", ("ten times", "usual"), rows)]


def commands(folder: Path, size: int) -> Commands:
    """The commands at `size` times the usual size, which their keys give. Inputs go to `folder`."""
    folder.mkdir()
    (folder / "own.py").write_text(_FUNCTIONS.format(variables=10 * size))
    parts = _running, _analysing, _reading, _solving
    return {what: words for part in parts for what, words in part(folder, size).items()}


def _running(folder: Path, size: int) -> Commands:
    run = "run", "--problem", "g10", "--algorithm"
    sphere = "run", "--problem", folder / "own.py:sphere", "--algorithm", "aatm", "--runs", 30
    handler = f"handler={CLONE}/examples/own_handler.py:fewest_broken"
    handled = *run, "de", "--set", handler, "--runs", 2
    library = *run, "scipy.differential_evolution", "--runs", 2
    return {
        "run, 100 runs": (*run, "aatm", "--runs", 100 * size),
        "run, 3e6 evaluations": (*run, "aatm", "--runs", 2, "--evaluations", 3_000_000 * size),
        "run, 10 variables": sphere,
        "run with a user's handler, 50,000 evaluations": (*handled, "--evaluations", 50_000 * size),
        "run of scipy's DE, 3,000 evaluations": (*library, "--evaluations", 3000 * size),
    }


def _analysing(folder: Path, size: int) -> Commands:
    run = "run", "--problem", *PROBLEMS, "--evaluations", 10_000, "--algorithm"
    runs, columns = ("--results", folder / "runs"), ("--results", folder / "columns")
    sweep = f"sweep.F={np.linspace(0.4, 0.9, 3 * size).round(3).tolist()}"
    coea(*run, "aatm", "de", "--runs", 30 * size, *runs)
    coea(*run, "de", "--runs", 10, "--set", sweep, *columns)
    readers = "runs", "table", "table --designs", "plot profile", "report"
    return {f"{reader}, 300 runs": (*reader.split(), *runs) for reader in readers} | {
        "table, 3 columns": ("table", *columns),
    }


def _reading(folder: Path, size: int) -> Commands:
    rng = np.random.default_rng(0)
    rows = (f"g{1 + k % 10:02},{k // 10},{1e5 + k},0" for k in range(300 * size))
    (folder / "runs.csv").write_text("\n".join(["problem,run,f,violation", *rows]))
    for number in range(1, 11):
        f = 1e6 - rng.random((10, 25 * size)).cumsum(axis=0)  # a row for each checkpoint
        np.savetxt(folder / f"THEIRS_RC{number:02}_F.txt", f)
        np.savetxt(folder / f"THEIRS_RC{number:02}_CV.txt", 0 * f)
    lines = ["Table 1. Results of 30 runs", "Problem  Method  Best  Median  Mean  Worst  Std"]
    for k in range(50 * size):
        f = 1e4 + rng.exponential(size=30)
        figures = (f"{each(f):.4f}" for each in (np.min, np.median, np.mean, np.max, np.std))
        lines.append("  ".join([PROBLEMS[k % 5], f"DE-{k // 5}", *figures]))
    (folder / "printed.txt").write_text("\n".join(lines))
    theirs = "--algorithm", "theirs", "--evaluations", 1000
    return {
        "import, 300 rows": ("import", folder / "runs.csv", *theirs),
        "import of a folder, 250 runs": ("import", folder),
        "check of a printed table, 50 rows": ("check", folder / "printed.txt", "--no-run"),
    }


def _solving(folder: Path, size: int) -> Commands:
    solve = "solve", folder / "own.py:valley", "--patience", 0, "--evaluations"
    whole = *solve, 1000 * size
    coea(*whole, "--log", folder / "log.csv", "--resume", folder / "calls")
    return {
        "solve --log --resume, 1,000 calls": (*whole, "--log", "log.csv", "--resume", "calls"),
        "solve --resume, 1,000 kept calls": (*whole, "--resume", folder / "calls"),
        "solve --known, 1,000 designs": (*solve, 100, "--known", folder / "log.csv"),
    }
