"""`coea runs`: what a results folder holds."""

import typer

commands = typer.Typer()
