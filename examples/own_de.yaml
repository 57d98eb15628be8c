# The differential evolution in own_de.py against the built-in one.
problem: [g04, g09]
algorithm: [de, own_de.py:own_de]
evaluations: 20000
