"""Which edits make stored runs stale."""

import contextlib
import os
import py_compile
import sqlite3

import pytest

RUN = "run --problem models/p.py:f --algorithm de --runs 1 --evaluations 100"
HEAD = """
import importlib, importlib.util, pathlib, sqlite3, sys
from coea_cli import problem
HERE = pathlib.Path(__file__).parent
"""
TAIL = "\nf = problem([(0, 0)], vectorized=True)(lambda x: x[0] + level())"
WAYS = {
    "below": ("models/src/m.py", "sys.path.insert(0, str(HERE / 'src'))\nfrom m import level"),
    "above": ("lib/k/m.py", "sys.path.append(str(HERE.parent / 'lib'))\nfrom k.m import level"),
    "late": ("lib/m.py", "sys.path.append('lib')\ndef level():\n import m\n return m.level()"),
    "by name": ("models/m.py", "level = importlib.import_module('m').level"),
    "by path": (
        "lib/m.py",
        "spec = importlib.util.spec_from_file_location('m', 'lib/m.py')\n"
        "spec.loader.exec_module(m := importlib.util.module_from_spec(spec))\nlevel = m.level",
    ),
}


@pytest.mark.parametrize(("module", "lines"), WAYS.values(), ids=WAYS)
def test_an_edited_module_is_followed_past_its_bytecode(project, module, lines):
    project.write("models/p.py", HEAD + lines + TAIL)
    for level in (1, 2):
        path = project.write(module, f"def level(): return {level}")
        os.utime(path, (1e9, 1e9))  # as after two edits within a second
        if level == 1:
            py_compile.compile(path)
        assert "1 run to do" in project.coea(RUN).stderr
        assert [row["mean"] for row in project.rows()] == [level]
    assert "0 runs to do" in project.coea(RUN).stderr


def test_data_that_cannot_be_followed_is_checked_by_its_effect(project):
    query = (
        "def level(): return sqlite3.connect('d.db').execute('pragma user_version').fetchone()[0]"
    )
    project.write("models/p.py", HEAD + query + TAIL)
    assert "warning" not in project.coea(RUN).stderr + project.coea(RUN).stderr
    with contextlib.closing(sqlite3.connect(project / "d.db")) as database:
        database.execute("pragma user_version = 5")
    assert "no longer gives the values" in project.coea(RUN).stderr
    assert "warning" not in project.coea(RUN, "--force").stderr
    assert [row["mean"] for row in project.rows()] == [5]


def test_noise_is_not_taken_for_changed_data(project):
    project.write("models/p.py", HEAD + "from random import random as level" + TAIL)
    assert "warning" not in project.coea(RUN).stderr + project.coea(RUN).stderr
