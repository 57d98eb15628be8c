# yaml-language-server: $schema=schema.json
# Four algorithms on six problems, at one budget. Each is tested against the first.
problem: [g01, g02, g05, g07, g09, g10]
algorithm:
  - aatm
  - name: atm
    parameters:
      epsilon: {start: 3, end: 5e-6}   # the published decay needs twice this budget
  - hea-act
  - name: de
    label: DE/rand/1
evaluations: 120000
