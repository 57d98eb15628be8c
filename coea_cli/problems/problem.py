"""What a problem is."""

import inspect
import math
import numbers
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Never, TypeAlias

import numpy as np

from coea_cli._helpers.array_types import Floats
from coea_cli.errors import InputError, suggestion
from coea_cli.problems.bounds import check_variable, checked_start, fault_of, one_each, read_bounds
from coea_cli.problems.variables import Variable, keyword_formula, read_variables

Values: TypeAlias = Any  # f, or (f, g), or (f, g, h)
Formula: TypeAlias = Callable[[Floats], Values]

SCIPY_ADVICE = (
    "Return the constraints from the function, as in `return f, [g1, g2], [h1]`, or keep scipy's "
    "own and call scipy.optimize.minimize(..., method=coea_cli.scipy_method)."
)


@dataclass(frozen=True, eq=False)
class Problem:
    """A formula and its box. Calling it calls the formula."""

    name: str
    formula: Formula
    lower: Floats
    upper: Floats
    steps: Floats
    names: tuple[str, ...]
    maximize: bool
    vectorized: bool
    best_known: float | None
    best_x: tuple[float, ...] | None
    source: str
    # A competition's rules: the budget of a run, and the counts at which it reports the best point.
    budget: int | None = None
    checkpoints: tuple[int, ...] = ()
    start: tuple[float, ...] | None = None
    catalogues: Mapping[int, Floats] = field(default_factory=dict)  # sorted, by variable
    variables: tuple[Variable, ...] = ()  # if they are more than numbers: integers and choices
    # How the function is to be called, as `problem` describes.
    timeout: float | None = None
    keep_going: bool = False
    noisy: bool | None = None

    def __call__(self, x: Any = None, /, *others: Any, **keywords: Any) -> Values:
        """With a vector. A function of `variables` also takes its own arguments."""
        if not self.variables:
            return self.formula(np.array(keywords["x"] if x is None else x, dtype=float))
        if others or keywords or not isinstance(x, list | tuple | np.ndarray | Mapping):
            first = [] if x is None else [x]
            return self.formula.__wrapped__(*first, *others, **keywords)  # type: ignore[attr-defined]
        return self.formula(np.array(self.numbers_of(x), dtype=float))

    @property
    def dimension(self) -> int:
        return len(self.lower)

    @property
    def sign(self) -> float:
        """Turns the user's f into one to minimise, and back."""
        return -1.0 if self.maximize else 1.0

    @property
    def description(self) -> str:
        return inspect.getdoc(self.formula) or ""

    @property
    def is_built_in(self) -> bool:
        module = getattr(self.formula, "__module__", None) or ""
        return module.startswith("coea_cli.problems.suites.")

    @property
    def has_own_names(self) -> bool:
        """Whether a user has named the variables."""
        return not self.is_built_in and any(n != f"x{j + 1}" for j, n in enumerate(self.names))

    @property
    def needs_own_process(self) -> bool:
        """Whether a call may have to be ended, or outlived."""
        return not self.is_built_in and (self.timeout is not None or self.keep_going)

    def shown(self, x: Iterable[float]) -> list[Any]:
        """The values as a user writes them, with integers and choices."""
        values = list(map(float, x))
        pairs = zip(self.variables, values, strict=False)
        return [variable.value_of(value) for variable, value in pairs] or values

    def design(self, x: Iterable[float]) -> dict[str, Any]:
        return dict(zip(self.names, self.shown(x), strict=True))

    def text_of(self, x: Iterable[float]) -> str:
        """A point for a message, with all its digits."""
        if not (self.variables or self.has_own_names):
            return f"x = {self.shown(x)}"
        named = ", ".join(f"{name} = {value!r}" for name, value in self.design(x).items())
        return named if self.variables else f"x = {self.shown(x)} ({named})"

    def in_order(self, design: Mapping[str, Any]) -> list[Any]:
        if design.keys() != set(self.names):
            raise InputError(
                f"a design has values for {', '.join(map(str, design)):.80}. Give one for each of: "
                f"{', '.join(self.names):.200}."
            )
        return [design[name] for name in self.names]

    def numbers_of(self, values: Any) -> Any:
        """A design that is given in order or by name, with positions in place of choices."""
        values = self.in_order(values) if isinstance(values, Mapping) else values
        if (
            not self.variables
            or not isinstance(values, Collection)
            or len(values) != self.dimension
        ):
            return values
        return [
            variable.position_of(name, value) if variable.choices else value
            for name, variable, value in zip(self.names, self.variables, values, strict=True)
        ]

    def not_allowed(self, x: Iterable[float]) -> list[str]:
        """The variables that are out of their bounds, off their grid or not in their catalogue."""
        ranges = zip(self.names, x, self.lower, self.upper, self.steps, strict=True)
        return [
            name
            for j, (name, value, lower, upper, step) in enumerate(ranges)
            if fault_of(value, lower, upper, step, self.catalogues.get(j))
        ]

    def starting_at(self, start: Any) -> "Problem":
        ranges = list(zip(self.names, self.lower, self.upper, self.steps, strict=True))
        return replace(self, start=checked_start(self.numbers_of(start), ranges, self.catalogues))


