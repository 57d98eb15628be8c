"""`coea eval`: the values of one given point."""

import json
from typing import Annotated

import typer

from coea_cli._helpers.cec2006_constants import TOLERANCE
from coea_cli.cli import options
from coea_cli.cli.console import print_table
from coea_cli.cli.design_arguments import typed_design
from coea_cli.tables.point import point_table

commands = typer.Typer()


@commands.command("eval", context_settings={"ignore_unknown_options": True})
def evaluate(
    problem: options.OneProblem,
    values: Annotated[list[str], typer.Argument(metavar="X", help="A value per variable.")],
    tolerance: Annotated[
        float, typer.Option(min=0, metavar="T", help="|h| up to this is feasible.")
    ] = TOLERANCE,
    form: options.WhichPointFormat = options.PointFormat.TEXT,
) -> None:
    """Print f, g, h and the feasibility of a point, such as a design claimed in a paper."""
    from coea_cli.api.given_point import findings_at
    from coea_cli.checking.printed_designs import fitting_versions
    from coea_cli.config.name_lookup import find_problem

    options.check_tolerance(tolerance)
    found = find_problem(problem)[0]
    x = typed_design(values, found)
    point, is_quick, nearby = findings_at(problem, found, x, tolerance)
    versions = {} if point.feasible or nearby else fitting_versions(found, x, tolerance)
    if form is options.PointFormat.JSON:
        findings = {"within_rounding": nearby and nearby.model_dump(), "fits": list(versions)}
        design = {"design": found.design(point.x)} if found.variables else {}
        print(json.dumps(point.model_dump() | design | findings, separators=(",", ":")))
        return
    table = point_table(found, point, active=set())
    if nearby:
        table.notes.append(
            f"A feasible point lies within the rounding of these digits. It has f = "
            f"{nearby.f:.12g}, at x = {' '.join(map(str, found.shown(nearby.x)))}"
        )
    elif not (point.feasible or is_quick):
        table.notes.append("The problem is slow, so no points within the rounding were tried.")
    table.notes += [
        f"The design fits {name}, another version of this problem, with f = {there.f:.7g}."
        for name, there in versions.items()
    ]
    print_table(table)
