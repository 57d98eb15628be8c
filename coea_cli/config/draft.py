"""What a config may say, and reading one from a file and the command line."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from coea_cli.algorithms import ALGORITHMS
from coea_cli.config.document import Text, origin_of, read_document, read_value, refusal
from coea_cli.config.fields import fields_of, with_known_keys
from coea_cli.errors import InputError
from coea_cli.protocol import TOLERANCE
from coea_cli.spelling import find_key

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
    runs: int = Field(30, ge=1, le=MAX_RUNS, description="seeds are seed, seed + 1, ...")
    seed: int = Field(0, ge=0, le=2**62, description="the first seed")
    evaluations: Budget | dict[str, Budget] | None = Field(
        None, description="the budget of a run, or one per problem; default: the published one"
    )
    tolerance: float = Field(TOLERANCE, ge=0, description="|h| up to this counts as feasible")
    stop_at_target: bool = Field(False, description="end a run at its first success")
    parameters: dict[str, Any] | None = Field(None, description="for each algorithm that has them")
    sweep: dict[str, Any] | None = Field(None, description="lists of values; several make a grid")


@dataclass
class Draft:
    """A config whose keys are known, and whose values are still text that knows its line."""

    name: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    overrides: dict[str, Any] = field(default_factory=dict)  # parameters from the command line
    folder: Path = field(default_factory=Path)  # file.py:function is relative to this

    def mapping(self, key: str) -> dict[str, Any]:
        return as_mapping(self.key(key), self.values.get(key))

    def key(self, key: str) -> Text:
        """The key as it was written, or else a stand-in that points to the config."""
        written = next((k for k in self.values if k == key), None)
        return Text(key, origin_of(written) or self.name)

    def assign(self, assignment: str, origin: str) -> None:
        """Apply one KEY=VALUE from the command line."""
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            raise InputError(f"{origin}: is not KEY=VALUE. Write, for example, --set T=10.")
        value = read_value(text, origin)
        head, _, rest = key.partition(".")
        section = find_key(head, fields_of(Config))
        if section == "sweep" and rest:
            self._replace("sweep", {**self._sweep_without(rest), Text(rest, origin): value}, origin)
            return
        name = rest if section == "parameters" and rest else key
        self._replace("sweep", self._sweep_without(name), origin_of(self.key("sweep")))
        if section and not rest:
            self._replace(section, value, origin)
        else:
            self.overrides[Text(name, origin)] = value

    def name_all(self, key: str, names: list[str] | None, origin: str | None = None) -> None:
        """Apply `--problem` or `--algorithm`, if it was given."""
        if names:
            origin = f"--{key}" if origin is None else origin
            self._replace(key, [Text(name, origin) for name in names], origin)

    def _sweep_without(self, name: str) -> dict[str, Any]:
        return {k: v for k, v in self.mapping("sweep").items() if not find_key(k, [name])}

    def _replace(self, key: str, value: Any, origin: str) -> None:
        self.values.pop(key, None)
        self.values[Text(key, origin)] = value


def read_config(path: Path | None, assignments: Sequence[tuple[str, str]] = ()) -> Draft:
    """The config in a file, or an empty one, changed by (KEY=VALUE, origin) pairs."""
    draft = Draft()
    if path:
        tree = read_document(path)
        if not tree or not isinstance(tree, dict):
            cause = "is empty" if not tree else "is not a mapping of keys to values"
            raise InputError(
                f"{path}:1: {cause}. Write at least the lines 'problem: g10' and 'algorithm: aatm'."
            )
        # These keys give anchors a home, and editors their schema.
        tree = {k: v for k, v in tree.items() if not k.lower().startswith(("x-", "$schema"))}
        values = with_known_keys(tree, fields_of(Config), _misplaced_parameter)
        draft = Draft(str(path), values, folder=path.parent)
    for assignment, origin in assignments:
        draft.assign(assignment, origin)
    return draft


def as_mapping(key: str, value: Any) -> dict[str, Any]:
    if value is None or isinstance(value, dict):
        return value or {}
    raise refusal(key, f"{key} must hold indented 'key: value' lines, as in 'T: 20'.")


def owners_of(key: str) -> list[str]:
    """The built-in algorithms that have this parameter."""
    head = key.partition(".")[0]
    return [name for name, each in ALGORITHMS.items() if find_key(head, fields_of(each.parameters))]


def _misplaced_parameter(key: str) -> str:
    return "It is a parameter: indent it under 'parameters:'." if owners_of(key) else ""
