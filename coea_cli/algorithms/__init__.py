"""The built-in algorithms, one to a file."""

from coea_cli.algorithms import aatm, ade, atm, de, hea_act

ALGORITHMS = {each.name: each for each in (atm.atm, aatm.aatm, hea_act.hea_act, ade.ade, de.de)}
