# ADE Tables 1 to 12 and Figures 4 to 9.
problem:
  - three-bar-truss
  - spring
  - pressure-vessel-continuous
  - welded-beam-7
  - speed-reducer
  - himmelblau
algorithm: [ade, de]
