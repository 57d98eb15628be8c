"""What a problem is, how it is evaluated, and the built-in ones."""

from types import ModuleType

from coea_cli.problems.problem import Problem
from coea_cli.problems.suites import design
from coea_cli.problems.suites.cec2006 import g01_g13, g14_g19, g20_g24


def _defined_in(*modules: ModuleType) -> dict[str, Problem]:
    found = (value for module in modules for value in vars(module).values())
    return {value.name: value for value in found if isinstance(value, Problem)}


SUITES = {
    "cec2006": _defined_in(g01_g13, g14_g19, g20_g24),
    "classic": _defined_in(g01_g13),
    "design": _defined_in(design),
}
PROBLEMS = SUITES["cec2006"] | SUITES["design"]

# Raise when a built-in problem's values change, so that its stored runs are not reused.
REVISION = 1
