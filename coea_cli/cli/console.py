"""Data goes to stdout or to a file; progress, notices and errors go to stderr."""

import logging
import os
import shutil
import sys
from pathlib import Path

from coea_cli.api.stderr_messages import stderr, tell
from coea_cli.errors import notices
from coea_cli.tables.formats import as_text
from coea_cli.tables.table import Table
from coea_cli.tables.table_set import is_stream, write_output

__all__ = ["print_table", "save", "show_notices", "stderr", "tell"]


def print_table(table: Table) -> None:
    styled = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    text = as_text(table, shutil.get_terminal_size().columns, styled)
    is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
    print(text if is_unicode else text.replace("─", "-").replace(" ± ", "+/-"), end="")


def save(path: Path, content: str | bytes) -> None:
    write_output(path, content)
    if not is_stream(path):
        tell(f"Wrote {path}")


class _EachMessageOnce(logging.Handler):
    """Many runs may have the same thing to say."""

    def __init__(self) -> None:
        super().__init__()
        self.said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self.said:
            self.said.add(message)
            is_warning = record.levelno >= logging.WARNING
            tell(f"warning: {message}" if is_warning else message, "yellow" * is_warning)


def show_notices() -> None:
    notices.handlers = [_EachMessageOnce()]
    notices.propagate = False
    notices.setLevel(logging.INFO)
