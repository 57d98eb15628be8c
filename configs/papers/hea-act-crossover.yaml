# HEA-ACT Table 7.
problem: classic
algorithm: hea-act
sweep:
  crossover: [two-point, blx, simplex]
