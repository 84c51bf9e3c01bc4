"""One lepton line with two photons: Compton scattering, annihilation and pair creation, at one loop."""
