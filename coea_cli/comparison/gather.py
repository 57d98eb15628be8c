"""Choosing stored settings for a comparison."""

from collections.abc import Sequence
from typing import cast

from coea_cli.comparison.advice import how_to_choose, how_to_run
from coea_cli.comparison.grid import Comparison, arranged
from coea_cli.comparison.naming import natural_order
from coea_cli.comparison.selector import Selector, is_called, reference
from coea_cli.errors import InputError, notices, suggestion
from coea_cli.groups import grouped
from coea_cli.problems import PROBLEMS, SUITES
from coea_cli.records.record import Origin
from coea_cli.records.revisions import is_edited
from coea_cli.records.store import Shelf, Store
from coea_cli.spelling import name_of
from coea_cli.statistics.choices import Result
from coea_cli.statistics.sample import Sample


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
    chosen, missing = _of_problems(shelves, problems)
    picks = [(selector, _pick(selector, chosen)) for selector in map(Selector.parse, selectors)]
    gaps = [how_to_run(store, shelves, None, missing)] if missing or not chosen else []
    if picks:
        chosen = list({id(shelf): shelf for _, pick in picks for shelf in pick}.values())
        wanted, gaps = dict.fromkeys([*map(_problem, chosen), *missing]), []
        for selector, pick in picks:
            lacking = [name for name in wanted if name not in map(_problem, pick)]
            gaps += (
                [how_to_run(store, shelves, selector, lacking, chosen)]
                if lacking or not pick
                else []
            )
    if not chosen or not all(pick and not missing for _, pick in picks):
        raise InputError("\n".join(gaps))
    for gap in gaps:
        notices.warning(gap)
    comparison = arranged([Sample.read(shelf, result) for shelf in chosen], result)
    for problem, row in comparison.rows.items():
        if len({sample.setting.tolerance for sample in row.values()}) > 1:
            notices.warning(f"The columns of {problem} were judged at different tolerances.")
    return comparison


def _problem(shelf: Shelf) -> str:
    return reference(shelf.setting.problem, shelf.setting.problem_origin)


def _of_problems(shelves: list[Shelf], texts: Sequence[str]) -> tuple[list[Shelf], list[str]]:
    """The shelves of these problems, and the problems named singly that have none."""
    chosen, missing = set(), []
    for text in texts:
        names = SUITES.get(name_of(text), [text])
        found = {
            id(shelf)
            for shelf in shelves
            if any(is_called(n, shelf.setting.problem, shelf.setting.problem_origin) for n in names)
        }
        known = [*PROBLEMS, *SUITES, *(shelf.setting.problem for shelf in shelves)]
        if not found and name_of(text) not in known and ".py:" not in text:
            raise InputError(f"--problem: unknown problem '{text}'. {suggestion(text, known)}")
        chosen |= found
        missing += [] if found else [text]
    return [shelf for shelf in shelves if id(shelf) in chosen or not texts], missing


def _pick(selector: Selector, shelves: list[Shelf]) -> list[Shelf]:
    """The only matching parameters, or else the default ones; and then one shelf per problem."""
    if matching := [shelf for shelf in shelves if shelf.setting.label == selector.text]:
        selector = Selector(selector.text, selector.text, {})  # even if it looks like name:key=1
    else:
        named = (s for s in shelves if selector.names(s.setting) or selector.labels(s.setting))
        matching = [shelf for shelf in named if selector.holds_in(shelf.setting)]
    variants = grouped(matching, lambda shelf: selector.unnamed(shelf.setting.changed_parameters))
    if len(variants) > 1 and "" not in variants:
        raise InputError(how_to_choose(selector, matching))
    return _one_per_problem(selector, variants.get("", matching))


def _one_per_problem(selector: Selector, shelves: list[Shelf]) -> list[Shelf]:
    """Of several budgets or tolerances, the default ones."""

    def is_usual(shelf: Shelf) -> bool:
        setting = shelf.setting
        return selector.unnamed(setting.changed) == selector.unnamed(setting.changed_parameters)

    picked, unclear = [], []
    for group in grouped(shelves, lambda s: (s.setting.problem, s.setting.problem_origin)).values():
        candidates = list(filter(is_usual, group)) or group
        picked += candidates if len(candidates) == 1 else []
        unclear += group if len(candidates) > 1 else []
    if unclear and not picked:
        raise InputError(how_to_choose(selector, unclear))
    if unclear:
        problems = ", ".join(dict.fromkeys(shelf.setting.problem for shelf in unclear))
        notices.warning(f"Left out on {problems}: {how_to_choose(selector, unclear)}")
    return picked
