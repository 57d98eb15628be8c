"""Options that several commands share."""

import math
import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from coea_cli._helpers.names_as_typed import literal
from coea_cli.errors import InputError

CONFIG_ENDINGS = (".yaml", ".yml", ".json")
_SPACED = ("--compare", "--problem", "--algorithm", "--statistics")


class PlainFlags(TyperGroup):
    """Keeps typer 0.29 from printing `<bool>` after each flag, as if it took a value."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _with_plain_flags(super().get_params(ctx))

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if command := super().get_command(ctx, cmd_name):
            _with_plain_flags(command.get_params(ctx))
        return command


def _with_plain_flags(parameters: list[Any]) -> list[Any]:
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class SpacedLists(TyperCommand):
    """Reads `--compare a b` as `--compare a --compare b`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spread: list[str] = []
        repeatable = (name for each in self.params if each.multiple for name in each.opts)
        option = None
        lists = set(repeatable) & set(_SPACED)
        for word in args:
            is_option = re.match(r"-(?![\d.])", word)
            if is_option or word.lower().endswith(CONFIG_ENDINGS):
                option = name if (name := word.partition("=")[0]) in lists else None
            elif option and spread[-1] != option:
                spread.append(option)
            spread.append(word)
        return super().parse_args(ctx, spread)


def problem_names(incomplete: str) -> list[str]:
    from coea_cli.problems import PROBLEMS, SUITES

    return [name for name in (*PROBLEMS, *SUITES) if name.startswith(incomplete)]


def algorithm_names(incomplete: str) -> list[str]:
    from coea_cli.algorithms import ALGORITHMS

    return [name for name in ALGORITHMS if name.startswith(incomplete)]


Results = Annotated[Path, typer.Option(metavar="DIR", help="The folder that holds the runs.")]
Problems = Annotated[
    list[str] | None,
    typer.Option(
        "--problem",
        metavar="NAME...",
        help="The problems: names, suites, or file.py:function.",
        autocompletion=problem_names,
    ),
]
OneProblem = Annotated[
    str,
    typer.Argument(
        metavar="PROBLEM",
        help="The problem's name, or file.py:function.",
        autocompletion=problem_names,
    ),
]
Assignments = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Set a config key or a parameter. ALGORITHM:KEY=VALUE sets it for one "
        "algorithm. This option can be repeated.",
    ),
]
Evaluations = Annotated[
    str | None,
    typer.Option(metavar="N", help="The budget: the most evaluations that a run may use."),
]
Jobs = Annotated[
    int | None,
    typer.Option(
        min=1,
        metavar="N",
        help="The number of worker processes. The default is one per core, within any CPU quota.",
    ),
]
Cluster = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        help="Make the runs on the Dask cluster whose scheduler has this address.",
    ),
]
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="List the runs that would be made, and make none.")
]


def assignments_of(settings: list[str] | None, **flags: object) -> list[tuple[str, str]]:
    """Flags and `--set`, as (KEY=VALUE, origin) pairs."""
    pairs = [(f"{key}={value}", f"--{key}") for key, value in flags.items() if value is not None]
    return pairs + [(text, f"--set {text}") for text in settings or []]


class PointFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


WhichPointFormat = Annotated[
    PointFormat, typer.Option("--format", case_sensitive=False, help="Print a table, or JSON.")
]


def check_tolerance(tolerance: float) -> None:
    if not math.isfinite(tolerance):
        raise InputError(f"--tolerance: {tolerance} is not finite. Write one such as 1e-4.")


def count_of_evaluations(text: str) -> int:
    count = literal(text)
    if type(count) is not int or not 0 < count < 2**53:
        raise InputError(f"--evaluations: '{text}' is no count. Write one such as 240000.")
    return count


def pasted_numbers(words: list[str], count: int) -> list[str]:
    """Takes a list pasted from elsewhere too, such as `[1.5, -2]`. The digits are kept."""
    words = [part.strip("[](),;") for word in words for part in word.split()]
    if len(words) == 1 and count > 1:
        words = words[0].split(",")
    for word in filter(None, words):
        if isinstance(number := literal(word), bool | str) or not math.isfinite(number):
            raise InputError(f"'{word}' is not a number. Write numbers such as -1.5 or 2e-3.")
    return [word.replace("−", "-").replace("_", "") for word in words if word]
