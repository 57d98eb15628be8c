# yaml-language-server: $schema=schema.json
# The CEC 2020 protocol. Its tables: coea table configs/cec2020rw.yaml --protocol --published
# Each run gets the competition's budget, from 100,000 to 1,000,000 evaluations by the size.
problem: cec2020rw
algorithm: [de-sqp, colshade, emag-es]
runs: 25
