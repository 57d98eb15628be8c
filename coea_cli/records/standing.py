"""Whether stored runs come from today's version of their problem and their algorithm."""

import os
from enum import StrEnum
from pathlib import Path

from coea_cli import problems
from coea_cli.records.record import IMPORTED, Origin
from coea_cli.records.revisions import is_edited

# The built-in algorithms whose revision is above 1. They are repeated here so that reading runs
# need not import the algorithms, and a test holds the two equal.
ALGORITHM_REVISIONS: dict[str, int] = {}


class Standing(StrEnum):
    """In the order of precedence: runs have the first standing that either of their origins has."""

    IMPORTED = "imported"  # made by another program
    NEWER = "newer"  # made by a later release of coea
    MISSING = "files missing"  # so nobody can tell whether they changed
    STALE = "stale"
    CURRENT = "current"


def standing_of(kind: str, name: str, origin: Origin) -> Standing:
    """`kind` is `problem` or `algorithm`."""
    if origin.revision.startswith(IMPORTED):
        return Standing.IMPORTED
    if origin.file:
        folder = Path(origin.file).parent
        files = [origin.file, *(folder / file for file in origin.files[1:])]
        if not all(os.access(file, os.R_OK) for file in files):
            return Standing.MISSING
        return Standing.STALE if is_edited(origin) else Standing.CURRENT
    if not origin.revision.isdecimal():
        return Standing.MISSING
    today = problems.REVISION if kind == "problem" else ALGORITHM_REVISIONS.get(name, 1)
    age = today - int(origin.revision)
    return Standing.STALE if age > 0 else Standing.NEWER if age < 0 else Standing.CURRENT
