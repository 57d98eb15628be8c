# HEA-ACT Tables 2, 4 and 5 and Figure 3: the default setting.
problem: classic
algorithm: hea-act
