"""solve, eval, list, show, init and the rest."""

import json
import signal
import subprocess
import sys

import pytest
from conftest import wait_until

from coea_cli import __version__


def test_solve_names_variables_and_marks_active_constraints(project):
    lines = [line.split() for line in project.coea("solve pressure-vessel").stdout.splitlines()]
    assert ["shell_thickness", "0.8125", "in", "[0.0625,", "6.1875],", "step", "0.0625"] in lines
    assert [line[0] for line in lines if line[-1:] == ["active"]] == ["g1", "g3"]
    assert "without gain" in " ".join(lines[-1])
    assert not (project / "results").exists()


def test_solve_prints_a_record(project):
    record = json.loads(
        project.coea(
            "solve g6 --format json --algorithm de --seed 4 --evaluations 2e3 --set F=0.6"
        ).stdout
    )
    assert [record[key] for key in ("format", "seed", "evaluations")] == [1, 4, 2000]
    assert record["parameters"]["F"] == 0.6
    waited = json.loads(project.coea("solve g11 --format json --algorithm atm").stdout)
    assert waited["evaluations"] == 240_000  # its gains come as epsilon falls


def test_solve_without_a_feasible_point(project):
    shown = project.coea("solve g20 --evaluations 500", status=1)
    assert "broken" in shown.stdout and "least violating" in shown.stderr


def test_ctrl_c_prints_the_best_so_far(project):
    project.write(
        "p.py",
        """
        import pathlib, time
        from coea_cli import problem
        calls = []

        @problem([(1, 2)], names=["depth"])
        def slow(x):
            calls.append(x)
            if len(calls) == 20:
                pathlib.Path("ready").touch()
                time.sleep(100)
            return x[0]
        """,
    )
    process = project.start(
        "solve p.py:slow", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    wait_until((project / "ready").exists)
    process.send_signal(signal.SIGINT)
    stdout, _ = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "depth" in stdout and "19 evaluations (interrupted)" in stdout


@pytest.mark.parametrize(
    ("words", "f", "broken"),
    [
        ("g11 -0.5 0.25", 0.8125, []),
        ("g11 [-5e-1, -0.25]", 1.8125, ["h1"]),
        ("g11 -0.5 0.2 --tolerance 0.1", 0.89, []),
        ("g11 2 4", 13, ["x1", "x2"]),
        ("pressure-vessel 1.01 1 50 100", 8923.2831, ["shell_thickness"]),
    ],
)
def test_eval(project, words, f, broken):
    point = json.loads(project.coea(f"eval {words} --format json").stdout)
    assert point["feasible"] == (not broken)
    assert point["f"] == pytest.approx(f)
    assert point["broken"] == broken


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("eval g06 1", "has 2 variables"),
        ("eval g06 1,5 2", "not a number"),
        ("show aatn", "Did you mean 'aatm'"),
        ("run", "--problem g10 --algorithm aatm"),
        ("run --problem g06", "--algorithm aatm"),
        ("run --problem g06 --algorithm de --runs 0", "at least 1"),
        ("solve classic", "one problem"),
        ("reproduce atm:9", "1 to 8"),
        ("plot box --output a.gif", ".png, .svg or .pdf"),
    ],
)
def test_mistakes(project, command, message):
    assert message in project.coea(command, status=2).stderr


def test_list_show_init_version_and_completion(project):
    assert all(name in project.coea("list").stdout for name in ("g24", "himmelblau", "de-sqp"))
    assert "spx_expansion: 10" in project.coea("show HEA_ACT").stdout
    assert "Ray and Liew" in project.coea("show spring").stdout
    assert project.coea("--version").stdout == f"coea {__version__}\n"
    mine = project.write("here/configs/sweep.yaml", "mine")
    project.coea("init here")
    assert mine.read_text() == "mine"
    assert (project / "here/examples/beam.py").exists()
    project.environment |= {
        "_COEA_COMPLETE": "complete_bash",
        "COMP_WORDS": "coea solve pre",
        "COMP_CWORD": "2",
    }
    assert project.process("").stdout.split() == ["pressure-vessel", "pressure-vessel-continuous"]


@pytest.mark.parametrize("command", ["", "run", "table", "check", "eval", "list"])
def test_help_shows_flags_without_a_value(project, command):
    text = project.coea(f"{command} --help").stdout
    assert "--help" in text
    assert "bool" not in text.lower()
    assert "[[" not in text


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "coea_cli", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip().partition(".")[0] for line in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "pandas", "scipy", "matplotlib"}
