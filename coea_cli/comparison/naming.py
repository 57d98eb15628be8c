"""Names for rows and columns that tell settings apart and say no more than that."""

import math
import re
from pathlib import Path
from typing import Any

from coea_cli._helpers.grouping import grouped
from coea_cli._helpers.names_as_typed import assignments, printable, spelled, with_values
from coea_cli.comparison.versions import SHOWN_DIGITS, code_origin, with_version
from coea_cli.records.record import IN_MEMORY, RUN_KEYS, Setting
from coea_cli.records.staleness import RunStatus
from coea_cli.records.store import StoredRuns

Name = tuple[str, str]  # with its version if that is needed, and the marks that follow it


def shares_a_file(setting: Setting) -> bool:
    """Whether the problem and the algorithm stand in one file of the user's."""
    file = setting.problem_origin.file
    return file not in (None, IN_MEMORY) and file == setting.algorithm_origin.file


def problem_names(run_sets: list[StoredRuns]) -> list[str]:
    """An earlier version of an algorithm joins the current row of a problem in its own file."""

    def place(run_set: StoredRuns) -> tuple[str, str | None]:
        return run_set.setting.problem, run_set.setting.problem_origin.file

    current = {place(s): s for s in run_sets if s.status("problem") is RunStatus.CURRENT}
    run_sets = [current.get(place(s), s) if shares_a_file(s.setting) else s for s in run_sets]
    names = _versioned([run_set.setting.problem for run_set in run_sets], run_sets, "problem")
    return [printable(name + marks) for name, marks in names]


def column_names(run_sets: list[StoredRuns]) -> list[str]:
    """`aatm`, or its label, or `aatm:T=10`."""
    settings = [run_set.setting for run_set in run_sets]
    bases = _versioned([s.label or s.algorithm for s in settings], run_sets, "algorithm")
    uneven = [key for key in RUN_KEYS if _is_uneven(settings, key)]
    names = {}
    for (base, marks), pairs in grouped(zip(bases, settings, strict=True), lambda p: p[0]).items():
        family = [setting for _, setting in pairs]
        shares_label = len({s.algorithm for s in family}) > 1
        keys = zip(_parameter_keys(family), _run_keys(family, uneven), strict=True)
        for setting, (parameter_keys, run_keys) in zip(family, keys, strict=True):
            head = f"{base} ({setting.algorithm})" if shares_label else base
            values = {key: setting.choices[key] for key in parameter_keys + run_keys}
            names[id(setting)] = printable(with_values(head, values) + marks)
    return [names[id(setting)] for setting in settings]


def _parameter_keys(family: list[Setting]) -> list[list[str]]:
    """Each setting's changed parameters. In a full sweep, the default shows its value too."""
    variants = {assignments(s.changed_parameters) for s in family}
    changed = dict.fromkeys(key for s in family for key in s.changed_parameters)
    counts = {key: len({spelled(s.choices.get(key)) for s in family}) for key in changed}
    is_sweep = math.prod(counts.values()) == len(variants)
    is_alone = len(variants) == 1 and not family[0].label  # else shared values are left out
    keys = [key for key, count in counts.items() if count > 1 or is_alone]
    return [[key for key in keys if key in (s.choices if is_sweep else s.changed)] for s in family]


def _is_uneven(settings: list[Setting], key: str) -> bool:
    """Whether the settings of some problem neither share a value nor all have their default."""
    return any(
        len({s.choices[key] for s in row}) > 1 and any(key in s.changed for s in row)
        for row in grouped(settings, lambda s: s.problem).values()
    )


def _run_keys(family: list[Setting], uneven: list[str]) -> list[list[str]]:
    """In an uneven table, each budget or tolerance of a setting gets a column of its own."""
    shown: dict[int, list[str]] = {}
    for variant in grouped(family, lambda s: assignments(s.changed_parameters)).values():
        keys = [key for key in uneven if len({s.changed.get(key) for s in variant}) > 1]
        cells = grouped(variant, lambda s: (s.problem, s.problem_origin)).values()
        stored = {frozenset(tuple(s.choices[key] for key in keys) for s in cell) for cell in cells}
        is_sweep = len(stored) == 1
        shown |= {id(s): [key for key in keys if is_sweep or key in s.changed] for s in variant}
    return [shown[id(setting)] for setting in family]


def _versioned(names: list[str], run_sets: list[StoredRuns], kind: str) -> list[Name]:
    """Namesakes from different files, or from different versions of one, get different names."""
    found: dict[int, Name] = {}
    for name, pairs in grouped(zip(names, run_sets, strict=True), lambda pair: pair[0]).items():
        namesakes = [run_set for _, run_set in pairs]
        versions = grouped(
            namesakes, lambda s: (code_origin(s, kind).revision, code_origin(s, kind).name)
        )
        # Copies of one file make one version, which is current if any of the copies is.
        statuses = [
            max((run_set.status(kind) for run_set in group), key=list(RunStatus).index)
            for group in versions.values()
        ]
        current_names = [
            function
            for (_, function), status in zip(versions, statuses, strict=True)
            if status is RunStatus.CURRENT
        ]
        for group, status in zip(versions.values(), statuses, strict=True):
            origin = code_origin(group[0], kind)
            head = name
            mark = ""
            if status is RunStatus.CURRENT:
                # A user's handler is named by its parameter, so only its own name can clash.
                is_handler = kind == "algorithm" and group[0].setting.has_own_handler
                rivals = current_names.count(origin.name) if is_handler else len(current_names)
                if origin.file and rivals > 1:
                    file = Path(origin.file).name
                    mark = f"{file}:{origin.name} {origin.revision[:SHOWN_DIGITS]}"
            elif status is RunStatus.IMPORTED:
                mark = status if kind == "algorithm" or len(versions) > 1 else ""
            else:
                head = with_version(name, origin) if len(versions) > 1 or not origin.file else name
                mark = "" if status is RunStatus.MISSING else status
            found |= dict.fromkeys(map(id, group), (head, mark and f" ({mark})"))
    return [found[id(run_set)] for run_set in run_sets]


def natural_order(setting: Setting) -> tuple[Any, ...]:
    """By name, and within one algorithm by its values, numbers as numbers. Imports come last."""
    values = [
        (key, 0, value, "") if isinstance(value, int | float) else (key, 1, 0, spelled(value))
        for key, value in setting.choices.items()
    ]
    return setting.is_imported, setting.algorithm, setting.label or "", values


def with_padded_numbers(name: str) -> str:
    """A key that sorts F2 before F10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), name)
