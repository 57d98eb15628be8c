# de-sqp against de where the local search cannot help. Judge it with --test ranksum.
problem:
  - rough.py:kinks
  - rough.py:minimax
  - rough.py:kinked_equality
  - rough.py:plateaus
  - rough.py:noise
  - rough.py:ripple
  - rough.py:holes
  - rough.py:knapsack
  - rough.py:mixed_valley
  - rough.py:rastrigin
  - rough.py:turned_rastrigin
  - rough.py:schwefel
algorithm: [de, de-sqp]
runs: 25
evaluations: 20000
