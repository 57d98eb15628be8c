# The algorithm `search` in own_algorithm.py against AATM.
problem: [g04, g07, g09]
algorithm:
  - aatm
  - name: own_algorithm.py:search
    label: mine
    parameters: {narrowing: 0.985}
