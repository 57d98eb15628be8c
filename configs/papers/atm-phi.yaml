# ATM Table VI.
problem: classic
algorithm: atm
sweep:
  phi: [0, 0.3, 0.5, 0.7, 1, adaptive]
