"""The routines that are taken from scipy's compiled modules, against its public functions."""

import subprocess
import sys

import numpy as np
import pytest
import scipy.optimize
import scipy.spatial

from coea_cli.algorithms.de_sqp import scipy_routines

SOLVE_THEN_IMPORT = """
import sys
import numpy as np
from coea_cli.algorithms.de_sqp import scipy_routines as ours

ours.lapack(), ours.slsqp_routine(), ours.pairwise_distances(np.eye(2))
print("scipy.optimize" in sys.modules)
import scipy.optimize
print(scipy.optimize.minimize(lambda x: (x[0] - 2) ** 2, [0], method="SLSQP").x.round())
print(scipy.linalg._flapack.dpotrf([[4]])[0], scipy.spatial.distance.cdist([[0]], [[3]]))
"""


@pytest.fixture(params=["listed", "unlisted"])
def routines(request, monkeypatch):
    if request.param == "unlisted":
        monkeypatch.setattr(scipy_routines, "_extension", lambda package, name: None)
    return scipy_routines


@pytest.mark.parametrize("shape", [(1, 1), (3, 7), (9, 4)])
def test_they_give_the_same_bits(routines, shape):
    rng = np.random.default_rng(sum(shape))
    A, b = rng.normal(size=shape[::-1]).T, rng.normal(size=shape[0])
    assert routines.nnls(A, b).tolist() == scipy.optimize.nnls(A, b)[0].tolist()
    assert (routines.pairwise_distances(A) == scipy.spatial.distance.cdist(A, A)).all()
    assert routines.lapack().dpotrf([[9.0]])[0] == 3
    with pytest.raises(ValueError, match="NaN"):
        routines.nnls(A, b * np.nan)


@pytest.mark.skipif(not scipy_routines.slsqp_routine(), reason="this scipy is not listed")
def test_the_packages_are_not_imported_and_still_can_be():
    said = subprocess.check_output([sys.executable, "-c", SOLVE_THEN_IMPORT], text=True)
    assert said.splitlines() == ["False", "[2.]", "[[2.]] [[3.]]"]
