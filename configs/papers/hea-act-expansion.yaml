# HEA-ACT Table 10.
problem: classic
algorithm: hea-act
sweep:
  spx_expansion: [6, 8, 10, 12, 14]
