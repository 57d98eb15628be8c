"""The commands that take results from elsewhere."""

import typer

commands = typer.Typer()
