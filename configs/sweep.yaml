# yaml-language-server: $schema=schema.json
# How often should AATM shrink its box? A second key under sweep would make a grid.
problem: [g07, g10]
algorithm: aatm
sweep:
  T: [10, 15, 20, 25, 30]
