# yaml-language-server: $schema=schema.json
# Stochastic ranking and its successor. `coea table configs/sr.yaml --published` adds the column
# that the ATM paper quotes for sr.
problem: classic
algorithm: [sr, isres]
