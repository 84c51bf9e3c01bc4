"""Rational functions, and partial fractions of dependent propagators after F. Feng's $Apart."""
