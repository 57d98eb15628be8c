"""The run record: all that joins running to analysing. The reference shows the docstrings."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from coea_cli._helpers.names_as_typed import flattened, with_values
from coea_cli.algorithms import LISTINGS

FORMAT = 1
ORIGINS = ("problem_origin", "algorithm_origin")
RUN_KEYS = ("evaluations", "tolerance", "stop_at_target")  # the choices that are no parameters
IMPORTED = "imported"  # begins the revision of an algorithm whose runs another program made
IN_MEMORY = "<in memory>"  # the `file` of a function that is in none, as in a notebook


def _optional() -> Any:
    """A field that a record leaves out where it does not apply."""
    return Field(None, exclude_if=lambda value: value is None)


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Origin(_Part):
    """Which version of a problem or an algorithm ran: a built-in one's number, or a digest of the
    user's `files`, which lie beside `file`."""

    revision: str
    file: str | None = None
    name: str | None = None
    files: tuple[str, ...] = ()
    module: str | None = _optional()  # the name that imports `file`, for package.module:function

    @property
    def is_in_memory(self) -> bool:
        return self.file == IN_MEMORY

    @property
    def is_built_in(self) -> bool:
        return not self.file and self.revision.isdecimal()


def _later_defaults(algorithm: str, origin: Origin) -> Mapping[str, Any]:
    is_built_in = algorithm in LISTINGS and origin.is_built_in
    return LISTINGS[algorithm].later_defaults if is_built_in else {}


def without_later_defaults(
    algorithm: str, origin: Origin, parameters: dict[str, Any]
) -> dict[str, Any]:
    """The parameters as a record holds them: without those that the algorithm gained after its
    release, while they have their defaults. So earlier runs keep their identity."""
    later = _later_defaults(algorithm, origin)
    return {key: value for key, value in parameters.items() if (key, value) not in later.items()}


class Setting(_Part):
    """All that the runs of one table cell share."""

    format: Literal[1] = 1
    """The number of the format."""
    problem: str
    """The problem's name."""
    algorithm: str
    """The algorithm's name."""
    parameters: dict[str, Any]
    """The algorithm's parameters, including the defaults."""
    budget: int
    """The number of evaluations allowed."""
    tolerance: float
    """An equality counts as met if |h| is at most this."""
    stop_at_target: bool
    """Whether the run was to end at its first success."""
    problem_origin: Origin
    """Which version ran. Its `revision` is a number for what is built in, and a digest of the
    `files` for a user's code. `file` is relative to the results folder, `name` is the function in
    it, and `module` is the name that imports an installed one."""
    algorithm_origin: Origin
    """The same for the algorithm. The `revision` of an imported run begins with `imported`."""
    # The rest describes the setting, and is no part of its identity.
    changed: dict[str, Any]
    """The values that differ from the defaults."""
    label: str | None
    """The last label that a config gave this setting."""
    maximize: bool
    """Whether f is maximised."""
    best_known: float | None
    """The problem's best known f."""

    @property
    def identity(self) -> str:
        origins = [(o.revision, o.name) for o in (self.problem_origin, self.algorithm_origin)]
        stored_choices = flattened(self.parameters) | self._run_choices
        facts = [self.problem, self.algorithm, self.parameters, stored_choices, origins]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:12]

    @property
    def choices(self) -> dict[str, Any]:
        """Every value that `--set` could change, by its key."""
        later = _later_defaults(self.algorithm, self.algorithm_origin)
        left_out = {key: value for key, value in later.items() if key not in self.parameters}
        return flattened(self.parameters | left_out) | self._run_choices

    @property
    def _run_choices(self) -> dict[str, Any]:
        return dict(zip(RUN_KEYS, (self.budget, self.tolerance, self.stop_at_target), strict=True))

    @property
    def has_own_handler(self) -> bool:
        """Whether this is a built-in engine, and its origin is that of a user's handler."""
        choices, origin = self.choices, self.algorithm_origin
        handler = choices.get("handler", choices.get("handler.name"))
        return (
            self.algorithm in LISTINGS
            and handler == origin.name != self.algorithm
            and bool(origin.file)
        )

    @property
    def changed_parameters(self) -> dict[str, Any]:
        return {key: value for key, value in self.changed.items() if key not in RUN_KEYS}

    @property
    def title(self) -> str:
        """`aatm on g10`, or `aatm:T=10 on g10`."""
        return f"{with_values(self.algorithm, self.changed)} on {self.problem}"

    @property
    def is_imported(self) -> bool:
        return self.algorithm_origin.revision.startswith(IMPORTED)

    @property
    def has_built_in_problem(self) -> bool:
        return self.problem_origin.is_built_in

    @property
    def sign(self) -> float:
        return -1.0 if self.maximize else 1.0


