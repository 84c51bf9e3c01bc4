"""The integrals of the exchange of two photons with a proton that has form factors."""
