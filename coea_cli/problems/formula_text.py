"""A formula's text for a reader, with the helpers and constants that hold the rest of it."""

import ast
import inspect
import textwrap
from collections.abc import Iterator
from pathlib import Path
from types import FunctionType
from typing import Any

from coea_cli.problems.problem import Problem

_BUILT_IN = "coea_cli.problems.suites."


def formula_text(problem: Problem) -> str:
    """Empty if there is no source. Only a built-in problem is followed into other files."""
    formula = inspect.unwrap(problem.formula)
    try:
        source = textwrap.dedent(inspect.getsource(formula))
        definition = ast.parse(source).body[0]
        if not isinstance(definition, ast.FunctionDef):
            return source
        texts = [_text(source, definition)]
        texts += _needed_by(definition, formula.__globals__, set())
    except (OSError, TypeError, SyntaxError, AttributeError, KeyError):
        return ""
    return "\n".join(dict.fromkeys(texts))


def _needed_by(node: ast.stmt, scope: dict[str, Any], seen: set[tuple[str, str]]) -> Iterator[str]:
    for name in _names_in(node):
        value = scope.get(name)
        is_shared = isinstance(value, FunctionType) and value.__module__.startswith(_BUILT_IN)
        home = value.__globals__ if is_shared and value else scope
        if name not in scope or (home["__file__"], name) in seen:
            continue
        seen.add((home["__file__"], name))
        source = Path(home["__file__"]).read_text(encoding="utf-8")
        for statement in ast.parse(source).body:
            if name in _defined_by(statement):
                yield _text(source, statement)
                yield from _needed_by(statement, home, seen)


def _names_in(node: ast.stmt) -> list[str]:
    parts = node.body if isinstance(node, ast.FunctionDef) else [node]
    names = [n for part in parts for n in ast.walk(part) if isinstance(n, ast.Name)]
    return [name.id for name in sorted(names, key=lambda name: (name.lineno, name.col_offset))]


def _defined_by(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef):
        return [statement.name]
    targets = statement.targets if isinstance(statement, ast.Assign) else []
    return [
        node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)
    ]


def _text(source: str, statement: ast.stmt) -> str:
    """Whole lines, and no decorator."""
    lines = source.splitlines()[statement.lineno - 1 : statement.end_lineno]
    return "".join(f"{line.removesuffix('  # fmt: skip')}\n" for line in lines)
