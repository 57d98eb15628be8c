# yaml-language-server: $schema=schema.json
# The CEC 2010 protocol. Its tables: coea table configs/cec2010.yaml --protocol --published
# Each run gets the competition's budget of 20,000 evaluations per variable.
problem: cec2010
algorithm: [de-sqp, rdex, c2ode, heco-de, colshade]
runs: 25
