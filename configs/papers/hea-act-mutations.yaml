# HEA-ACT Table 6: HEA-ACT and its versions 1 to 3.
problem: classic
algorithm: hea-act
sweep:
  mutations: [both, none, diversity, ibga]
