"""`coea reproduce`: the four papers' tables."""

from pathlib import Path
from typing import Annotated

import typer

from coea_cli.cli import options
from coea_cli.cli.console import print_table, tell
from coea_cli.cli.progress import print_missing_runs, run_with_progress

commands = typer.Typer()


@commands.command()
def reproduce(
    papers: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PAPER[:TABLE]",
            help="atm, aatm, hea-act or ade, or one table such as aatm:3. Default: all.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The first seed.")] = 0,
    runs: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=100_000,
            metavar="N",
            help="Runs for each verdict, and no fewer than its table shows. Default: 300 for a "
            "whole paper's default settings and for doubtful results, else the paper's number. The "
            "papers' rivals get 10 or 30.",
        ),
    ] = None,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
    dry_run: options.DryRun = False,
    results: options.Results = Path("results"),
) -> None:
    """Run what the papers' tables need, write them, and judge them against the printed values."""
    from coea_cli.papers.reproduce import Reproduction
    from coea_cli.papers.verdict_tables import rivals_score_table, score_table, split_rivals
    from coea_cli.records.store import Store
    from coea_cli.workers.missing_runs import missing_runs_of

    store = Store(results)
    reproduction = Reproduction(papers or [], seed, store, runs)
    missing = missing_runs_of(reproduction.jobs, store)
    if dry_run:
        print_missing_runs(missing)
        return
    if status := run_with_progress(missing, store, jobs, cluster):
        raise typer.Exit(status)
    if doubtful := reproduction.extend_doubtful():
        tell(f"{len(doubtful)} result(s) are in doubt, and get more runs.")
        if status := run_with_progress(missing_runs_of(doubtful, store), store, jobs, cluster):
            raise typer.Exit(status)
    tables = list(reproduction.write_tables())
    reproduction.write_figures()
    verdicts, on_rivals = split_rivals(reproduction.write_score())
    if not papers:
        reproduction.write_audit()
    for table in [] if reproduction.figures else tables:  # a whole paper is too long to print
        print_table(table)
        print()
    if verdicts:
        print_table(score_table(verdicts))
    if on_rivals:
        print()
        print_table(rivals_score_table(on_rivals))
    tell(f"Wrote {len(tables)} table(s) and {len(reproduction.figures)} figure(s) to {results}.")
