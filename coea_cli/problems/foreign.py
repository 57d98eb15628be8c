"""pymoo and pygmo problem objects as problems. Neither library is imported here."""

import inspect
from typing import Any

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.errors import InputError
from coea_cli.problems.problem import Problem, Values, problem


def as_problem(thing: Any, name: str) -> Problem:
    """`thing` as a problem: one of ours, or a pymoo or pygmo problem or its class."""
    if isinstance(thing, Problem):
        return thing
    is_pygmos = getattr(thing, "__module__", "").startswith("pygmo")
    if is_pygmos or hasattr(thing, "_evaluate") or hasattr(thing, "fitness"):
        peer = _instance(thing, name)
        if is_pygmos:  # its own problems have their methods only once they are wrapped
            import pygmo

            peer = peer if isinstance(peer, pygmo.problem) else pygmo.problem(peer)
        return (_from_pygmo if hasattr(peer, "fitness") else _from_pymoo)(peer, name)
    raise InputError(
        f"'{name}' is not a problem. Put @problem(bounds=[(lower, upper), ...]) above the "
        "function, or give a pymoo or pygmo problem."
    )


def _instance(thing: Any, name: str) -> Any:
    try:
        return thing() if inspect.isclass(thing) else thing
    except TypeError as error:
        raise InputError(f"'{name}' needs arguments ({error}). Name an instance of it.") from None


def _from_pymoo(peer: Any, name: str) -> Problem:
    _refuse_several(peer.n_obj, name)
    if not isinstance(peer.xl, np.ndarray) or not isinstance(peer.xu, np.ndarray):
        raise InputError(f"problem '{name}' has no array of bounds. Set its xl and xu.")

    kind = peer.vtype if np.dtype(peer.vtype).kind in "biu" else float

    def formula(x: Floats) -> Values:
        f, g, h = peer.evaluate(x.T.astype(kind), return_values_of=["F", "G", "H"])
        return f[:, 0], g.T, h.T

    return problem(
        list(zip(peer.xl, peer.xu, strict=True)),
        steps=[kind is not float] * peer.n_var,
        vectorized=True,
        name=name,
    )(formula)


def _from_pygmo(peer: Any, name: str) -> Problem:
    def count(method: str, default: int) -> int:
        return int(getattr(peer, method)()) if hasattr(peer, method) else default

    _refuse_several(count("get_nobj", 1), name)
    bounds = list(zip(*peer.get_bounds(), strict=True))
    first_inequality, integers = 1 + count("get_nec", 0), count("get_nix", 0)

    def formula(x: Floats) -> Values:
        fitness = np.array([peer.fitness(point) for point in x.T.copy()]).T
        return fitness[0], fitness[first_inequality:], fitness[1:first_inequality]

    steps = [0] * (len(bounds) - integers) + [1] * integers
    return problem(bounds, steps=steps, vectorized=True, name=name)(formula)


def _refuse_several(objectives: int, name: str) -> None:
    if objectives != 1:
        raise InputError(f"problem '{name}' has {objectives} objectives. Combine them into one.")
