"""The built-in algorithms: a file for each, or a folder where it has parts of its own."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from coea_cli.algorithms.algorithm import Algorithm


class Listing(NamedTuple):
    """What is known of an algorithm without importing it, which would load numba."""

    module: str
    revision: int = 1  # raise it when seeded results change, so that stored runs go stale
    # By suite, the defaults that its paper gives for that suite, with `evaluations` for the budget.
    suite_defaults: Mapping[str, Mapping[str, Any]] = {}
    # The parameters that it has gained since its release. At these defaults they are left out of a
    # record, so that the identity of stored runs stays as it is.
    later_defaults: Mapping[str, Any] = {}


LISTINGS = {
    "atm": Listing("atm"),
    "aatm": Listing("aatm"),
    "hea-act": Listing("hea_act.generation_loop"),
    "ade": Listing("ade"),
    "de": Listing("de", later_defaults={"handler": "feasibility"}),
    "es": Listing("es"),
    "lshade": Listing("lshade"),
    "pso": Listing("pso"),
    "sr": Listing("sr"),
    "isres": Listing("isres"),
    "epsilon-de": Listing("epsilon_de"),
    "heco-de": Listing(
        "heco_de.generation_loop",
        suite_defaults={
            "cec2006": {"population": 450, "lambda": 45, "gamma": 0.7, "evaluations": 500_000}
        },
    ),
    "colshade": Listing("colshade.generation_loop"),
    "emag-es": Listing("emag_es"),
    "c2ode": Listing("c2ode"),
    "rdex": Listing("rdex.generation_loop"),
    "smes": Listing("smes"),
    "alpha-simplex": Listing("alpha_simplex"),
    "is-paes": Listing("is_paes.generation_loop"),
    "de-sqp": Listing("de_sqp.solver", revision=3),
}

# Methods that the four papers compare with and that coea lacks, each with the reason.
LEFT_OUT = {
    "cde": "Cultured DE was left out, since no reading of its descriptions gave its published "
    "results. `coea reproduce hea-act:5` shows its printed column.",
    "scm": "The society and civilisation model was left out, since no source at hand says how it "
    "moves a point. `coea reproduce aatm:5` shows its printed column.",
}


def suite_defaults(algorithm: str, problem: str) -> dict[str, Any]:
    """Those of a built-in algorithm on a built-in problem, by their names."""
    from coea_cli.problems import SUITES

    by_suite = LISTINGS[algorithm].suite_defaults if algorithm in LISTINGS else {}
    return next(
        (dict(values) for suite, values in by_suite.items() if problem in SUITES[suite]), {}
    )


class _Algorithms(Mapping[str, "Algorithm"]):
    """By name. A look-up imports the module, in which the function has that name."""

    def __getitem__(self, name: str) -> "Algorithm":
        module = import_module(f"{__name__}.{LISTINGS[name].module}")
        found: Algorithm = getattr(module, name.replace("-", "_"))
        return found

    def __contains__(self, name: object) -> bool:
        return name in LISTINGS

    def __iter__(self) -> Iterator[str]:
        return iter(LISTINGS)

    def __len__(self) -> int:
        return len(LISTINGS)


ALGORITHMS = _Algorithms()
