# yaml-language-server: $schema=schema.json
# The CEC 2006 protocol. Its table: coea table configs/cec2006.yaml --protocol --published
problem: cec2006
algorithm:
  - de-sqp
  - {name: de-sqp, label: restarted SLSQP, parameters: {de_share: 0}}
  - epsilon-de
runs: 25
evaluations: 500000
tolerance: 1e-4
stop_at_target: true   # success performance is the same either way; later errors are not
