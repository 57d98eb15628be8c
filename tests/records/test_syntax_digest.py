"""Which edits of a Python file leave its runs current."""

import shutil

import pytest
from conftest import ROOT

from coea_cli import load_runs
from coea_cli.records.syntax_digest import syntax_digest

CODE = """
def scale(x, *, by=2):
    return f"{x * by:>{by}.3f} m" "é", [x, None, 1.0, u"", ...]
class Empty: pass
"""
TIDIED = '''"""A module."""
def scale(
    x, *, by=0x2,
):
    """A function."""
    # A comment.
    return (f'{x * by:>{by}.3f} m\\xe9', [x, None, 1.00, '', ...])

class Empty:
    """A class."""
'''
MINE = """
from coea_cli import algorithm, problem

line = problem([(0, 9)], vectorized=True)(lambda x: x[0])

@algorithm(evaluations=1)
def mine(run):
    run.evaluate([2 + run.rng.random()])
"""


def test_the_digest_is_the_same_for_tidied_code_and_in_every_version_of_python():
    """The value was taken under Python 3.11, 3.12 and 3.13."""
    assert syntax_digest(CODE.encode()) == syntax_digest(TIDIED.encode())
    assert syntax_digest(CODE.encode()).hex()[:12] == "27e5c60cdef0"


@pytest.mark.parametrize(
    ("old", "new"),
    [("1.0", "1"), ("None", "0"), ("*, ", ""), (" m", "m"), (".3f", ".4f"), ("x * by", "by * x")],
)
def test_any_change_of_meaning_counts(old, new):
    assert syntax_digest(CODE.encode()) != syntax_digest(CODE.replace(old, new).encode())


def test_a_docstring_that_the_code_reads_counts():
    assert len({syntax_digest(f'"{n}"\nsize = int(__doc__)'.encode()) for n in (1, 2)}) == 2


def test_comments_leave_runs_current_and_more_runs_join_them(project):
    command = "run --problem my.py:line --algorithm my.py:mine --jobs 1 --runs"
    project.write("my.py", MINE)
    project.coea(command, 2)
    project.write("my.py", f'"""Tidied."""\n{MINE}# At last.\n')
    assert not project.coea("table").stderr
    said = project.coea(command, 3).stderr
    assert "1 run to do, 2 already" in said and "warning" not in said
    assert [(row["runs"], row["standing"]) for row in project.rows()] == [(3, "current")]
    project.write("my.py", MINE.replace("2 +", "3 +"))
    assert project.rows()[0]["standing"] == "stale"
    assert "3 runs to do" in project.coea(command, 3).stderr


def test_the_runs_of_an_earlier_release_are_kept_as_they_are_and_outlive_a_comment(project):
    shutil.copytree(ROOT / "tests/data/format1-1ce3e7f", project.folder, dirs_exist_ok=True)
    before = {path: path.read_bytes() for path in project.files()}
    for due in ("2 runs to do, 6", "0 runs to do, 8"):  # de-sqp has a new revision
        assert f"{due} already" in project.coea("run sample.yaml").stderr
        project.write("pipe.py", (project / "pipe.py").read_text() + "# A comment.\n")
        assert load_runs(project / "results").stale.sum() == 2
    assert {path: path.read_bytes() for path in before} == before
