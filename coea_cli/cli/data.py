"""`coea data`: installing a suite's data."""

import typer

commands = typer.Typer()
