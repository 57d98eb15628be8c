# ATM Table VII.
problem: classic
algorithm: atm
sweep:
  sigma: [0.2, 0.4, 0.6, 0.8, 1]
