# HEA-ACT Table 9.
problem: classic
algorithm: hea-act
sweep:
  spx_children: [1, 3, 5, 7, 9]
