"""The built-in algorithms, one to a file."""

from coea_cli.algorithms import (
    aatm,
    ade,
    atm,
    colshade,
    de,
    de_sqp,
    emag_es,
    epsilon_de,
    hea_act,
    heco_de,
    isres,
    sr,
)

_PAPERS = atm.atm, aatm.aatm, hea_act.hea_act, ade.ade
_BASELINES = de.de, sr.sr, isres.isres, epsilon_de.epsilon_de
_RIVALS = heco_de.heco_de, colshade.colshade, emag_es.emag_es

ALGORITHMS = {each.name: each for each in (*_PAPERS, *_BASELINES, *_RIVALS, de_sqp.de_sqp)}
