# yaml-language-server: $schema=schema.json
# How soon the design problems are solved: coea table configs/design.yaml --protocol
problem: design
algorithm: [de-sqp, de]
runs: 25
evaluations: 20000
