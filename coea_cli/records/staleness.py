"""Whether stored runs come from today's version of their problem and their algorithm."""

import os
from enum import StrEnum
from pathlib import Path

from coea_cli import problems
from coea_cli.algorithms import LISTINGS, suite_defaults
from coea_cli.algorithms.libraries import installed_revision, library_of
from coea_cli.records.record import IMPORTED, Origin, Setting
from coea_cli.records.user_code_revisions import Revisions


class RunStatus(StrEnum):
    """In the order of precedence: runs have the first status that either of their origins has."""

    IMPORTED = "imported"  # made by another program
    NEWER = "newer"  # made by a later release of coea
    MISSING = "files missing"  # so nobody can tell whether they changed
    STALE = "stale"
    CURRENT = "current"


def status_of(kind: str, name: str, origin: Origin, revisions: Revisions) -> RunStatus:
    """`kind` is `problem` or `algorithm`."""
    if origin.revision.startswith(IMPORTED):
        return RunStatus.IMPORTED
    if origin.is_in_memory:
        statuses = {None: RunStatus.MISSING, origin.revision: RunStatus.CURRENT}
        return statuses.get(revisions.latest(kind, origin), RunStatus.STALE)
    if origin.file:
        folder = Path(origin.file).parent
        files = [Path(origin.file), *(folder / file for file in origin.files[1:])]
        if not all(os.access(file, os.R_OK) for file in files):
            return RunStatus.MISSING
        return RunStatus.STALE if revisions.has_changed(origin) else RunStatus.CURRENT
    if kind == "algorithm" and "." in name and (library := library_of(name)):
        if (installed := installed_revision(library)) is None:
            return RunStatus.MISSING
        return RunStatus.CURRENT if origin.revision == installed else RunStatus.STALE
    if not origin.is_built_in:
        return RunStatus.MISSING
    if kind == "problem":
        today = problems.REVISION
    else:
        today = LISTINGS[name].revision if name in LISTINGS else 1
    age = today - int(origin.revision)
    return RunStatus.STALE if age > 0 else RunStatus.NEWER if age < 0 else RunStatus.CURRENT


def against_todays_defaults(setting: Setting) -> Setting:
    """A record lists what differed from the defaults of its day. Where a default has changed since,
    its runs must not pass for today's default ones, nor today's default for a changed value."""
    if setting.algorithm_origin.file or setting.is_imported:
        return setting
    defaults = (
        suite_defaults(setting.algorithm, setting.problem) if setting.has_built_in_problem else {}
    )
    if setting.algorithm == "epsilon-de":  # release 0.1.0 kept Tc at 2,500 whatever the budget
        defaults["Tc"] = max(round(setting.budget / 200), 1)
    if not defaults:
        return setting
    changed = {
        key: value
        for key, value in setting.choices.items()
        if (value != defaults[key] if key in defaults else key in setting.changed)
    }
    return setting.model_copy(update={"changed": changed})
