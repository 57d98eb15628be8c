"""The `coea` command: arguments in, one call, output out.

Commands import what they need when they run, so that `coea --help` is quick.
"""

import gc
import os
import sys
from typing import Annotated

import typer

from coea_cli import __version__
from coea_cli.cli import (
    analyse,
    check,
    data,
    evaluate,
    import_runs,
    list_and_show,
    reproduce,
    run,
    runs,
    solve,
)
from coea_cli.cli.console import show_notices, tell
from coea_cli.cli.options import PlainFlags
from coea_cli.cli.process_exit import prepare_exit
from coea_cli.errors import InputError, WorkError

app = typer.Typer(
    cls=PlainFlags,
    help="Fast, repeatable experiments in constrained evolutionary optimisation.",
    epilog="To begin, run: coea init && coea run configs/aatm_g10.yaml",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (
    run,
    analyse,
    runs,
    reproduce,
    import_runs,
    check,
    solve,
    evaluate,
    list_and_show,
    data,
):
    app.add_typer(module.commands)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"coea {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    show_notices()


def main() -> None:
    # Importing and compiling make millions of objects, and hardly any garbage.
    gc.set_threshold(100_000)
    try:
        call(sys.argv[1:])
    except SystemExit as ending:
        prepare_exit(ending.code if isinstance(ending.code, int) else 0)
        raise


def call(arguments: list[str]) -> None:
    """Run one command. It ends by raising SystemExit."""
    # Runs are spread over processes, so threads inside the linear algebra would only contend.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        app(arguments, prog_name="coea")
    except (InputError, WorkError) as error:
        tell(f"error: {error}", "red")
        sys.exit(2 if isinstance(error, InputError) else 1)
    except OSError as error:
        tell(f"error: {error.filename or 'output'}: {error.strerror or error}.", "red")
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
