# ATM Table V: HNISS, HNISS+ and HNISS-.
problem: [g01, g05, g06, g07, g10, g11]
algorithm: atm
sweep:
  phase_one: [half, all, violation]
