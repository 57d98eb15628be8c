# HEA-ACT Table 21.
problem: [welded-beam, spring, speed-reducer, three-bar-truss]
algorithm: hea-act
evaluations: 100000
