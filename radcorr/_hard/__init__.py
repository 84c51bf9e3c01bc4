"""Hard photons: the radiative matrix element, and NLO cross sections under cuts."""
