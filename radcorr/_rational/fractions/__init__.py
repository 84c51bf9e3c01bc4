"""Partial fractions of dependent propagators, after F. Feng, "$Apart" (2012)."""
