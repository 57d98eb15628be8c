"""The compiled routines that the solver takes from scipy.

Importing `scipy.optimize` takes longer than a whole solve of a small problem. So the routines' own
modules are loaded without the packages around them. Those modules are not public, and with a
release of scipy that is not listed here, the public functions serve instead.
"""

import sys
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from threadpoolctl import ThreadpoolController

from coea_cli._helpers.array_types import Floats

KNOWN_RELEASES = ("1.16.", "1.17.", "1.18.")
TOO_MANY_ITERATIONS = 3


def slsqp_routine() -> Any:
    """None if `scipy.optimize.minimize` has to serve."""
    return getattr(_extension("optimize", "_slsqplib"), "slsqp", None)


def nnls(A: Floats, b: Floats) -> Floats:
    """The x >= 0 that brings A x nearest to b. Raises as `scipy.optimize.nnls` does."""
    if not (extension := _extension("optimize", "_slsqplib")):
        return np.asarray(import_module("scipy.optimize").nnls(A, b)[0])
    A = np.asarray_chkfinite(A, float, order="C")
    x, _, status = extension.nnls(A, np.asarray_chkfinite(b, float), 3 * A.shape[1])
    if status == TOO_MANY_ITERATIONS:
        raise RuntimeError("too many iterations")
    return np.asarray(x)


def pairwise_distances(points: Floats) -> Floats:
    """Between the rows."""
    if extension := _extension("spatial", "_distance_pybind"):
        return np.asarray(extension.cdist_euclidean(points, points))
    return np.asarray(import_module("scipy.spatial.distance").cdist(points, points))


def lapack() -> Any:
    return _extension("linalg", "_flapack") or import_module("scipy.linalg.lapack")


@cache
def blas_libraries() -> Any:
    """numpy's, and the one that scipy brings."""
    lapack()
    return ThreadpoolController().select(user_api="blas")


@cache
def _extension(package: str, name: str) -> Any:
    """A compiled module of one of scipy's packages, or None if it cannot be relied on."""
    spec = _spec(package, name)
    has_long_indices = _spec("linalg", "_flapack_64")
    if not (spec and spec.loader and scipy.__version__.startswith(KNOWN_RELEASES)):
        return None
    if has_long_indices:
        return None
    if spec.name in sys.modules:
        return sys.modules[spec.name]
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    sys.modules.pop(spec.name, None)  # so that its package can still import it as usual
    return module


def _spec(package: str, name: str) -> ModuleSpec | None:
    folder = Path(scipy.__file__).with_name(package)
    return PathFinder.find_spec(f"scipy.{package}.{name}", [str(folder)])
