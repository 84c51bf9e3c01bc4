"""Partial fractions of linearly dependent propagators, after F. Feng's $Apart."""
