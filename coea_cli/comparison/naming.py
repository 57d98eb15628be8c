"""Names for rows and columns that tell settings apart and say no more than that."""

import math
from pathlib import Path
from typing import Any

from coea_cli.groups import grouped
from coea_cli.records.record import RUN_KEYS, Origin, Setting
from coea_cli.records.revisions import is_edited
from coea_cli.spelling import assignments, printable, spelled, with_values


def problem_names(settings: list[Setting]) -> list[str]:
    return _versioned([(s.problem, s.problem_origin) for s in settings])


def column_names(settings: list[Setting]) -> list[str]:
    """`aatm`, or its label, or `aatm:T=10`."""
    bases = _versioned([(s.label or s.algorithm, s.algorithm_origin) for s in settings])
    names = {}
    for base, pairs in grouped(zip(bases, settings, strict=True), lambda pair: pair[0]).items():
        family = [setting for _, setting in pairs]
        shares_label = len({s.algorithm for s in family}) > 1
        for setting, *keys in zip(family, _parameter_keys(family), _run_keys(family), strict=True):
            head = f"{base} ({setting.algorithm})" if shares_label else base
            values = {key: setting.choices[key] for key in keys[0] + keys[1]}
            names[id(setting)] = printable(with_values(head, values))
    return [names[id(setting)] for setting in settings]


def _parameter_keys(family: list[Setting]) -> list[list[str]]:
    """Each setting's changed parameters. In a full sweep, the default shows its value too."""
    variants = {assignments(s.changed_parameters) for s in family}
    changed = dict.fromkeys(key for s in family for key in s.changed_parameters)
    counts = {key: len({spelled(s.choices.get(key)) for s in family}) for key in changed}
    is_sweep = math.prod(counts.values()) == len(variants)
    is_alone = len(variants) == 1 and not family[0].label  # else what all share goes unsaid
    keys = [key for key, count in counts.items() if count > 1 or is_alone]
    return [[key for key in keys if key in (s.choices if is_sweep else s.changed)] for s in family]


def _run_keys(family: list[Setting]) -> list[list[str]]:
    """A budget or a tolerance is named only where it tells two settings of one problem apart."""

    def run_values(s: Setting) -> tuple[Any, ...]:
        return tuple(s.choices[key] for key in RUN_KEYS)

    cells = grouped(family, lambda s: (s.problem, s.problem_origin, spelled(s.parameters))).values()
    is_sweep = len({frozenset(map(run_values, rivals)) for rivals in cells}) == 1
    shown: dict[int, list[str]] = {}
    for rivals in cells:
        keys = [key for key in RUN_KEYS if len({s.choices[key] for s in rivals}) > 1]
        # Outside a sweep, one of them goes on in the column that the other problems use.
        plainest = min(rivals, key=lambda s: (len(s.changed), run_values(s)))
        shown |= {id(s): [] if s is plainest and not is_sweep else keys for s in rivals}
    return [shown[id(setting)] for setting in family]


def _versioned(named: list[tuple[str, Origin]]) -> list[str]:
    """Namesakes from different files, or from different versions of one, get different names."""
    names = {}
    for name, pairs in grouped(set(named), lambda pair: pair[0]).items():
        versions = {(origin.revision, origin.name) for _, origin in pairs if origin.file}
        has_namesake = len(versions) + any(not origin.file for _, origin in pairs) > 1
        for pair in pairs:
            origin, marks = pair[1], ["stale"] * is_edited(pair[1])
            if origin.file and has_namesake:
                marks.insert(0, f"{Path(origin.file).name}:{origin.name} {origin.revision[:6]}")
            names[pair] = printable(f"{name} ({', '.join(marks)})" if marks else name)
    return [names[pair] for pair in named]


def natural_order(setting: Setting) -> tuple[Any, ...]:
    """By name, and within one algorithm by its values, numbers as numbers."""
    values = [
        (key, 0, value, "") if isinstance(value, int | float) else (key, 1, 0, spelled(value))
        for key, value in setting.choices.items()
    ]
    return setting.algorithm, setting.label or "", values
