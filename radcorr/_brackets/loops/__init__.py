"""Feynman integrals by brackets: from propagators to Schwinger's parameters, and on to each region."""
