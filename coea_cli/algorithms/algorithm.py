"""What an algorithm is."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias, overload

from pydantic import BaseModel

from coea_cli._helpers.parameter_models import parameter_model
from coea_cli.errors import InputError
from coea_cli.search.run import Run

Search: TypeAlias = Callable[..., object]
DEFAULT_BUDGET = 100_000


class Pace(NamedTuple):
    """Evaluations spent before the first generation, and in each one."""

    start: int
    generation: int


@dataclass(frozen=True, eq=False)
class Algorithm:
    """A search function with its typed parameters. Calling it calls the function."""

    name: str
    search: Search
    evaluations: int | Callable[[int], int]
    pace: Callable[[Any, int], Pace]
    requires: Mapping[str, Callable[[Any, int], bool]]
    scaled: Mapping[str, Callable[[Any, int], Any]]
    # What only `built_in` declares.
    slow_kernels: tuple[Any, ...] = ()
    moves_box: bool = False
    scales_equalities: bool = False
    uses_archive: bool = False
    takes_handler: bool = False
    own_handler: Callable[..., Any] | None = None  # a user's, which that parameter names
    # Why these parameters cannot be run with so many variables, if a short trial shows that.
    fault: Callable[[Any, int], str | None] | None = None

    def __call__(self, run: Run, *args: Any, **kwargs: Any) -> object:
        return self.search(run, *args, **kwargs)

    def budget(self, dimension: int) -> int:
        return self.evaluations(dimension) if callable(self.evaluations) else self.evaluations

    @property
    def is_built_in(self) -> bool:
        """Whether none of its code is a user's."""
        module = str(getattr(self.search, "__module__", ""))
        return module.startswith("coea_cli.algorithms.") and not self.own_handler

    @property
    def description(self) -> str:
        return inspect.getdoc(self.search) or ""

    @cached_property
    def parameters(self) -> type[BaseModel]:
        """A model of the arguments after the run. The key of `lambda_` is `lambda`."""
        arguments = list(inspect.signature(self.search, eval_str=True).parameters.values())
        if not arguments:
            raise InputError(f"algorithm '{self.name}' takes no run. Write {self.name}(run, ...).")
        return parameter_model("algorithm", self.name, arguments[1:])


@overload
def algorithm(search: Search, /) -> Algorithm: ...
@overload
def algorithm(
    *,
    name: str | None = ...,
    evaluations: int | Callable[[int], int] = ...,
    pace: Callable[[Any, int], Pace] = ...,
    requires: Mapping[str, Callable[[Any, int], bool]] | None = ...,
    revision: int = ...,
    scaled: Mapping[str, Callable[[Any, int], Any]] | None = ...,
) -> Callable[[Search], Algorithm]: ...
def algorithm(
    search: Search | None = None,
    /,
    *,
    name: str | None = None,
    evaluations: int | Callable[[int], int] = DEFAULT_BUDGET,
    pace: Callable[[Any, int], Pace] = lambda parameters, dimension: Pace(0, 1),
    requires: Mapping[str, Callable[[Any, int], bool]] | None = None,
    revision: int = 1,
    scaled: Mapping[str, Callable[[Any, int], Any]] | None = None,
) -> Algorithm | Callable[[Search], Algorithm]:
    """Make an algorithm of a function of a `Run` and typed parameters.

    `evaluations` is the default budget, or a function of the number of variables. `pace` and the
    rules in `requires` are functions of the parameters and that number; they let a config be
    refused before it runs. `scaled` has the defaults that follow the budget, each a function of
    the parameters and the budget. `revision` has no effect, as edits to a file are followed anyway.
    """

    def define(function: Search) -> Algorithm:
        title = name or function.__name__
        return Algorithm(title, function, evaluations, pace, requires or {}, scaled or {})

    return define(search) if search else define


def built_in(
    *,
    slow_kernels: tuple[Any, ...] = (),
    moves_box: bool = False,
    scales_equalities: bool = False,
    uses_archive: bool = False,
    takes_handler: bool = False,
    **options: Any,
) -> Callable[[Search], Algorithm]:
    """`algorithm` with its `options`, for the algorithms of this package, which declare more.

    `slow_kernels` take longest to compile, and a run reaches the first of them last; a first run's
    workers share them out. An algorithm that `moves_box` follows the search beyond the box that it
    is given. One that `scales_equalities` can start over from its best point, so that a single
    solve may judge each equality by its own size. One that `uses_archive` finds the run's very
    first points in `run.archive()`. One that `takes_handler` is an engine.
    """

    def define(search: Search) -> Algorithm:
        return replace(
            algorithm(name=search.__name__.replace("_", "-"), **options)(search),
            slow_kernels=slow_kernels,
            moves_box=moves_box,
            scales_equalities=scales_equalities,
            uses_archive=uses_archive,
            takes_handler=takes_handler,
        )

    return define
