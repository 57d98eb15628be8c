"""One problem, one algorithm and the values given for them, checked and resolved to a setting."""

from collections.abc import Iterable, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from coea_cli.algorithms.algorithm import Algorithm
from coea_cli.config.document import Text, duplicate, origin_of, refusal
from coea_cli.config.draft import Config, owners_of
from coea_cli.config.fields import fields_of, known_key, typed, with_known_keys
from coea_cli.errors import notices
from coea_cli.operators.epsilon import Schedule, epsilon_at
from coea_cli.problems.compiled import batch_of
from coea_cli.problems.problem import Problem
from coea_cli.protocol import TOLERANCE
from coea_cli.records.record import Origin, Setting
from coea_cli.spelling import flattened, spelled


def resolve_parameters(
    algorithm: Algorithm, layers: Iterable[Mapping[str, Any]], where: object = None
) -> BaseModel:
    """The algorithm's defaults under each layer of values in turn. It was named at `where`."""
    model = algorithm.parameters
    given: dict[str, Any] = {}
    for layer in layers:
        seen = set()
        for text, value in layer.items():
            head, _, inner = text.partition(".")
            key = known_key(Text(head, origin_of(text)), fields_of(model), _hint(algorithm))
            if (key, inner) in seen:
                raise duplicate(text, key)
            seen.add((key, inner))
            field = fields_of(model)[key]
            value = {Text(inner, key.origin): value} if inner else value
            below = given.pop(key, field.default)
            is_schedule = isinstance(value, dict) and _takes_schedule(field)
            given[key] = _ScheduleDraft(below, value) if is_schedule else value
    for name, field in fields_of(model).items():
        if field.is_required() and name not in given:
            raise refusal(where, f"{algorithm.name} needs '{name}'. Give it under parameters.")
    values = {
        str(key): value.schedule(key)
        if isinstance(value, _ScheduleDraft)
        else typed(model, key, value)
        for key, value in given.items()
    }
    try:
        return model(**values)
    except ValidationError as error:
        first = error.errors()[0]
        raise refusal(
            where, f"{algorithm.name}: the default of '{first['loc'][0]}' is wrong. {first['msg']}."
        ) from None


def _takes_schedule(field: FieldInfo) -> bool:
    return Schedule in get_args(field.annotation)


class _ScheduleDraft:
    """An epsilon schedule whose missing keys come from the one below it."""

    def __init__(self, below: Any, given: Mapping[str, Any]) -> None:
        own = with_known_keys(given, fields_of(Schedule))
        other_form = ("decay", "floor") if "end" in own else ("end",) if "decay" in own else ()
        inherited = below.model_dump() if isinstance(below, Schedule) else getattr(below, "own", {})
        kept = {k: v for k, v in inherited.items() if k not in (*other_form, *own)}
        self.own: dict[str, Any] = kept | own

    def schedule(self, key: str) -> Schedule:
        values = {str(name): typed(Schedule, name, value) for name, value in self.own.items()}
        try:
            return Schedule(**values)
        except ValidationError as error:
            cause = error.errors()[0].get("ctx", {}).get("error", "give it a start")
            raise refusal(key, f"{key}: {spelled(values)} is no schedule; {cause}.") from None


def _hint(algorithm: Algorithm) -> Any:
    def hint(key: str) -> str:
        if key.lower() in fields_of(Config):
            return "It is a config key, not a parameter: remove its indentation."
        if owners := owners_of(key):
            own = ", ".join(fields_of(algorithm.parameters)) or "none"
            return (
                f"It is a parameter of {', '.join(owners)}, not of {algorithm.name}. Remove it; "
                f"{algorithm.name} has: {own}."
            )
        return ""

    return hint


def make_setting(
    problem: tuple[Problem, Origin],
    algorithm: tuple[Algorithm, Origin],
    parameters: BaseModel,
    *,
    evaluations: int | None = None,
    tolerance: float = TOLERANCE,
    stop_at_target: bool = False,
    label: str | None = None,
    where: Mapping[str, object] = {},
) -> Setting:
    """`where` tells the places at which `evaluations` and `parameters` were written."""
    (found, found_origin), (method, method_origin) = problem, algorithm
    default_budget = found.budget or method.budget(found.dimension)
    budget = default_budget if evaluations is None else evaluations
    scaled = {key: default(parameters, budget) for key, default in method.scaled.items()}
    unset = scaled.keys() - parameters.model_fields_set
    parameters = parameters.model_copy(update={key: scaled[key] for key in unset})
    for rule, holds in method.requires.items():
        if not holds(parameters, found.dimension):
            raise refusal(where.get("parameters"), f"{method.name} on {found.name}: {rule}.")
    start, generation = method.pace(parameters, found.dimension)
    if budget < start + generation:
        raise refusal(
            where.get("evaluations"),
            f"evaluations: {budget} is too few for one generation of {method.name} on "
            f"{found.name}. Give at least {start + generation}.",
        )
    _warn_of_loose_end(found, method, parameters, (budget - start) // generation, tolerance)

    values = parameters.model_dump(mode="json", by_alias=True)
    defaults = {"evaluations": default_budget, "tolerance": TOLERANCE, "stop_at_target": False}
    defaults |= flattened(default_parameters(method) | scaled)
    setting = Setting(
        problem=found.name,
        algorithm=method.name,
        parameters=values,
        budget=budget,
        tolerance=tolerance,
        stop_at_target=stop_at_target,
        problem_origin=found_origin,
        algorithm_origin=method_origin,
        changed={},
        label=label,
        maximize=found.maximize,
        best_known=found.best_known,
    )
    changed = {k: v for k, v in setting.choices.items() if k not in defaults or defaults[k] != v}
    return setting.model_copy(update={"changed": changed})


def default_parameters(algorithm: Algorithm) -> dict[str, Any]:
    defaults = algorithm.parameters.model_construct()
    return defaults.model_dump(mode="json", by_alias=True, warnings=False)


def _warn_of_loose_end(
    problem: Problem,
    algorithm: Algorithm,
    parameters: BaseModel,
    generations: int,
    tolerance: float,
) -> None:
    field = fields_of(algorithm.parameters).get("epsilon")
    if not (field and _takes_schedule(field)):
        return
    epsilon = dict(parameters)["epsilon"]
    last = epsilon_at(epsilon, generations - 1, generations)
    if last <= tolerance:
        return
    # Of a problem that runs as plain Python only a call would tell, and that may be dear.
    if (counts := batch_of(problem).counts) and not counts[1]:
        return
    mend = spelled(tolerance / 2)
    if isinstance(epsilon, Schedule) and 0 < tolerance < epsilon.start:
        mend = f"{{start: {spelled(epsilon.start)}, end: {mend}}}"
    notices.warning(
        f"{algorithm.name}: epsilon ends at {last:.3g}, above the tolerance of {tolerance:g}, so "
        f"runs may end with any equality constraints unmet. Set 'epsilon: {mend}', or "
        f"give --set 'epsilon={mend}'."
    )
