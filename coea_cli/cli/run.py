"""The commands that make runs."""

from pathlib import Path
from typing import Annotated

import typer

from coea_cli.cli import options
from coea_cli.cli.console import print_table, tell
from coea_cli.cli.running import print_needs, run_with_progress
from coea_cli.errors import InputError


def run(
    configs: Annotated[
        list[Path] | None, typer.Argument(metavar="[CONFIG]...", help="YAML or JSON files.")
    ] = None,
    problems: options.Problems = None,
    algorithms: Annotated[
        list[str] | None,
        typer.Option(
            "--algorithm",
            metavar="NAME...",
            help="Algorithms, or file.py:function.",
            autocompletion=options.algorithm_names,
        ),
    ] = None,
    runs: Annotated[str | None, typer.Option(metavar="N", help="Runs per setting.")] = None,
    seed: Annotated[str | None, typer.Option(metavar="N", help="The first seed.")] = None,
    settings: options.Assignments = None,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
    force: Annotated[bool, typer.Option("--force", help="Run stored runs again.")] = False,
    dry_run: options.DryRun = False,
    results: options.Results = Path("results"),
) -> None:
    """Run the missing seeded runs, store a JSON for each, and print their table."""
    if not (configs or problems or algorithms or settings):
        raise InputError("nothing to run. Give a config, or --problem g10 --algorithm aatm.")
    for word in configs or []:
        if "=" in word.name and not word.exists():
            raise InputError(f"{word}: is no config. Give each value its own flag: --set {word}")
    from coea_cli.analysis.choices import Result
    from coea_cli.analysis.comparison import arranged
    from coea_cli.analysis.sample import Sample
    from coea_cli.analysis.summary import Summary
    from coea_cli.experiments.config import read_config
    from coea_cli.experiments.plan import plan
    from coea_cli.experiments.runner import needs_of
    from coea_cli.experiments.store import Store

    store, plans = Store(results), []
    paths: list[Path | None] = [*configs] if configs else [None]
    for path in paths:
        draft = read_config(path, options.assignments_of(settings, runs=runs, seed=seed))
        draft.name_all("problem", problems)
        draft.name_all("algorithm", algorithms)
        plans.append(plan(draft))
    needs = needs_of([job for planned in plans for job in planned], store, force)
    if dry_run:
        print_needs(needs)
        return
    status = run_with_progress(needs, store, jobs, cluster)
    for planned in plans:
        samples = [Sample.read(store.shelf(j.setting, j.seeds), Result.BEST) for j in planned]
        if (comparison := arranged(samples, Result.BEST)).rows:
            print()
            print_table(Summary(comparison).table())
    raise typer.Exit(status)


def reproduce(
    papers: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PAPER[:TABLE]]...",
            help="atm, aatm, hea-act or ade, or one table such as aatm:3. Default: all.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The first seed.")] = 0,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
    dry_run: options.DryRun = False,
    results: options.Results = Path("results"),
) -> None:
    """Run what the papers' tables need, write them, and judge them against the printed values."""
    from coea_cli.experiments.runner import needs_of
    from coea_cli.experiments.store import Store
    from coea_cli.papers.reproduce import Reproduction
    from coea_cli.papers.score import score_table

    store = Store(results)
    reproduction = Reproduction(papers or [], seed, store)
    needs = needs_of(reproduction.jobs, store)
    if dry_run:
        print_needs(needs)
        return
    if status := run_with_progress(needs, store, jobs, cluster):
        raise typer.Exit(status)
    tables = list(reproduction.write_tables())
    reproduction.write_figures()
    verdicts = reproduction.write_score()
    for table in [] if reproduction.figures else tables:  # a whole paper is too long to print
        print_table(table)
        print()
    if verdicts:
        print_table(score_table(verdicts))
    tell(f"Wrote {len(tables)} table(s) and {len(reproduction.figures)} figure(s) to {results}.")
