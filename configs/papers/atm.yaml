# ATM Tables II to IV: the default setting.
problem: classic
algorithm: atm
