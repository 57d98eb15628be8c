# HEA-ACT Table 3: HEA-ACT and HEA-ACT_1.
problem: classic
algorithm: hea-act
sweep:
  elite: [all, 5]
