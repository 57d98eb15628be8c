"""The 24 problems of the CEC 2006 competition, all as minimisation.

Best known values are the report's. They use its equality tolerance of 1e-4, so with equalities
they lie a little below the exact optimum.
"""

from functools import partial

from coea_cli.problems.problem import problem

cec2006 = partial(
    problem,
    source="Liang, Runarsson, Mezura-Montes, Clerc, Suganthan, Coello Coello and Deb, Problem "
    "Definitions and Evaluation Criteria for the CEC 2006 Special Session on Constrained "
    "Real-Parameter Optimization, 2006",
)