def problem(
    bounds: Iterable[Any] | None = None,
    *,
    variables: Mapping[str, Any] | None = None,
    steps: Sequence[float] | None = None,
    maximize: bool = False,
    best_known: float | None = None,
    vectorized: bool = False,
    names: Sequence[str] | None = None,
    name: str | None = None,
    best_x: Iterable[Any] | None = None,
    source: str = "",
    start: Iterable[Any] | None = None,
    timeout: float | None = None,
    keep_going: bool = False,
    noisy: bool | None = None,
    **unknown: Never,
) -> Callable[[Callable[..., Values]], Problem]:
    """Make a problem of a function that returns f, (f, g) or (f, g, h), with g <= 0 and h = 0.

    - `bounds` holds a (lower, upper) pair per variable, or a set of its allowed values. scipy's
      `Bounds` works too. Equal bounds fix a variable. There can be up to 100,000 variables.
    - `steps` has one step per variable. 0 leaves it continuous, and any other step keeps it to that
      step's multiples, so 1 makes it an integer.
    - `names` are the variables' names in output and messages.
    - `variables` stands in for those three. It maps each name to a (lower, upper) pair, a range of
      integers or a list of choices, and the function gets them as keywords.
    - `start` is a known design, which every algorithm evaluates first. With it, a bound may be
      open: None, infinite, or at least 1e20.
    - `maximize` makes f a maximum. Results keep the function's sign.
    - `best_known` is in that sign too. It serves errors and success rates, and no algorithm sees
      it.
    - A `vectorized` function gets many points at once, with a row per variable and a column per
      point. f and each constraint then have a value per point.
    - A call that takes more than `timeout` seconds is ended, and its point is undefined. With
      `keep_going`, so is the point of a call that raises or ends its process. With either, the
      function runs as plain Python in a process of its own, also in `coea run` and `minimize`.
    - `solve` evaluates a design once unless the function is `noisy`, which by default means that
      it draws random numbers.
    - `name` replaces the function's name. `coea show` prints `best_x` and `source`.
    """
    if callable(bounds) or (bounds is None and variables is None):
        raise InputError("@problem needs bounds. Write @problem(bounds=[(lower, upper), ...]).")
    for key in unknown:
        keys = list(inspect.signature(problem).parameters)[:-1]
        advice = {"constraints": SCIPY_ADVICE, "x0": "Call it start."}.get(key)
        raise InputError(f"@problem takes no '{key}'. {advice or suggestion(key, keys)}")
    if variables is not None and not (bounds is None and steps is None and names is None):
        raise InputError("@problem takes variables, or else bounds, steps and names. Drop one.")
    bounds = list(bounds) if isinstance(bounds, Iterator) else bounds  # it may serve twice

    def define(function: Callable[..., Values]) -> Problem:
        title = name or str(getattr(function, "__name__", "problem"))
        try:
            if best_known is not None and not math.isfinite(best_known):
                raise InputError(f"best_known is {best_known}. Give a finite number, or none.")
            named = {} if variables is None else read_variables(variables)
            box, grid, titles, catalogues = _ranges(named, bounds, steps, names, title, start)
            made = Problem(
                name=title,
                formula=keyword_formula(function, named, vectorized) if named else function,
                lower=box[:, 0].copy(),
                upper=box[:, 1].copy(),
                steps=grid,
                names=titles,
                maximize=bool(maximize),
                vectorized=vectorized,
                best_known=None if best_known is None else float(best_known),
                best_x=None,
                source=source,
                catalogues=catalogues,
                variables=tuple(named.values()),
                timeout=checked_seconds("timeout", timeout),
                keep_going=bool(keep_going),
                noisy=noisy,
            )
            if best_x is not None:
                optimum = one_each("best_x", made.numbers_of(best_x), [0.0] * len(box))
                made = replace(made, best_x=tuple(map(float, optimum)))
            return made if start is None else made.starting_at(start)
        except (ValueError, TypeError) as error:
            raise InputError(f"problem '{title}': {error}") from None

    return define


def _ranges(
    variables: dict[str, Variable], bounds: Any, steps: Any, names: Any, title: str, start: Any
) -> tuple[Floats, Floats, tuple[str, ...], dict[int, Floats]]:
    """The checked box, steps, names and catalogues, from the variables if there are any."""
    if variables:
        names = list(variables)
        bounds = [variable.bounds for variable in variables.values()]
        steps = [variable.step for variable in variables.values()]
    box, catalogues = read_bounds(bounds, title, start)
    names = one_each("names", names, [f"x{i + 1}" for i in range(len(box))])
    grid = np.array(one_each("steps", steps, [0.0] * len(box)), dtype=float)
    grid[list(catalogues)] = 0
    for name, (lower, upper), step in zip(names, box, grid, strict=True):
        check_variable(name, lower, upper, step, has_start=start is not None)
    return box, grid, tuple(map(str, names)), catalogues


def checked_seconds(key: str, seconds: Any) -> float | None:
    """A time limit, or None if there is none."""
    if seconds is None or seconds == math.inf:
        return None
    if isinstance(seconds, bool) or not (isinstance(seconds, numbers.Real) and float(seconds) > 0):
        raise InputError(f"{key} is {seconds!r:.40}. Give a number of seconds above 0.")
    return float(seconds)
