"""The reference, from the commands' help, the docstrings and the parameters' models.

The pages are committed, so that they can be read in the repository. A test keeps them current.
"""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer.main
from pydantic import BaseModel

from coea_cli._helpers.names_as_typed import assignments, spelled
from coea_cli.algorithms import ALGORITHMS, LISTINGS
from coea_cli.cli import app
from coea_cli.config.handler_lookup import parameters_of
from coea_cli.config.keys import Config
from coea_cli.config.typed_values import allowed, fields_of
from coea_cli.handlers import HANDLERS
from coea_cli.problems import DECLARED_SUITES, PROBLEMS
from coea_cli.problems.suites.design import VERSIONS
from coea_cli.records.record import Point, Record, Setting
from coea_cli.tables.formats import as_markdown
from coea_cli.tables.problem_facts import suite_tables
from docsite.markdown import code, sentence, table, with_code_marked
from docsite.python_reference import attribute_docstrings, python_page

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "docs" / "reference"
NOTICE = "<!-- `make reference` writes this page from the code. -->"
UNLIMITED_WIDTH = 1000  # so that no description of a problem is cut short


def pages() -> dict[str, str]:
    """The text of each page, by its file's name."""
    blocks = {
        "commands.md": commands_page(),
        "python.md": python_page(),
        "algorithms.md": algorithms_page(),
        "handlers.md": handlers_page(),
        "problems.md": problems_page(),
        "files.md": files_page(),
    }
    return {name: "\n\n".join([NOTICE, *each]) + "\n" for name, each in blocks.items()}


def commands_page() -> Iterator[str]:
    yield "# Commands"
    yield (
        "Data goes to stdout, while progress and warnings go to stderr. "
        "`coea --install-completion` sets up tab completion in your shell."
    )
    exit_codes = [
        (0, "The command succeeded. For `check`, that is whatever the verdicts are."),
        (1, "A run failed, a file could not be written, or `solve` found no feasible point."),
        (2, "There is a mistake in the input."),
        (130, "Ctrl-C interrupted the command, or SIGTERM a `solve`."),
    ]
    yield table(["Exit code", "Meaning"], exit_codes)
    group: Any = typer.main.get_command(app)
    for name, command in group.commands.items():
        yield f"## coea {name}"
        yield command.help
        if command.params:
            rows = [(_usage(each), _help(each)) for each in command.params]
            yield table(["Argument or option", "Meaning"], rows)


def _usage(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        name = (parameter.metavar or parameter.name.upper()) + "..." * (parameter.nargs != 1)
        return code(name if parameter.required else f"[{name}]")
    if parameter.is_flag:
        return ", ".join(map(code, [*parameter.opts, *parameter.secondary_opts]))
    return code(f"{parameter.opts[0]} {parameter.metavar or 'CHOICE'}")


def _help(parameter: Any) -> str:
    parts = [with_code_marked(parameter.help)]
    # Later versions of typer describe a parameter's type in their own way.
    kind = getattr(parameter, "type_descriptor", None) or parameter.type
    if choices := getattr(kind, "choices", None):
        parts.append(f"The choices are {', '.join(map(code, choices))}.")
    if parameter.default:
        parts.append(f"The default is {code(parameter.default)}.")
    return " ".join(parts)


def algorithms_page() -> Iterator[str]:
    yield "# Algorithms and their parameters"
    yield (
        "n is the number of variables. [Configs](../configs.md) says how to set a parameter, and "
        "explains [`epsilon`](../configs.md#epsilon). A problem of a competition since 2010 brings "
        "its own default budget."
    )
    for name, algorithm in ALGORITHMS.items():
        yield f"## {name}"
        yield algorithm.description
        if (ROOT / "docs" / "algorithms" / f"{name}.md").exists():
            yield f"[Its page](../algorithms/{name}.md) has the method, and what it rests on."
        yield _parameter_table(algorithm.parameters)
        budget = f"{algorithm.budget(10):,} evaluations"
        if callable(algorithm.evaluations):
            budget += f" for n = 10, and {algorithm.budget(30):,} for n = 30"
        yield f"The default budget is {budget}."
        for suite, defaults in LISTINGS[name].suite_defaults.items():
            yield f"On `{suite}` the defaults are its paper's: {code(assignments(defaults))}."
        yield _source(algorithm.search)


def handlers_page() -> Iterator[str]:
    yield "# Constraint handlers and their parameters"
    yield "[Engines and constraint handlers](../handlers.md) says how to use and choose them."
    for name, handler in HANDLERS.items():
        yield f"## {name}"
        yield inspect.getdoc(handler) or ""
        if fields_of(model := parameters_of(handler)):
            yield _parameter_table(model)
        if schedule := handler.published_epsilon:
            yield f"It brings its paper's `epsilon`, {code(spelled(schedule.model_dump()))}."
        yield _source(handler)


def _parameter_table(model: type[BaseModel]) -> str:
    defaults = model.model_construct().model_dump(mode="json", by_alias=True, warnings=False)
    rows = [
        (code(key), code(spelled(defaults[key])), f"{field.description} ({allowed(model, key)})")
        for key, field in fields_of(model).items()
    ]
    return table(["Parameter", "Default", "Meaning"], rows)


def _source(definition: Any) -> str:
    """The citation with which its module begins, and a link to that module."""
    citation = (inspect.getdoc(inspect.getmodule(definition)) or "").partition("\n\n")[0]
    path = definition.__module__.replace(".", "/") + ".py"
    return f"Source: {citation} The code is in [{path.partition('/')[2]}](../../{path})."


def problems_page() -> Iterator[str]:
    yield "# Problems"
    yield (
        "g and h count the inequalities and the equalities. `coea show NAME` prints a problem's "
        "formula, its best known point, and where its official code departs from its report."
    )
    for suite, listing in zip(DECLARED_SUITES, suite_tables(UNLIMITED_WIDTH), strict=True):
        yield f"## {suite.name}"
        yield listing.title
        if archive := suite.archive:
            yield (
                f"[Its data](../suites.md#the-data) is in {code(archive.name)}, at commit "
                f"{code(archive.commit[:8])} of {code(archive.repository)} on GitHub."
            )
        listing.title = ""
        yield as_markdown(listing).rstrip()
    yield "## Versions of one problem"
    yield "Papers call the problems of each line by one name. These are their best known values."
    yield "\n".join(
        "- " + ", ".join(f"{code(name)} {PROBLEMS[name].best_known:.7g}" for name in versions)
        for versions in VERSIONS
    )


def files_page() -> Iterator[str]:
    yield "# Config keys and record fields"
    yield "## Config keys"
    yield "[Configs](../configs.md) has an example."
    keys = [
        (
            code(key),
            "required" if field.is_required() else code(spelled(field.default)),
            sentence(field.description or ""),
        )
        for key, field in fields_of(Config).items()
    ]
    yield table(["Key", "Default", "Meaning"], keys)
    yield "## Record fields"
    yield inspect.getdoc(Record) or ""
    yield "A stored record leaves out an optional field that does not apply."
    meanings = attribute_docstrings(Setting) | attribute_docstrings(Record)
    fields = [
        (code(key) + " (optional)" * (not field.is_required() and not field.default), meanings[key])
        for key, field in Record.model_fields.items()
    ]
    yield table(["Field", "Meaning"], fields)
    yield "### A point"
    yield inspect.getdoc(Point) or ""