class Point(_Part):
    """An evaluated point, with f in the user's sign. Values that were not finite are null.

    It has `x`, `f`, `g`, `h`, `violation`, `feasible` and `broken`, which lists the broken
    constraints, as in `["g2", "h1"]`.
    """

    x: list[float]
    f: float | None
    g: list[float | None]
    h: list[float | None]
    violation: float | None
    feasible: bool
    broken: list[str]

    @model_validator(mode="after")
    def _feasible_has_a_value(self) -> Self:
        if self.feasible and self.f is None:
            raise ValueError("a feasible point needs an f")
        return self


class FinalPoint(Point):
    epsilon: float


class Checkpoint(_Part):
    """The best point's values after a count of evaluations that its competition names."""

    evaluations: int
    f: float | None
    g: list[float | None]
    h: list[float | None]


class History(_Part):
    """The best point so far, after each of some counts of evaluations."""

    evaluations: list[int]
    f: list[float | None]
    violation: list[float | None]

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if not 0 < len(self.evaluations) == len(self.f) == len(self.violation):
            raise ValueError("the lists must be equally long")
        return self


class Record(Setting):
    """One run, as it is stored and as `solve` and `minimize` return it. Each f has the sign that
    the problem's function gives it. `model_dump()` gives every field."""

    seed: int
    """The seed of this run."""
    evaluations: int
    """The number used. Most algorithms stop after their last whole generation."""
    success_at: int | None
    """The evaluations up to the first feasible point within 1e-4 of `best_known`."""
    undefined_points: int
    """How many evaluations gave NaN or infinity."""
    best: Point
    """The best point of the run, judged at `tolerance`: the least violation, then the best f."""
    final: FinalPoint
    """The best member of the last population, judged at the algorithm's own last `epsilon`."""
    history: History
    """Up to 76 counts of `evaluations`, with the `f` and `violation` of the best point by then."""
    checkpoints: list[Checkpoint] | None = _optional()
    """The `f`, `g` and `h` of the best point at each count of `evaluations` that the problem's
    competition names."""
    start: list[float] | None = _optional()
    """The known design that was evaluated first."""
    equality_tolerances: list[float] | None = _optional()
    """One for each equality, where they were judged by their own sizes. The violations in `history`
    then have each h scaled so that its tolerance equals `tolerance`."""
    inequality_pairs: list[dict[str, float]] | None = _optional()
    """Opposite inequalities that were judged as one equality, each with the value up to which it
    counts as met, as in `[{"g1": 2e-09, "g2": 1e-09}]`."""
    rounding: float | None = _optional()
    """For an imported run, how far the digits of its f may be from the true value."""
    variable_names: list[str] | None = _optional()
    """The names that a user's problem gives its variables."""
    design: dict[str, Any] | None = _optional()
    """For a problem with `variables`, the best point by name, with choices as they were written."""
    failures: dict[str, int] | None = _optional()
    """How many calls of the function gave no values, by their cause."""
    ending: str | None = _optional()
    """Why a solve ended."""
    diagnostics: dict[str, Any]
    """The algorithm's own notes, such as ATM's `phase_generations`."""
    seconds: float
    """The time that the search took, without compiling."""
    versions: dict[str, str]
    """The versions of the software."""

    @property
    def setting(self) -> Setting:
        return Setting.model_construct(**{key: getattr(self, key) for key in Setting.model_fields})

    def __repr__(self) -> str:
        """The result in a line or two."""
        best = self.best
        state = "feasible" if best.feasible else f"infeasible (violation {best.violation})"
        if limits := [limit for pair in self.inequality_pairs or [] for limit in pair.values()]:
            state += f" with opposite inequalities as equalities within {max(limits):.2g}"
        x = ", ".join([*(f"{value:.7g}" for value in best.x[:10]), *["..."] * (len(best.x) > 10)])
        return (
            f"<Record of {self.title}, seed {self.seed}, {self.evaluations:,} evaluations: "
            f"f = {best.f}, {state}, at {self.design or f'x = [{x}]'}>"
        )

    __str__ = __repr__
