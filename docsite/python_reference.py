"""The reference of the Python interface: signatures and docstrings, which are Markdown."""

import ast
import inspect
import textwrap
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import coea_cli
from coea_cli import variation
from coea_cli.api.solve_session import Progress
from coea_cli.handlers.handler import BaseHandler
from coea_cli.tables.table_set import TableSet
from docsite.markdown import code, table

FUNCTIONS = {
    "One problem": ["solve", "minimize", "scipy_method"],
    "Experiments": ["run", "table", "plot", "load_runs"],
    "Decorators": ["problem", "algorithm"],
}
# By heading, a class and its public methods and properties. Its other members may change.
CLASSES: dict[str, tuple[type, str]] = {
    "A run": (coea_cli.Run, "bounds budget remaining best random_points evaluate handler report"),
    "A population": (
        coea_cli.Population,
        "x f g h violation feasible violation_at beats best take join put",
    ),
    "A table": (TableSet, "to_frame to_text save"),
    "The progress of a solve": (Progress, ""),
    "InputError": (coea_cli.InputError, ""),
}
HANDLER_METHODS = "select survivors beats replace_losers rank"
LINE_LENGTH = 80


def python_page() -> Iterator[str]:
    yield "# The Python interface"
    yield (
        "These names are in the package `coea_cli`. [Python and notebooks](../python.md) shows "
        "them in use. `solve` and `minimize` return [a record](files.md#record-fields)."
    )
    for heading, names in FUNCTIONS.items():
        yield f"## {heading}"
        for name in names:
            function = getattr(coea_cli, name)
            yield f"### {name}"
            yield f"```python\n{_wrapped(_signature(function))}\n```"
            yield _docstring(function)
    yield "## Classes"
    yield "Members that are not listed here serve coea itself, and may change."
    for heading, (kind, members) in CLASSES.items():
        yield f"### {heading}"
        yield _docstring(kind)
        attributes = [(code(name), text) for name, text in attribute_docstrings(kind).items()]
        if rows := attributes + _rows(kind, members.split()):
            yield table(["Member", "Meaning"], rows)
    yield "### A handler"
    yield "What `run.handler` returns."
    yield table(["Method", "Meaning"], _rows(BaseHandler, HANDLER_METHODS.split()))
    yield "## variation"
    yield _docstring(variation)
    yield table(["Function", "Meaning"], _rows(variation, variation.__all__))


def attribute_docstrings(kind: type) -> dict[str, str]:
    """By attribute, the string that follows its assignment. Python itself drops those."""
    found = {}
    for node in ast.walk(ast.parse(inspect.getsource(kind))):
        statements = node.body if isinstance(node, ast.ClassDef | ast.FunctionDef) else []
        for pair in pairwise(statements):
            match pair:
                case (
                    ast.AnnAssign(target=target) | ast.Assign(targets=[target]),
                    ast.Expr(ast.Constant(str(text))),
                ):
                    found[ast.unparse(target).removeprefix("self.")] = text
    return found


def _rows(owner: object, names: list[str]) -> list[tuple[str, str]]:
    members = {name: getattr(owner, name) for name in names}
    return [
        (code(_signature(member) if callable(member) else name), _docstring(member))
        for name, member in members.items()
    ]


def _docstring(definition: object) -> str:
    if not definition.__doc__:
        raise ValueError(f"{definition} is public, and needs a docstring.")
    return inspect.cleandoc(definition.__doc__)


def _signature(function: Callable[..., Any]) -> str:
    """As a caller writes it: without `self`, the types, and keywords that are only refused."""
    parameters = [
        each.replace(
            annotation=each.empty, default=... if inspect.isfunction(each.default) else each.default
        )
        for each in inspect.signature(function).parameters.values()
        if each.name not in ("self", "unknown")
    ]
    return function.__name__ + str(inspect.Signature(parameters)).replace("=Ellipsis", "=...")


def _wrapped(signature: str) -> str:
    indent = " " * (signature.index("(") + 1)
    return textwrap.fill(signature, LINE_LENGTH, subsequent_indent=indent, break_on_hyphens=False)
