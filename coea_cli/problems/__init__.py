"""What a problem is, how it is evaluated, and the built-in ones."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import import_module

from coea_cli.problems.problem import Problem


class Suite(Mapping[str, Problem]):
    """Problems by name. The names cost nothing, and a look-up imports formulas but no data."""

    def __init__(self, homes: Mapping[str, str]) -> None:
        """`homes` tells for each name which module of `suites` defines the problem."""
        self.homes = homes

    def __getitem__(self, name: str) -> Problem:
        return _defined_in(self.homes[name])[name]

    def __contains__(self, name: object) -> bool:
        return name in self.homes

    def __iter__(self) -> Iterator[str]:
        return iter(self.homes)

    def __len__(self) -> int:
        return len(self.homes)


@cache
def _defined_in(module: str) -> dict[str, Problem]:
    values = vars(import_module(f"{__name__}.suites.{module}")).values()
    found = (item for value in values for item in (value if type(value) is list else [value]))
    return {item.name: item for item in found if isinstance(item, Problem)}


def _numbered(package: str, pattern: str, **numbers_of_module: Iterable[int]) -> Suite:
    modules = {k: module for module, numbers in numbers_of_module.items() for k in numbers}
    return Suite({pattern.format(k): f"{package}.{modules[k]}" for k in sorted(modules)})


def _joined(suites: Iterable[Suite]) -> Suite:
    return Suite({name: home for suite in suites for name, home in suite.homes.items()})


_CEC2017 = {
    f"cec2017-d{size}": _numbered(
        "cec2017", f"c{{:02}}-d{size}", c01_c11=range(1, 12), c12_c28=range(12, 29)
    )
    for size in (10, 30, 50, 100)
}
SUITES = {
    "cec2006": _numbered(
        "cec2006", "g{:02}", g01_g13=range(1, 14), g14_g19=range(14, 20), g20_g24=range(20, 25)
    ),
    "classic": _numbered("cec2006", "g{:02}", g01_g13=range(1, 14)),
    "design": Suite(dict.fromkeys(_defined_in("design"), "design")),
    **_CEC2017,
    "cec2017": _joined(_CEC2017.values()),
    "cec2020rw": _numbered(
        "cec2020rw",
        "rc{:02}",
        chemical=range(1, 8),
        synthesis=range(8, 15),
        parts=[17, 18, 19, 20, 25, 28, 30],
        machines=[15, 16, 21, 23, 29, 32],
        gears=[22, 26, 31],
        gripper=[24],
        structures=[27, 33],
        power=range(34, 44),
        wind=[44],
        inverters=range(45, 51),
        rations=range(51, 58),
    ),
}
PROBLEMS = _joined(SUITES.values())

# Raise when a built-in problem's values change, so that its stored runs are not reused.
REVISION = 1
