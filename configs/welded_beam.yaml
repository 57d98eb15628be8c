# yaml-language-server: $schema=schema.json
# A design problem as the AATM paper runs it: 50 runs on a small budget.
problem: welded-beam
algorithm: aatm
runs: 50
evaluations: 30000
