# AATM Tables V to XI.
problem: [welded-beam, spring, speed-reducer, three-bar-truss, pressure-vessel]
algorithm: aatm
runs: 50
evaluations:
  welded-beam: 30000
  spring: 25000
  speed-reducer: 40000
  three-bar-truss: 17000
  pressure-vessel: 30000
