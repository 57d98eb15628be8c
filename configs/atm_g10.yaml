# yaml-language-server: $schema=schema.json
# ATM (ATMES) on g10, as in Wang, Cai, Zhou and Zeng 2008. Every value here is also the default.
problem: g10
algorithm: atm
runs: 30              # with the seeds seed, seed + 1, ...
seed: 0
evaluations: 240000   # a hard cap on each run
tolerance: 1e-4       # |h| up to this counts as feasible when results are judged
parameters:
  mu: 50              # parents
  lambda: 300         # offspring per generation
  sigma: 0.8          # step sizes start at sigma * width / sqrt(n)
  epsilon:            # equality tolerance during the search; this one ends at 5e-6
    start: 3
    decay: 1.0168     # divides it each generation
    floor: 0
  phi: adaptive       # or a fixed number from 0 to 1
  phase_one: half     # while nothing is feasible: half, all or violation
