# HEA-ACT Tables 12 to 20.
problem: [welded-beam, spring, speed-reducer, three-bar-truss]
algorithm: hea-act
evaluations:
  welded-beam: 30000
  spring: 24000
  speed-reducer: 40000
  three-bar-truss: 15000
