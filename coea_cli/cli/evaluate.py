"""`coea eval`: the values of one given point."""

import contextlib
import math
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from coea_cli.cli import options
from coea_cli.cli.console import print_table, tell
from coea_cli.errors import InputError
from coea_cli.protocol import TOLERANCE
from coea_cli.spelling import literal
from coea_cli.tables.point import point_table

if TYPE_CHECKING:
    from coea_cli.problems.problem import Problem


commands = typer.Typer()


@commands.command("eval", context_settings={"ignore_unknown_options": True})
def evaluate(
    problem: options.OneProblem,
    values: Annotated[list[str], typer.Argument(metavar="X...", help="A value per variable.")],
    tolerance: Annotated[
        float, typer.Option(min=0, metavar="T", help="|h| up to this is feasible.")
    ] = TOLERANCE,
    form: options.WhichPointFormat = options.PointFormat.TEXT,
) -> None:
    """Print f, g, h and the feasibility of a point, such as a design claimed in a paper."""
    from coea_cli.config.catalog import find_problem
    from coea_cli.config.userfiles import users_traceback
    from coea_cli.running.points import point_as_given

    found = find_problem(problem)[0]
    x = _numbers(values, found)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            point = point_as_given(found, x, tolerance)
    except InputError:
        raise
    except Exception as error:
        tell(f"error: {found.name} failed:\n{users_traceback(error)}", "red")
        raise typer.Exit(1) from None
    if form is options.PointFormat.JSON:
        print(point.model_dump_json())
    else:
        print_table(point_table(found, point, active=set()))


def _numbers(words: list[str], problem: "Problem") -> list[float]:
    """Takes a list pasted from elsewhere too, such as `[1.5, -2]`."""
    words = [part.strip("[](),;") for word in words for part in word.split()]
    if len(words) == 1 and problem.dimension > 1:
        words = words[0].split(",")
    numbers = []
    for word in filter(None, words):
        if isinstance(number := literal(word), bool | str) or not math.isfinite(number):
            raise InputError(f"'{word}' is not a number. Write numbers such as -1.5 or 2e-3.")
        numbers.append(float(number))
    if len(numbers) != problem.dimension:
        raise InputError(
            f"{problem.name} has {problem.dimension} variables, and {len(numbers)} values were "
            f"given. Give one for each of: {', '.join(problem.names)}."
        )
    return numbers
