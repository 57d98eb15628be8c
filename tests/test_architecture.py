import ast
import sys

import numba
from conftest import ROOT
from test_algorithms import VARIANTS

from coea_cli import minimize

SEARCHING = ["search", "operators", "algorithms"]
RUNNING = ["running", "workers", "outside"]
MAKING = ["problems", *SEARCHING, "records", "config", *RUNNING]
ANALYSING = ["statistics", "comparison", "tables", "figures"]
LAYERS = [*MAKING, *ANALYSING, "papers", "report", "cli"]


def imports_of(layer):
    for path in (ROOT / "coea_cli" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("coea_cli."):
                yield node.module.split(".")[1]


def test_imports_go_one_way():
    for place, layer in enumerate(LAYERS):
        assert not set(imports_of(layer)) & set(LAYERS[place + 1 :]), layer
    for layer in ("records", *ANALYSING):
        assert not set(imports_of(layer)) & {*SEARCHING, *RUNNING}, layer
    assert {path.parent.name for path in ROOT.glob("coea_cli/*/__init__.py")} == set(LAYERS)


def test_each_kernel_has_one_signature():
    """See `coea_cli.kernels.kernel` for why."""
    for name, parameters in VARIANTS:
        for problem in ("g11", "pressure-vessel"):
            minimize(problem, name, evaluations=3000, **parameters)
    kernels = {
        value
        for name, module in list(sys.modules.items())
        if name.startswith("coea_cli.")
        for value in vars(module).values()
        if numba.extending.is_jitted(value) and value.stats.cache_path
    }
    assert len(kernels) > 20
    assert not [kernel for kernel in kernels if len(kernel.signatures) > 1]
