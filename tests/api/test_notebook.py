"""`run`, `table` and `plot`, and functions that are in no file."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest
from conftest import ROOT
from made_up import store_runs
from matplotlib.figure import Figure

import coea_cli
from coea_cli.api.time_left import SolveTimeLeft, TimeLeft
from coea_cli.config import user_modules
from coea_cli.config.object_digest import object_digest

CELL = """
import numpy as np
import coea_cli

DATA = np.array([2.0, 3.0])

class Model:
    names = {"a", "b", "c"}

    def __call__(self, x):
        return x[0] + DATA.sum() + len(self.names)

model = Model()

@coea_cli.problem([(0, 1)], vectorized=True)
def line(x):
    return model(x)

def guess(run, size: int = 2):
    run.evaluate(run.random_points(size))
"""


def defined(source=CELL):
    names = {"__name__": "__main__"}
    exec(source, names)
    return names


@pytest.fixture
def here(project, monkeypatch):
    monkeypatch.chdir(project.folder)
    return project


def test_the_example_notebook_makes_an_experimental_section(project):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    notebook = nbformat.read(ROOT / "examples/experimental_section.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(re.search(r"^\s*[!%]|subprocess", cell.source, re.MULTILINE) for cell in code)
    nbclient.execute(notebook, cwd=str(project.folder), startup_timeout=600)
    shown = [out.data for cell in code for out in cell.outputs if "data" in out]
    assert ["image/png" in each for each in shown] == [False, False, True, True, False, False]
    assert "The settings of pbest_de, ranked" in shown[4]["text/html"]
    assert "radius" in shown[5]["text/html"]
    assert "pbest\\_de" in (project / "comparison.tex").read_text()
    assert (project / "convergence.pdf").read_bytes().startswith(b"%PDF")
    row = project.rows("--problem can --compare pbest_de")[0]
    least_area = 3 * (2 * np.pi * 330**2) ** (1 / 3)
    assert (row["best"], row["standing"]) == (pytest.approx(least_area, rel=1e-4), "current")


def test_python_and_the_shell_give_the_same_runs_and_tables(here):
    values = {"runs": np.int64(3), "evaluations": 500, "sweep": {"F": np.array([0.5, 0.8])}}
    coea_cli.run(problem="g06", algorithm=["de", "aatm"], parameters={"CR": 0.3}, **values)
    flags = "--runs 3 --evaluations 500 --set sweep.F=[0.5,0.8] --set CR=0.3 --results shell"
    here.coea(f"run --problem g06 --algorithm de aatm {flags}")
    assert here.records() == here.records("shell")
    table = coea_cli.table(compare=["aatm", "de:F=0.5"], test="ranksum", errors=True)
    flags = "--compare aatm de:F=0.5 --test ranksum --errors"
    assert json.loads(table.to_text("json")) == here.rows(flags)
    assert list(table.to_frame()["runs"]) == [row["runs"] for row in here.rows(flags)]
    here.coea(f"table {flags} --output shell/t.tex")
    table.save("t.tex")
    assert (here / "t.tex").read_text() == (here / "shell/t.tex").read_text()
    assert isinstance(coea_cli.plot("box", compare="aatm", width="column"), Figure)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: coea_cli.table(layout="compct"), "Did you mean 'compact'"),
        (lambda: coea_cli.table(digits=0), "from 1 to 17"),
        (lambda: coea_cli.plot("boxes"), "Did you mean 'box'"),
        (lambda: coea_cli.run(len), "no path of a config"),
        (
            lambda: coea_cli.run(problem="g06", algorithm="de", parameters={"F": len}),
            "parameters.F",
        ),
        (lambda: coea_cli.run(problem=lambda x: x[0], algorithm="de"), "is not a problem"),
        (
            lambda: coea_cli.run(
                problem=[defined()["line"], defined(CELL.replace("2.0", "7"))["line"]],
                algorithm="de",
            ),
            "two different problems are called 'line'",
        ),
        (
            lambda: coea_cli.run(problem="g06", algorithm=defined()["guess"], cluster="nowhere"),
            "is in no file",
        ),
    ],
)
def test_mistakes_are_refused_before_any_run(here, call, said):
    with pytest.raises(coea_cli.InputError, match=said):
        call()
    assert not here.files()


def test_a_function_keeps_its_runs_until_its_code_or_its_data_change(here, capsys, caplog):
    def new_runs(names):
        coea_cli.run(problem=names["line"], algorithm=names["guess"], runs=2, jobs=1)
        return int(capsys.readouterr().err.split()[0])

    assert new_runs(defined()) == 2
    tidied = CELL.replace("    return model(x)", '    """A line."""\n\n    return model(x)  # f')
    assert new_runs(defined(tidied)) == 0
    names = defined(CELL.replace("(size))", "(size) / 1000)"))
    coea_cli.table(compare=names["guess"])
    assert "'guess' has changed since it last ran" in caplog.text
    assert new_runs(names) == 2
    new, old = here.rows("--compare guess guess@previous")
    assert (new["standing"], old["standing"]) == ("current", "stale") and new["mean"] < old["mean"]
    names["DATA"][0] += 100
    assert new_runs(names) == 2
    assert [int(row["mean"]) for row in here.rows()] == [108]


def test_the_best_design_has_its_choices_as_they_were_written(here):
    @coea_cli.problem(variables={"count": range(1, 3), "metal": ["steel", "titanium"]})
    def beam(count, metal):
        return count + (metal == "steel")

    coea_cli.run(problem=beam, algorithm=defined()["guess"], runs=9, jobs=1)
    table = coea_cli.table(designs=True, digits=3)
    assert re.search(r"count +1\nmetal +titanium\n", str(table))
    assert table.to_frame().loc[0, "x2"] == "titanium"


HOLDERS_OF_A_VALUE = {
    "class method": "class M:\n @classmethod\n def v(cls): return VALUE\nheld = M",
    "setter": "class M:\n v = property(None, lambda self, a: VALUE)\nheld = M",
    "read-only mapping": "held = types.MappingProxyType({'a': VALUE})",
    "view": "held = {'a': VALUE}.values()",
    "named partial": "held = functools.update_wrapper(functools.partial(g, VALUE), g)",
    "wrapper": "class M:\n __call__ = g\nheld = functools.update_wrapper(M(), g)\nheld.v = VALUE",
    "decorated method": "class M:\n g = functools.wraps(g)(lambda m: 0)\n v = VALUE\nheld = M().g",
    "attribute of a dataclass": "held = dataclasses.make_dataclass('M', [])()\nheld.v = VALUE",
}


@pytest.mark.parametrize("holder", HOLDERS_OF_A_VALUE.values(), ids=HOLDERS_OF_A_VALUE)
def test_the_digest_of_a_function_follows_a_value_wherever_it_is_held(holder):
    def digest(value):
        scope = {"__name__": "__main__"}
        cell = f"import dataclasses, functools, types\ndef g(x): pass\n{holder}\nf = lambda: held"
        exec(cell.replace("VALUE", value), scope)
        return object_digest(scope["f"])

    assert digest("1") == digest("1") != digest("2")


def test_the_digest_of_a_function_is_the_same_in_another_process():
    script = f"{CELL}\nfrom coea_cli.config.object_digest import *\nprint(object_digest(line))"
    said = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert said.strip() == object_digest(defined()["line"])
    edits = [('"c"', '"d"'), ("x[0] +", "x[0] -"), ("3.0", "3.5"), ("(0, 1)", "(0, 2)")]
    digests = {object_digest(defined(CELL.replace(*edit))["line"]) for edit in edits}
    assert len(digests - {said.strip()}) == len(edits)


def test_workers_that_are_not_forked_get_the_functions(here, monkeypatch):
    names = defined()
    for results in ("results", "spawned"):
        coea_cli.run(problem=names["line"], algorithm=names["guess"], runs=1, results=results)
        monkeypatch.setattr(user_modules, "have_threads", lambda: True)
    assert here.records() == here.records("spawned") != {}


def test_a_failed_run_raises_after_the_others_are_stored(here):
    def fragile(run):
        run.evaluate(run.random_points(1))
        assert run.rng.bit_generator.seed_seq.entropy != 1

    with pytest.raises(RuntimeError, match="some runs failed"):
        coea_cli.run(problem="g06", algorithm=fragile, runs=3, jobs=1)
    assert list(coea_cli.load_runs().seed) == [0, 2]


def test_tables_and_records_show_themselves_briefly(here):
    for number in range(1, 25):
        store_runs(here, f"g{number:02}", "de", [1, 2], label="<i>")
        store_runs(here, f"g{number:02}", "sr", [3, 4])
    table = coea_cli.table()
    page = table._repr_html_()
    assert page.count("<tr>") < 50 and "<i>" not in page and "mean rank" in page
    assert "g24" in str(table) and "g24" not in repr(table)
    record = coea_cli.minimize("g06", "de", evaluations=5000)
    assert len(repr(record)) < 200 and str(record.best.f) in repr(record)


def test_the_time_left_follows_each_algorithms_own_rate():
    quick = coea_cli.minimize("g06", "de", evaluations=500).model_copy(update={"seconds": 1})
    slow = quick.model_copy(update={"algorithm": "slow", "seconds": 100})
    left = TimeLeft([(quick, 11), (slow, 41)])
    assert not str(left)
    left.finish(quick, now=31)  # after 30 seconds of compiling
    left.finish(slow, now=131)
    assert (left.seconds, str(left)) == (10 + 4000, "about 1 h 7 min left")


@pytest.mark.parametrize(
    ("budget", "max_time", "words"),
    [
        (1020, None, ""),
        (1400, None, "up to about 10 min left"),
        (500_000, None, "up to about 12 days left"),
        (500_000, 320, "up to about 2 min left"),
    ],
)
def test_the_time_left_of_a_solve_follows_its_latest_calls(budget, max_time, words):
    is_short = not words
    left = SolveTimeLeft(budget, started=0, max_time=max_time)
    left.note(0, 1)
    assert not str(left)
    for call in range(10 if is_short else 101):  # of two seconds, after 1,000 from a file
        left.note(2 * call, 1000 + call)
    assert str(left) == words
