"""From a config to the runs that it asks for."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from coea_cli.algorithms.algorithm import Algorithm
from coea_cli.config.catalog import find_algorithm, find_problem
from coea_cli.config.document import Text, duplicate, origin_of, refusal
from coea_cli.config.draft import MAX_RUNS, Config, Draft, Entry, as_mapping
from coea_cli.config.fields import fields_of, typed, with_known_keys
from coea_cli.config.settings import make_setting, resolve_parameters
from coea_cli.errors import suggestion
from coea_cli.problems import SUITES
from coea_cli.problems.problem import Problem
from coea_cli.records.record import RUN_KEYS, Origin, Setting
from coea_cli.spelling import find_key, name_of

MAX_SETTINGS = 20_000


@dataclass(frozen=True)
class Job:
    setting: Setting
    seeds: range


@dataclass(frozen=True)
class _Choice:
    """One entry of the config's `algorithm`."""

    found: tuple[Algorithm, Origin]
    label: str | None
    parameters: dict[str, Any]

    def has(self, key: str) -> bool:
        return bool(find_key(key.partition(".")[0], fields_of(self.found[0].parameters)))


def plan(draft: Draft) -> list[Job]:
    """Every setting of the config, checked. Nothing has run yet if this raises."""
    runs, seed = _value(draft, "runs"), _value(draft, "seed")
    problems = list(_problems(draft))
    choices = [_choice(draft, entry) for entry in _entries(draft, "algorithm")]
    sweep = _sweep(draft)
    settings = len(problems) * len(choices) * math.prod(map(len, sweep.values()))
    if settings > MAX_SETTINGS or settings * runs > MAX_RUNS:
        raise refusal(
            draft.key("sweep" if sweep else "runs"),
            f"plans {settings * runs:,} runs of {settings:,} settings; the limits are {MAX_RUNS:,} "
            f"and {MAX_SETTINGS:,}. Sweep fewer values, or split the config.",
        )
    variants = [v for choice in choices for v in _variants(draft, choice, choices, sweep)]
    jobs: dict[str, Job] = {}
    for problem, (choice, parameters, changed) in itertools.product(problems, variants):
        setting = make_setting(
            problem,
            choice.found,
            parameters,
            evaluations=_budget(changed, problem[0], [found.name for found, _ in problems]),
            tolerance=_value(changed, "tolerance"),
            stop_at_target=_value(changed, "stop_at_target"),
            label=choice.label,
            where={key: changed.key(key) for key in ("evaluations", "parameters")},
        )
        jobs.setdefault(setting.identity, Job(setting, range(seed, seed + runs)))
    return list(jobs.values())


def _variants(
    draft: Draft, choice: _Choice, choices: list[_Choice], sweep: dict[str, list[Any]]
) -> Iterator[tuple[_Choice, Any, Draft]]:
    """The choice's parameters at each point of the sweep, and the config as that point has it."""

    def its_own(values: dict[str, Any]) -> dict[str, Any]:
        # A key that no algorithm has stays in, to be refused.
        return {
            k: v for k, v in values.items() if choice.has(k) or not any(c.has(k) for c in choices)
        }

    sweep = its_own(sweep)
    for values in itertools.product(*sweep.values()):
        point = dict(zip(sweep, values, strict=True))
        run_values = {key: point.pop(key) for key in sweep if key in RUN_KEYS}
        layers = [its_own(draft.mapping("parameters")), choice.parameters, point]
        layers.append(its_own(draft.overrides))
        parameters = resolve_parameters(choice.found[0], layers, draft.key("algorithm"))
        unswept = {key: value for key, value in draft.values.items() if key not in run_values}
        yield choice, parameters, Draft(draft.name, unswept | run_values)


def _value(draft: Draft, key: str) -> Any:
    if key not in draft.values:
        return Config.model_fields[key].default
    return typed(Config, draft.key(key), draft.values[key] or "")  # an empty value is a slip


def _budget(draft: Draft, problem: Problem, problems: list[str]) -> int | None:
    budget: int | dict[str, int] | None = _value(draft, "evaluations")
    if not isinstance(budget, dict):
        return budget
    names = {name_of(name) for name in (*problems, *SUITES["cec2006"], *SUITES["design"])}
    for key in draft.values["evaluations"]:
        if name_of(key) not in names:
            raise refusal(key, f"evaluations: '{key}' is no problem. {suggestion(key, problems)}")
    return {name_of(key): value for key, value in budget.items()}.get(name_of(problem.name))


def _entries(draft: Draft, key: str) -> list[Any]:
    value = draft.values.get(key)
    if not value:
        example = "g10" if key == "problem" else "aatm"
        mend = f"Add the line '{key}: {example}'" if draft.name else f"Add --{key} {example}"
        raise refusal(draft.key(key), f"no {key} is named. {mend}; `coea list` shows them all.")
    return value if isinstance(value, list) else [value]


def _name(draft: Draft, key: str, entry: Any) -> tuple[str, Path]:
    """A name, and the folder that its file would be in."""
    if not isinstance(entry, str):
        raise refusal(draft.key(key), f"{key}: each entry must be a name, or file.py:function.")
    return entry, Path() if origin_of(entry).startswith("--") else draft.folder


def _problems(draft: Draft) -> Iterator[tuple[Problem, Origin]]:
    for entry in _entries(draft, "problem"):
        text, folder = _name(draft, "problem", entry)
        for name in SUITES.get(name_of(text), [text]):
            yield find_problem(name, folder)


def _choice(draft: Draft, entry: Any) -> _Choice:
    values = (
        with_known_keys(entry, fields_of(Entry)) if isinstance(entry, dict) else {"name": entry}
    )
    keys = {key: key for key in values}
    return _Choice(
        found=find_algorithm(*_name(draft, "algorithm", values.get("name"))),
        label=typed(Entry, keys.get("label", "label"), values.get("label")),
        parameters=as_mapping(keys.get("parameters", ""), values.get("parameters")),
    )


def _sweep(draft: Draft) -> dict[str, list[Any]]:
    sweep: dict[str, list[Any]] = {}
    for text, values in draft.mapping("sweep").items():
        key = Text(find_key(text, RUN_KEYS) or text, origin_of(text))
        if not isinstance(values, list) or not values:
            raise refusal(key, f"sweep: {key} needs a list of values, as in {key}: [1, 2, 3].")
        if key in sweep:
            raise duplicate(text, key)
        sweep[key] = values
    return sweep
