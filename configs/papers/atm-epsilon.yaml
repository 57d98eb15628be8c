# ATM Table VIII. The slower decays end above the tolerance, as in the paper.
problem: [g03, g05, g11, g13]
algorithm: atm
sweep:
  epsilon.decay: [1.0101, 1.0129, 1.0159, 1.0168, 1.0188]
