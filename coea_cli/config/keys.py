"""What a config may say."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from coea_cli._helpers.cec2006_constants import TOLERANCE
from coea_cli._helpers.names_as_typed import find_key
from coea_cli.algorithms import ALGORITHMS
from coea_cli.config.typed_values import fields_of

MAX_RUNS = 1_000_000
Budget = Annotated[int, Field(ge=1, le=10**12)]


class Entry(BaseModel):
    """An algorithm with parameters of its own."""

    model_config = ConfigDict(extra="forbid")

    name: str
    label: Annotated[str, Field(max_length=200)] | None = None
    parameters: dict[str, Any] | None = None


class Config(BaseModel):
    """An experiment: every problem, with every algorithm, at every point of the sweep."""

    model_config = ConfigDict(extra="forbid")

    problem: str | list[str] = Field(description="a name, a suite, file.py:function, or a list")
    algorithm: str | Entry | list[str | Entry] = Field(
        description="a name, file.py:function, or a list of those and {name, label, parameters}"
    )
    runs: int = Field(
        30,
        ge=1,
        le=MAX_RUNS,
        description="runs per setting, each with the next seed",
    )
    seed: int = Field(0, ge=0, le=2**62, description="the first seed")
    evaluations: Budget | dict[str, Budget] | None = Field(
        None,
        description="the budget of a run, or one per problem; by default that of the problem's "
        "competition, or else of the algorithm's paper",
    )
    tolerance: float = Field(TOLERANCE, ge=0, description="|h| up to this counts as feasible")
    stop_at_target: bool = Field(
        False,
        description="end a run at its first feasible point within 1e-4 of the best known value",
    )
    parameters: dict[str, Any] | None = Field(
        None, description="values for each algorithm that has these parameters"
    )
    sweep: dict[str, Any] | None = Field(
        None,
        description="lists of values for parameters, evaluations or tolerance; several make a grid",
    )


def owners_of(key: str) -> list[str]:
    """The built-in algorithms that have this parameter."""
    head = key.partition(".")[0]
    return [name for name, each in ALGORITHMS.items() if find_key(head, fields_of(each.parameters))]
