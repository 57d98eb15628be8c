# AATM Table XV.
problem: [g01, g02, g03, g04, g05, g06, g07, g08, g09, g10, g11, g12, g14, g15, g16, g18, g19, g24]
algorithm: aatm
sweep:
  beta: [0, 0.01, 0.02, 0.03, 0.05, 0.1]
