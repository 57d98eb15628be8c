"""Names for rows and columns that tell settings apart and say no more than that."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from coea_cli.experiments.record import RUN_KEYS, Origin, Setting
from coea_cli.experiments.userfiles import is_edited
from coea_cli.spelling import assignments, printable, spelled

Item = TypeVar("Item")


def grouped(items: Iterable[Item], key: Callable[[Item], Any]) -> dict[Any, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def problem_names(settings: list[Setting]) -> list[str]:
    return _versioned([(s.problem, s.problem_origin) for s in settings])


def column_names(settings: list[Setting]) -> list[str]:
    """`aatm`, or its label, or `aatm:T=10`. In a sweep the default carries its value too."""
    bases = _versioned([(s.label or s.algorithm, s.algorithm_origin) for s in settings])
    names = [""] * len(settings)
    for base, places in grouped(range(len(settings)), bases.__getitem__).items():
        family = [settings[i] for i in places]
        variants = {(s.algorithm, assignments(s.changed_parameters)) for s in family}
        keys = list(dict.fromkeys(key for s in family for key in s.changed_parameters))
        counts = [len({spelled(s.choices.get(key)) for s in family}) for key in keys]
        is_grid = math.prod(counts) == len(variants)
        if len(variants) > 1 or family[0].label:
            keys = [key for key, count in zip(keys, counts, strict=True) if count > 1]
        shares_label = len({s.algorithm for s in family}) > 1
        for i, setting, extra in zip(places, family, _run_keys(family), strict=True):
            own = [key for key in keys if key in (setting.choices if is_grid else setting.changed)]
            shown = assignments({key: setting.choices[key] for key in own + extra})
            head = f"{base} ({setting.algorithm})" if shares_label else base
            names[i] = printable(f"{head}:{shown}" if shown else head)
    return names


def _run_keys(family: list[Setting]) -> list[list[str]]:
    """A budget or a tolerance is named only where it tells two settings of one problem apart."""

    def cell(s: Setting) -> tuple[Any, ...]:
        return s.problem, s.problem_origin, s.algorithm, assignments(s.changed_parameters)

    def run_values(s: Setting) -> tuple[Any, ...]:
        return tuple(s.choices[key] for key in RUN_KEYS)

    cells = {key: set(map(run_values, group)) for key, group in grouped(family, cell).items()}
    is_sweep = len({frozenset(values) for values in cells.values()}) == 1
    shown = []
    for setting in family:
        values = cells[cell(setting)]
        keys = [key for i, key in enumerate(RUN_KEYS) if len({v[i] for v in values}) > 1]
        # Outside a sweep, one of them goes on in the column that the other problems use.
        usual = [s for s in family if cell(s) == cell(setting)]
        plainest = min(usual, key=lambda s: (len(s.changed), run_values(s)))
        shown.append([] if setting is plainest and not is_sweep else keys)
    return shown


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
