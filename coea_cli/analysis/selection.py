"""Choosing stored settings by `--problem` and `--compare`, and saying how to make missing ones."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from coea_cli.analysis.choices import Result
from coea_cli.analysis.naming import column_names, grouped, natural_order, problem_names
from coea_cli.analysis.sample import Comparison, Sample
from coea_cli.errors import InputError, notices, suggestion
from coea_cli.experiments.document import read_value
from coea_cli.experiments.record import Origin, Setting
from coea_cli.experiments.store import Shelf, Store
from coea_cli.experiments.userfiles import is_edited
from coea_cli.problems import PROBLEMS, SUITES
from coea_cli.spelling import assignments, find_key, flattened, literal, name_of, spelled


@dataclass(frozen=True)
class Selector:
    """`aatm`, `aatm:T=10,beta=0.01`, `my.py:search`, or a label."""

    text: str
    name: str
    values: dict[str, Any]

    @classmethod
    def parse(cls, text: str) -> "Selector":
        name, tail = re.split(r":(?=[^:=]+=)|$", text, maxsplit=1)
        pairs = [pair.partition("=") for pair in re.split(r",(?=[^,=]+=)", tail) if pair]
        values = {key.strip(): read_value(value, text) for key, _, value in pairs}
        return cls(text, name, flattened(values))

    def names(self, setting: Setting) -> bool:
        return _is_called(self.name, setting.algorithm, setting.algorithm_origin)

    def holds_in(self, setting: Setting) -> bool:
        choices = setting.choices
        return all(
            (known := find_key(key, choices)) and _is_same(value, choices[known])
            for key, value in self.values.items()
        )

    def unnamed(self, changed: dict[str, Any]) -> str:
        """The changes from the defaults that this selector leaves open."""
        named = {find_key(key, changed) for key in self.values}
        return assignments({key: value for key, value in changed.items() if key not in named})


def _is_same(text: Any, value: Any) -> bool:
    if isinstance(text, list) and isinstance(value, list):
        return len(text) == len(value) and all(map(_is_same, text, value))
    if isinstance(value, str) or not isinstance(text, str):
        return name_of(spelled(text)) == name_of(spelled(value))
    return bool(literal(text) == value)


def _is_called(text: str, name: str, origin: Origin) -> bool:
    file, _, attribute = text.rpartition(":")
    if file.endswith(".py") and origin.file:
        return (Path(file).name, attribute) == (Path(origin.file).name, origin.name)
    return name_of(text) == name_of(name)


def current_shelves(store: Store) -> list[Shelf]:
    """The stored settings, less the stale ones that newer runs have replaced."""
    shelves = _without_replaced(_without_replaced(store.shelves(), "problem"), "algorithm")
    return sorted(shelves, key=lambda shelf: natural_order(shelf.setting))


def _without_replaced(shelves: list[Shelf], kind: str) -> list[Shelf]:
    def origin(shelf: Shelf) -> Origin:
        return cast(Origin, getattr(shelf.setting, f"{kind}_origin"))

    kept = []
    namesakes = grouped(shelves, lambda shelf: (getattr(shelf.setting, kind), origin(shelf).file))
    for (name, file), group in namesakes.items():
        versions = set(map(origin, group))
        if file:
            current = {version for version in versions if not is_edited(version)}
        else:
            current = {max(versions, key=lambda version: version.revision.zfill(9))}
        if current != versions:
            fate = "left out" if current else "marked as stale. Run the experiment again"
            notices.warning(f"'{name}' has changed. Its stale runs are kept, and {fate}.")
        kept += [shelf for shelf in group if origin(shelf) in (current or versions)]
    return kept


def compare(
    store: Store,
    shelves: list[Shelf],
    result: Result,
    problems: Sequence[str] = (),
    selectors: Sequence[str] = (),
) -> Comparison:
    """Read the chosen shelves. Columns follow the selectors, or else the shelves."""
    makers = _Commands(store, shelves)
    chosen, missing = _of_problems(shelves, problems)
    if selectors:
        parsed = [Selector.parse(text) for text in selectors]
        picks = [_pick(selector, chosen) for selector in parsed]
        chosen = list({id(shelf): shelf for pick in picks for shelf in pick}.values())
        wanted = list(dict.fromkeys([*map(makers.problem, chosen), *missing]))
        gaps = []
        for selector, pick in zip(parsed, picks, strict=True):
            lacking = [name for name in wanted if name not in map(makers.problem, pick)]
            if lacking or not pick:
                gaps.append(makers.advice(selector, lacking))
        if missing or not all(picks):
            raise InputError("\n".join(gaps))
        for gap in gaps:
            notices.warning(gap)
    elif not chosen:
        raise InputError(makers.advice(None, missing))
    elif missing:
        notices.warning(makers.advice(None, missing))
    return arranged([Sample.read(shelf, result) for shelf in chosen], result)


def arranged(samples: list[Sample], result: Result, ordered: bool = False) -> Comparison:
    """Columns come in the order of the samples, or with `ordered` in their natural order."""
    if ordered:
        samples = sorted(samples, key=lambda sample: natural_order(sample.setting))
    settings = [sample.setting for sample in samples]
    comparison = Comparison(result)
    names = zip(problem_names(settings), column_names(settings), strict=True)
    for sample, (row, column) in zip(samples, names, strict=True):
        comparison.missing_runs += len(sample.shelf.seeds or sample.seeds) - sample.runs
        if sample.runs:
            while column in comparison.rows.get(row, {}):  # a label that imitates another name
                column += "'"
            comparison.rows.setdefault(row, {})[column] = sample
            if column not in comparison.columns:
                comparison.columns.append(column)
    rows = list(comparison.rows)
    if all(sample.shelf.seeds is None for sample in samples):  # no config gives them an order
        places = {name: place for place, name in enumerate(PROBLEMS)}
        rows.sort(key=lambda name: (places.get(name, len(places)), name))
    comparison.rows = {
        name: {
            c: comparison.rows[name][c] for c in comparison.columns if c in comparison.rows[name]
        }
        for name in rows
    }
    return comparison


def _of_problems(shelves: list[Shelf], texts: Sequence[str]) -> tuple[list[Shelf], list[str]]:
    """The shelves of these problems, and the problems named singly that have none."""
    chosen, missing = set(), []
    for text in texts:
        names = SUITES.get(name_of(text), [text])
        found = {
            id(shelf)
            for shelf in shelves
            if any(
                _is_called(n, shelf.setting.problem, shelf.setting.problem_origin) for n in names
            )
        }
        known = [*PROBLEMS, *SUITES, *(shelf.setting.problem for shelf in shelves)]
        if not found and name_of(text) not in known and ".py:" not in text:
            raise InputError(f"--problem: unknown problem '{text}'. {suggestion(text, known)}")
        chosen |= found
        missing += [] if found else [text]
    return [shelf for shelf in shelves if id(shelf) in chosen or not texts], missing


def _pick(selector: Selector, shelves: list[Shelf]) -> list[Shelf]:
    """The only matching setting, or else the one that is default in all that is left open."""
    if exact := [shelf for shelf in shelves if shelf.setting.label == selector.text]:
        selector = Selector(selector.text, selector.text, {})
    named = exact or [
        shelf
        for shelf in shelves
        if selector.names(shelf.setting)
        or name_of(shelf.setting.label or "") == name_of(selector.name)
    ]
    matching = [shelf for shelf in named if selector.holds_in(shelf.setting)]
    variants = grouped(matching, lambda shelf: selector.unnamed(shelf.setting.changed_parameters))
    if len(variants) > 1 and "" not in variants:
        raise InputError(_choices(selector, matching))
    picked, unclear = [], []
    cells = grouped(
        variants.get("", matching),
        lambda shelf: (shelf.setting.problem, shelf.setting.problem_origin.revision),
    )
    for group in cells.values():
        plain = [
            shelf
            for shelf in group
            if selector.unnamed(shelf.setting.changed)
            == selector.unnamed(shelf.setting.changed_parameters)
        ]
        if len(group) == 1 or len(plain) == 1:
            picked.append((plain or group)[0])
        else:
            unclear += group
    if unclear and not picked:
        raise InputError(_choices(selector, unclear))
    if unclear:
        problems = ", ".join(dict.fromkeys(shelf.setting.problem for shelf in unclear))
        notices.warning(f"Left out on {problems}: {_choices(selector, unclear)}")
    return picked


def _choices(selector: Selector, shelves: list[Shelf]) -> str:
    def spelled_out(setting: Setting) -> str:
        name = reference(setting.algorithm, setting.algorithm_origin)
        return shlex.quote(f"{name}:{assignments(setting.changed)}".removesuffix(":"))

    choices = ", ".join(dict.fromkeys(spelled_out(shelf.setting) for shelf in shelves))
    return f"'{selector.text}' could mean several stored settings. Choose from: {choices}"


def reference(name: str, origin: Origin) -> str:
    """As `coea run` takes it here."""
    return f"{os.path.relpath(origin.file)}:{origin.name}" if origin.file else name


def results_option(store: Store) -> str:
    is_default = store.results == Path("results")
    return "" if is_default else f" --results {shlex.quote(str(store.results))}"


class _Commands:
    """The `coea run` commands that would fill gaps in a comparison."""

    def __init__(self, store: Store, shelves: list[Shelf]) -> None:
        self.store, self.shelves = store, shelves

    def problem(self, shelf: Shelf) -> str:
        return reference(shelf.setting.problem, shelf.setting.problem_origin)

    def advice(self, selector: Selector | None, problems: list[str]) -> str:
        words = ["coea", "run", "--problem", *(problems or ["g10"]), "--algorithm", "aatm"]
        subject, stored = "", ""
        if selector:
            known = [shelf.setting for shelf in self.shelves if selector.names(shelf.setting)]
            words[-1] = (
                reference(known[0].algorithm, known[0].algorithm_origin) if known else selector.name
            )
            for key, value in selector.values.items():
                words += ["--set", f"{key}={spelled(value)}"]
            subject = f" of '{selector.text}'"
            if self.shelves and not known:
                names = dict.fromkeys(s.setting.label or s.setting.algorithm for s in self.shelves)
                stored = f" (there are runs of {', '.join(names)})"
        subject += f" on {', '.join(problems)}" if problems else ""
        return (
            f"No runs{subject} in {self.store.results}{stored}. Make them with:\n"
            f"  {shlex.join(words)}{results_option(self.store)}"
        )
