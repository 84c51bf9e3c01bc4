"""Hard photons: the radiative matrix element, and cross sections under cuts."""
