# yaml-language-server: $schema=schema.json
# de-sqp, four rivals and two swarm algorithms: coea table configs/design-more.yaml --test ranksum
# mealpy is optional: install it with  pip install '.[libraries]'
problem: design-more
algorithm:
  - de-sqp
  - rdex
  - c2ode
  - heco-de
  - colshade
  - {name: mealpy.OriginalGWO, parameters: {pop_size: 30}}
  - {name: mealpy.OriginalWOA, parameters: {pop_size: 30}}
runs: 25
evaluations: 10000
