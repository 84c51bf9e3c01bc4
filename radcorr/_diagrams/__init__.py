"""Feynman diagrams from a model: their generation, amplitudes, colour, spin sums and pictures."""
