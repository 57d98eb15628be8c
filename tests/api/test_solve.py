"""`coea_cli.solve`."""

import os
import threading
import time

import pytest
from simulators import read_log

from coea_cli import InputError, problem, solve


def plate(fault=lambda x: None):
    def formula(x):
        fault(x)
        return x[0] * x[1], [30 / (x[0] * x[1] ** 2) - 1]

    return problem([(1, 5), (1, 5)], names=["width", "height"], start=[4, 4])(formula)


def test_the_callback_sees_the_progress_and_can_end_it(tmp_path):
    seen = []

    def watch(progress):
        seen.append(progress)
        return progress.feasible and progress.f < 6.5

    record = solve(plate(), jobs=2, timeout=60, callback=watch, log=tmp_path / "log.csv")
    assert (seen[0].evaluations, seen[0].f, seen[0].design) == (1, 16, {"width": 4, "height": 4})
    assert seen[-2].f >= 6.5 > seen[-1].f == record.best.f
    assert record.ending == "stopped by the callback"
    assert record.evaluations == seen[-1].evaluations == len(read_log(tmp_path / "log.csv"))


def test_a_death_raises_with_the_best_point_and_a_file_resumes(tmp_path):
    task = plate(lambda x: max(x) < 3.6 and os._exit(0))
    with pytest.raises(RuntimeError, match=r"exit code 0(.|\n)*width = ") as failure:
        solve(task, resume=tmp_path / "j")
    assert failure.value.record.best.f < 16
    record = solve(task, evaluations=70, keep_going=True, resume=tmp_path / "j")
    assert record.best.f == pytest.approx(6) and record.failures


def test_a_timeout_works_beside_threads_as_in_a_notebook():
    """Such a process cannot fork, so the function is sent to a new one."""
    done = threading.Event()
    threading.Thread(target=done.wait).start()
    try:
        record = solve(plate(lambda x: x[1] != 4 and time.sleep(999)), timeout=1, evaluations=3)
    finally:
        done.set()
    assert record.failures == {"timed out after 1 s": 1}


@pytest.mark.parametrize("options", [{"jobs": 0}, {"timeout": "1"}, {"callback": 3}])
def test_mistakes_name_the_keyword(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} is"):
        solve(plate(), **options)
