"""A model with a pool of its own under each start method, and files on another drive."""

import os

import pytest
from simulators import solve

from coea_cli.workers import worker_process

MODEL = """
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    from coea_cli import problem
    from loads import LOADS

    CONTEXT = multiprocessing.get_context({method!r})

    def stress(case):
        return case[0] / case[1]

    {top}

    @problem([(1, 5)], start=[4])
    def plate(x):
        return x[0], [max(({pool}).map(stress, [(load, x[0]) for load in LOADS])) - 1]
"""
POOLS = {
    "in the call": {"top": "", "pool": "ProcessPoolExecutor(1, CONTEXT)"},
    "at load time": {"top": "POOL = CONTEXT.Pool(1)", "pool": "POOL"},
}


def write(project, method, pool):
    project.write("my models/loads.py", "LOADS = [2.0, 3.0]")
    project.write("my models/plate-1.py", MODEL.format(method=method, **POOLS[pool]))
    return "my models/plate-1.py:plate"


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_a_pool_in_the_call_imports_the_file(project, method):
    shown = project.coea("solve --evaluations 1", write(project, method, "in the call"))
    assert "-0.25" in shown.stdout


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_pool_made_at_load_time_does_not_hang_the_exit(project, method):
    """`process` returns only once no orphan holds the pipes."""
    shown = project.process("solve --evaluations 40", write(project, method, "at load time"))
    assert ["f", "3"] in [line.split() for line in shown.stdout.splitlines()]


def test_a_spawned_worker_finds_the_files_modules_and_names_a_death(project, monkeypatch):
    monkeypatch.setattr(worker_process, "can_fork", lambda: False)
    project.write("m/mesh.py", "import os\ndef size(x):\n    return x if x == 4 else os._exit(7)")
    model = "from coea_cli import problem\nimport mesh\n"
    project.write("m/p.py", f"{model}f = problem([(1, 5)], start=[4])(lambda x: mesh.size(x[0]))")
    record, stderr = solve(project, status=1, problem="m/p.py:f")
    assert record["best"]["f"] == 4 and "exit code 7" in stderr


def test_files_on_another_drive_run_and_show(project, monkeypatch):
    def relpath(path, start=None):
        if str(path).endswith(".py"):
            raise ValueError("path is on mount 'D:', start on mount 'C:'")
        return original(path, start)

    original = os.path.relpath
    monkeypatch.setattr(os.path, "relpath", relpath)
    model = "from coea_cli import problem\nf = problem([(2, 2)], vectorized=True)(sum)"
    project.write("p.py", model)
    run = "run --problem p.py:f --algorithm de --runs 1 --evaluations 100"
    project.coea(run)
    assert "0 runs to do" in project.coea(run).stderr
    assert [row["mean"] for row in project.rows("--problem p.py:f")] == [2]
