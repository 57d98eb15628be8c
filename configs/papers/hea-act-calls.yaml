# HEA-ACT Table 11.
problem: classic
algorithm: hea-act
sweep:
  spx_calls: [20, 30, 40, 50, 60]
