"""Which of the stored versions of a problem or an algorithm a comparison shows."""

import shlex
from datetime import datetime
from typing import cast

from coea_cli._helpers.grouping import grouped
from coea_cli.algorithms import LISTINGS
from coea_cli.comparison.selector import PREVIOUS, Selector
from coea_cli.errors import InputError, notices
from coea_cli.records.record import Origin, Setting
from coea_cli.records.staleness import RunStatus
from coea_cli.records.store import StoredRuns

SHOWN_DIGITS = 6  # of a revision


def code_origin(run_set: StoredRuns, kind: str) -> Origin:
    return cast(Origin, getattr(run_set.setting, f"{kind}_origin"))


def with_version(name: str, origin: Origin) -> str:
    """`search@3f9a1c`, as `--compare` takes it."""
    is_digest = bool(origin.file)
    return f"{name}@{origin.revision[:SHOWN_DIGITS] if is_digest else origin.revision}"


def when(timestamp: float) -> str:
    return f"{datetime.fromtimestamp(timestamp):%Y-%m-%d %H:%M}"


def without_replaced(
    run_sets: list[StoredRuns], kind: str, quiet: bool = False
) -> list[StoredRuns]:
    """Without the other versions of each `problem` or `algorithm` whose current one has runs."""
    dropped = set()
    namesakes = grouped(run_sets, lambda s: _definition(s, kind))
    for (name, _, handler), group in namesakes.items():
        current = [s for s in group if s.status(kind) is RunStatus.CURRENT]
        others = [s for s in group if s.status(kind) not in (RunStatus.CURRENT, RunStatus.IMPORTED)]
        is_replaced = any(run_set.written for run_set in current)
        if others:
            dropped |= set(map(id, others if is_replaced else current))
        # An earlier release followed fewer of a file's imports, and would miss an edit of those.
        followed = {frozenset(code_origin(s, kind).files) for s in current if s.written}
        dropped |= {
            id(s) for s in current if any(set(code_origin(s, kind).files) < f for f in followed)
        }
        if not quiet and any(run_set.status(kind) is RunStatus.STALE for run_set in others):
            fate = "left out" if is_replaced else "marked as stale. Run the experiment again"
            if is_replaced and kind == "algorithm":
                values = f":handler={handler}" if handler else ""
                both = shlex.join([f"{name}{values}", f"{name}@{PREVIOUS}{values}"])
                fate += f". To see them beside the new ones, give --compare {both}"
            if is_replaced and any(run_set.setting.is_imported for run_set in others):
                fate += ". Import again the runs that were imported for its earlier version"
            notices.warning(
                f"'{handler or name}' has changed. Its stale runs are kept, and {fate}."
            )
    return [run_set for run_set in run_sets if id(run_set) not in dropped]


def _definition(run_set: StoredRuns, kind: str) -> tuple[str, str | None, str | None]:
    """What stays from version to version: the name, the file, and the name of a user's handler."""
    setting = run_set.setting
    origin = code_origin(run_set, kind)
    handler = origin.name if kind == "algorithm" and setting.has_own_handler else None
    return getattr(setting, kind), origin.file, handler


def engine_origin(setting: Setting) -> Origin:
    """The algorithm's own origin, also where a user's handler has taken its place."""
    if setting.has_own_handler:
        return Origin(revision=str(LISTINGS[setting.algorithm].revision))
    return setting.algorithm_origin


def versions_meant(
    selector: Selector, run_sets: list[StoredRuns], quiet: bool
) -> list[list[StoredRuns]]:
    """The runs of each version that gets a column. A bare name means the current version, and
    where that has no runs, every version that has."""
    if selector.version and run_sets:
        return [_named_version(selector, run_sets)]
    run_sets = without_replaced(run_sets, "algorithm", quiet)
    current = [run_set for run_set in run_sets if run_set.status("algorithm") is RunStatus.CURRENT]
    return [current] if current or not run_sets else _by_version(run_sets)


def _by_version(run_sets: list[StoredRuns]) -> list[list[StoredRuns]]:
    """The latest first: built-in algorithms by their revision, and others by when they ran."""

    def age(group: list[StoredRuns]) -> float:
        origin = group[0].setting.algorithm_origin
        if origin.is_built_in:
            return -int(origin.revision)
        return -max(run_set.written for run_set in group)

    groups = grouped(run_sets, lambda run_set: run_set.setting.algorithm_origin.revision).values()
    return sorted(groups, key=age)


def _named_version(selector: Selector, run_sets: list[StoredRuns]) -> list[StoredRuns]:
    def is_named(group: list[StoredRuns]) -> bool:
        origin = group[0].setting.algorithm_origin
        if selector.version == PREVIOUS:
            return group[0].status("algorithm") is RunStatus.STALE
        is_start = bool(origin.file) and origin.revision.startswith(selector.version)
        return is_start or origin.revision == selector.version

    def described(group: list[StoredRuns]) -> str:
        name = with_version(selector.name, group[0].setting.algorithm_origin)
        stored = when(max(run_set.written for run_set in group))
        return f"{name} ({group[0].status('algorithm')}, stored {stored})"

    versions = _by_version([run_set for run_set in run_sets if run_set.written])
    found = list(filter(is_named, versions))
    if not found or (len(found) > 1 and selector.version != PREVIOUS):
        raise InputError(
            f"--compare: '{selector.text}' names {'several versions' if found else 'no version'} "
            f"of those that are stored. Choose from: {', '.join(map(described, versions))}."
        )
    if len(found) > 1:
        notices.info(f"{selector.text} is {described(found[0])}.")
    return found[0]
