"""The commands that tell what exists."""

import inspect
import json
import shutil
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from coea_cli._helpers.atomic_write import write_whole
from coea_cli._helpers.bundled_files import BUNDLE, BUNDLED_FOLDERS
from coea_cli._helpers.names_as_typed import assignments, name_of, spelled
from coea_cli.cli import options
from coea_cli.cli.console import print_table, tell
from coea_cli.errors import InputError, guess

if TYPE_CHECKING:
    from pydantic import BaseModel

    from coea_cli.algorithms.algorithm import Algorithm
    from coea_cli.problems.problem import Problem


commands = typer.Typer()


@commands.command("list")
def list_all() -> None:
    """List the built-in problems, algorithms, constraint handlers and papers."""
    from coea_cli.algorithms import ALGORITHMS
    from coea_cli.algorithms.libraries import LIBRARIES
    from coea_cli.handlers import HANDLERS
    from coea_cli.papers.table_index import contents
    from coea_cli.tables.problem_facts import suite_tables

    for table in suite_tables(shutil.get_terminal_size().columns):
        print_table(table)
        print()
    print("g and h count the inequalities and equalities. `coea show NAME` prints a formula.")
    print("\nAlgorithms")
    for name, algorithm in ALGORITHMS.items():
        print(f"  {name:20}{algorithm.description.splitlines()[0]}")
    engines = [name for name, algorithm in ALGORITHMS.items() if algorithm.takes_handler]
    print(f"\nConstraint handlers, for the parameter `handler` of {', '.join(engines)}")
    for name, handler in HANDLERS.items():
        print(f"  {name:20}{inspect.getdoc(handler)}")
    print("\nOther libraries' optimisers. `coea show LIBRARY` lists them")
    for name, library in LIBRARIES.items():
        print(f"  {name:20}such as {name}.{library.example}")
    print("\nPapers, for `coea reproduce`")
    for name, paper in contents().papers.items():
        print(f"  {name:20}{paper.authors}, {len(paper.tables)} tables")


def _any_name(incomplete: str) -> list[str]:
    return options.problem_names(incomplete) + options.algorithm_names(incomplete)


@commands.command()
def show(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help="A problem, a suite, an algorithm, a handler, a library or file.py:name.",
            autocompletion=_any_name,
        ),
    ],
) -> None:
    """Describe a problem, algorithm or handler, with its formula or parameters."""
    from coea_cli.algorithms import ALGORITHMS, LEFT_OUT
    from coea_cli.algorithms.libraries import library_of, optimiser_names
    from coea_cli.config.name_lookup import (
        find_algorithm,
        find_problem,
        is_algorithm,
        names_a_file,
    )
    from coea_cli.handlers import HANDLERS
    from coea_cli.problems import PROBLEMS, SUITES

    if name_of(name) in SUITES:
        print("\n".join(SUITES[name_of(name)]))
        return
    if not names_a_file(name) and (library := library_of(name)):
        if "." in name:
            _show_algorithm(find_algorithm(name)[0])
        else:
            print("\n".join(optimiser_names(library)))
        return
    known = [*PROBLEMS, *ALGORITHMS, *HANDLERS]
    if not names_a_file(name) and name_of(name) not in known:
        advice = guess(name_of(name), [*known, *SUITES]) or "`coea list` shows them all."
        raise InputError(f"unknown name '{name}'. {LEFT_OUT.get(name_of(name), advice)}")
    if is_algorithm(name):
        _show_algorithm(find_algorithm(name)[0])
    elif name_of(name) not in HANDLERS:
        _show_problem(find_problem(name)[0])
    if name_of(name) in HANDLERS:  # atm is an algorithm too
        print(end="\n" * (name_of(name) in ALGORITHMS))
        _show_handler(name_of(name))


def _show_problem(problem: "Problem") -> None:
    from coea_cli.problems.formula_display import formula_text
    from coea_cli.tables.problem_facts import problem_table

    print_table(problem_table(problem))
    if text := formula_text(problem):
        print(f"\n{text}", end="")


def _show_algorithm(algorithm: "Algorithm") -> None:
    from coea_cli.algorithms import LISTINGS

    print(f"{algorithm.name}: {algorithm.description}\n")
    _print_parameters(algorithm.parameters)
    budgets = f"{algorithm.budget(10):,} evaluations"
    print(f"\nDefault budget: {budgets}{' at 10 variables' * callable(algorithm.evaluations)}")
    if algorithm.is_built_in and algorithm.name in LISTINGS:
        for suite, defaults in LISTINGS[algorithm.name].suite_defaults.items():
            print(f"Defaults on {suite}, as in its paper: {assignments(defaults)}")
    _print_source(algorithm.search)


def _show_handler(name: str) -> None:
    from coea_cli.config.handler_lookup import parameters_of
    from coea_cli.handlers import HANDLERS

    handler = HANDLERS[name]
    print(f"The handler {name}: {inspect.getdoc(handler)}\n")
    _print_parameters(parameters_of(handler))
    if schedule := handler.published_epsilon:
        print(f"\nThe equalities' tolerance is {spelled(schedule.model_dump())}, or `epsilon`.")
    _print_source(handler)


def _print_parameters(model: "type[BaseModel]") -> None:
    from coea_cli.config.typed_values import allowed, fields_of

    defaults = model.model_construct().model_dump(mode="json", by_alias=True, warnings=False)
    for key, field in fields_of(model).items():
        print(f"{key}: {spelled(defaults[key]) if key in defaults else '(required)'}")
        for line in filter(None, [field.description, allowed(model, key)]):
            print(f"    {line}")


def _print_source(code: object) -> None:
    """The citation, with which its module begins."""
    if source := inspect.getdoc(inspect.getmodule(code)):
        print("Source: " + source.partition("\n\n")[0])


@commands.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write.")] = Path(),
) -> None:
    """Copy out the bundled configs and examples. No file is overwritten."""
    sources = [
        path
        for name in BUNDLED_FOLDERS
        for path in sorted((BUNDLE / name).rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    ]
    new = [path for path in sources if not (folder / path.relative_to(BUNDLE)).exists()]
    for path in new:
        write_whole(folder / path.relative_to(BUNDLE), path.read_bytes())
    kept = f", and kept {len(sources) - len(new)} that were there" * (len(new) < len(sources))
    tell(f"Wrote {len(new)} files to {folder / 'configs'} and {folder / 'examples'}{kept}.")
    tell(f"Next: coea run {folder / 'configs' / 'aatm_g10.yaml'}")


@commands.command()
def schema() -> None:
    """Print the JSON Schema of a config, for editors."""
    from coea_cli.config.json_schema import config_schema

    print(json.dumps(config_schema(), indent=2))
