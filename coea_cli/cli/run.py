"""`coea run`: the runs of an experiment."""

from pathlib import Path
from typing import Annotated

import typer

from coea_cli.cli import options
from coea_cli.cli.output_formats import Format, write_table_set
from coea_cli.errors import InputError

commands = typer.Typer()


@commands.command(cls=options.SpacedLists)
def run(
    configs: Annotated[
        list[Path] | None, typer.Argument(metavar="CONFIG", help="Configs in YAML or JSON.")
    ] = None,
    problems: options.Problems = None,
    algorithms: Annotated[
        list[str] | None,
        typer.Option(
            "--algorithm",
            metavar="NAME...",
            help="The algorithms: names, or file.py:function.",
            autocompletion=options.algorithm_names,
        ),
    ] = None,
    runs: Annotated[
        str | None, typer.Option(metavar="N", help="The number of runs per setting.")
    ] = None,
    seed: Annotated[
        str | None, typer.Option(metavar="N", help="The seed of the first run.")
    ] = None,
    evaluations: options.Evaluations = None,
    settings: options.Assignments = None,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
    force: Annotated[
        bool, typer.Option("--force", help="Make runs again even if they are stored.")
    ] = False,
    dry_run: options.DryRun = False,
    results: options.Results = Path("results"),
) -> None:
    """Make the runs that are not yet stored, store each as JSON, and print their table."""
    for word in configs or []:
        if "=" in word.name and not word.exists():
            raise InputError(f"{word}: is no config. Give each value its own flag: --set {word}")
    from coea_cli.api import experiment
    from coea_cli.config.yaml_reader import read_value

    status = 0
    try:
        tables = experiment.run(
            *configs or [],
            problem=problems,
            algorithm=algorithms,
            runs=runs,
            seed=seed,
            evaluations=None if evaluations is None else read_value(evaluations, "--evaluations"),
            set=settings,
            jobs=jobs,
            cluster=cluster,
            force=force,
            dry_run=dry_run,
            results=results,
        )
    except experiment.FailedRuns as failure:
        tables, status = failure.table, failure.status
    except KeyboardInterrupt:
        raise typer.Exit(130) from None
    print(end="\n" if tables.tables and not dry_run else "")
    write_table_set(tables, Format.TEXT, None)
    raise typer.Exit(status)
