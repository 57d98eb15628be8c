# yaml-language-server: $schema=schema.json
# AATM on g10, as in Wang, Cai and Zhou 2009. Every value here is also the default.
problem: g10
algorithm: aatm
runs: 30              # with the seeds seed, seed + 1, ...
seed: 0
evaluations: 120000   # a hard cap on each run
tolerance: 1e-4       # |h| up to this counts as feasible when results are judged
parameters:
  mu: 50              # parents
  lambda: 200         # offspring per generation
  sigma: 0.5          # step sizes start at sigma * width / sqrt(n)
  epsilon: 5e-5       # equality tolerance during the search
  phi: adaptive       # or a fixed number from 0 to 1
  phase_one: half     # while nothing is feasible: half, all or violation
  T: 20               # generations between shrinking steps
  beta: 0.02          # each width shrinks by beta^(1/n) at most
  shrink: true
  termination: true   # stop shrinking a variable at the width alpha
