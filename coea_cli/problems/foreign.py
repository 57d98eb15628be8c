"""pymoo and pygmo problem objects as problems. Neither library is imported here."""

import inspect
from typing import Any

import numpy as np

from coea_cli.arrays import Floats
from coea_cli.errors import InputError
from coea_cli.problems.definition import Problem, Values, problem


def as_problem(thing: Any, name: str) -> Problem:
    """`thing` as a problem: one of ours, or a pymoo or pygmo problem or its class."""
    if isinstance(thing, Problem):
        return thing
    for marker, adapt in (("_evaluate", _from_pymoo), ("fitness", _from_pygmo)):
        if hasattr(thing, marker):
            return adapt(thing() if inspect.isclass(thing) else thing, name)
    if type(thing).__module__.startswith("pygmo"):
        # pygmo's own problems have their methods only once they are wrapped.
        import pygmo

        return _from_pygmo(pygmo.problem(thing), name)
    raise InputError(
        f"'{name}' is not a problem. Put @problem(bounds=[(lower, upper), ...]) above the "
        "function, or give a pymoo or pygmo problem."
    )


def _from_pymoo(peer: Any, name: str) -> Problem:
    _refuse_several(peer.n_obj, name)
    if not isinstance(peer.xl, np.ndarray) or not isinstance(peer.xu, np.ndarray):
        raise InputError(f"problem '{name}' has no array of bounds. Set its xl and xu.")

    def formula(x: Floats) -> Values:
        f, g, h = peer.evaluate(x.T, return_values_of=["F", "G", "H"])
        return f[:, 0], g.T, h.T

    return problem(
        list(zip(peer.xl, peer.xu, strict=True)),
        steps=[peer.vtype is int] * peer.n_var,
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
