# Made the records in results/. They stay as they are: every later release must read them.
problem: [g05, tank.py:tank]
algorithm: [aatm, {name: atm, label: short, parameters: {epsilon: {start: 3, end: 5e-6}}}]
runs: 2
evaluations: 900
