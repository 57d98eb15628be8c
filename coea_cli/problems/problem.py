"""What a problem is."""

import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.errors import InputError

Values: TypeAlias = Any  # f, or (f, g), or (f, g, h)
Formula: TypeAlias = Callable[[Floats], Values]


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

    def __call__(self, x: Any) -> Values:
        return self.formula(np.array(x, dtype=float))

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


def problem(
    bounds: Sequence[Sequence[float]],
    *,
    steps: Sequence[float] | None = None,
    maximize: bool = False,
    best_known: float | None = None,
    vectorized: bool = False,
    names: Sequence[str] | None = None,
    name: str | None = None,
    best_x: Sequence[float] | None = None,
    source: str = "",
) -> Callable[[Formula], Problem]:
    """Make a problem of a function that returns f, (f, g) or (f, g, h), with g <= 0 and h = 0.

    `bounds` holds a (lower, upper) pair per variable. A step of 0 leaves a variable continuous;
    any other keeps it to that step's multiples. A `vectorized` function gets many points at once,
    one row per variable. `best_known` is in the function's own sign.
    """
    if callable(bounds):
        raise InputError("@problem needs bounds. Write @problem(bounds=[(lower, upper), ...]).")

    def define(formula: Formula) -> Problem:
        title = name or str(getattr(formula, "__name__", "problem"))
        try:
            box = _pairs(bounds)
            variables = _one_each("names", names, [f"x{i + 1}" for i in range(len(box))])
            grid = np.array(_one_each("steps", steps, [0.0] * len(box)), dtype=float)
            for variable, (lower, upper), step in zip(variables, box, grid, strict=True):
                _check_variable(variable, lower, upper, step)
            if best_known is not None and not math.isfinite(best_known):
                raise InputError(f"best_known is {best_known}. Give a finite number, or none.")
        except (ValueError, TypeError) as error:
            raise InputError(f"problem '{title}': {error}") from None
        return Problem(
            name=title,
            formula=formula,
            lower=box[:, 0].copy(),
            upper=box[:, 1].copy(),
            steps=grid,
            names=tuple(map(str, variables)),
            maximize=bool(maximize),
            vectorized=vectorized,
            best_known=None if best_known is None else float(best_known),
            best_x=None if best_x is None else tuple(map(float, best_x)),
            source=source,
        )

    return define


def _pairs(bounds: Sequence[Sequence[float]]) -> Floats:
    try:
        box = np.array(bounds, dtype=float)
    except (ValueError, TypeError):
        box = np.empty(0)
    if box.ndim != 2 or box.shape[1] != 2 or not len(box):
        raise InputError("bounds must be a (lower, upper) pair per variable: [(0, 1), (-5, 5)].")
    return box


def _one_each(key: str, given: Sequence[Any] | None, default: list[Any]) -> list[Any]:
    if given is None:
        return default
    if np.shape(given) != (len(default),):
        raise InputError(f"{key} needs a list of {len(default)} entries, one per pair of bounds.")
    return list(given)


def _check_variable(name: str, lower: float, upper: float, step: float) -> None:
    span = f"({lower:g}, {upper:g})"
    if not math.isfinite(float(upper) - float(lower)):
        raise InputError(f"the bounds of {name}, {span}, are not finite. Give finite bounds.")
    if lower > upper:
        raise InputError(f"the bounds of {name}, {span}, are reversed. Put the lower one first.")
    if not 0 <= step < math.inf:
        raise InputError(f"the step of {name} is {step:g}. Use 0 (continuous) or a positive step.")
    if step and np.greater(*grid_ends(lower, upper, step)):
        raise InputError(f"no multiple of {step:g} is in {span}, the bounds of {name}. Widen them.")


def grid_ends(lower: float, upper: float, step: float) -> tuple[int, int]:
    """The first and last k with k * step inside the bounds, forgiving rounding as in 0.3 / 0.1."""
    return math.ceil(lower / step - 1e-9), math.floor(upper / step + 1e-9)
