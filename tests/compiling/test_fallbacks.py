"""coea with numba switched off, and with a numba that lacks the internals which it uses."""

import subprocess
import sys

import pytest
from conftest import ROOT

from coea_cli import minimize

# While each optional module is imported, numba lacks one name that it needs.
WITHOUT_INTERNALS = """
from importlib import import_module
from coea_cli.compiling.optional_internals import optional_module

for ours, theirs, name in [
    ("numba_speed_ups", "numba.core.codegen", "JITCodeLibrary"),
    ("llvm_intrinsics", "numba.core.cgutils", "alloca_once"),
    ("python_semantics_guards", "numba.core.untyped_passes", "IRProcessing"),
    ("vector_math", "numba.core.imputils", "lower_constant"),
]:
    names = vars(import_module(theirs))
    removed = names.pop(name)
    optional_module(ours)
    names[name] = removed

import numpy as np
from coea_cli import problem
from coea_cli.problems.compiled_evaluation import batch_of
from coea_cli.problems.suites.competition_problem import ArrayFormula
from coea_cli.operators.sorting import argsort

print(argsort(np.array([3.0, 1.0, 2.0])), bool(argsort.signatures))
print(type(batch_of(problem([(0, 1)])(lambda x: x[0]))).__name__)
formula = ArrayFormula(lambda x, shift: np.sum(x - shift), 2, parse=lambda: (np.ones(2),))
print(formula.py_func(np.array([3.0, 4.0])))
"""


def test_the_commands_work_with_numba_switched_off(project):
    project.environment["NUMBA_DISABLE_JIT"] = "1"
    project.process(
        "run --problem g06 --algorithm aatm de hea-act --runs 2 --evaluations 1000 --jobs 2"
    )
    assert "aatm" in project.process("table").stdout
    solved = project.process("solve", f"{ROOT / 'examples/beam.py'}:cost", "--evaluations", 300)
    assert "plain Python" not in solved.stderr
    records = project.records()
    assert len(records) == 6
    for record in records.values():
        name, seed = record["algorithm"], record["seed"]
        compiled = minimize("g06", name, evaluations=1000, seed=seed)
        assert record["best"]["x"] == pytest.approx(compiled.best.x, rel=1e-5)


def test_speed_ups_fall_back_to_plain_numba_and_guards_to_plain_python():
    done = subprocess.run([sys.executable, "-c", WITHOUT_INTERNALS], capture_output=True, text=True)
    assert done.stdout.splitlines() == ["[1 2 0] True", "PlainBatch", "5.0"], done.stderr
    for module in ("numba_speed_ups", "llvm_intrinsics", "python_semantics_guards", "vector_math"):
        assert f"lacks something that {module} uses" in done.stderr
