# Three algorithms on the problem `cost` in beam.py. Paths start at this file's folder.
problem: beam.py:cost
algorithm: [aatm, hea-act, de]
evaluations: 10000
