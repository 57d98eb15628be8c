# HEA-ACT Table 8.
problem: classic
algorithm: hea-act
sweep:
  spx_parents: [6, 8, 10, 12, 14]
