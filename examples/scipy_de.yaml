# scipy's differential evolution against the built-in one, at one budget.
problem: [spring, welded-beam]
algorithm: [de, scipy_de.py:scipy_de]
runs: 10
evaluations: 10000
