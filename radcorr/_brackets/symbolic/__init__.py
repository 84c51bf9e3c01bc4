"""Exact work on closed forms: expansions, limits and shorter ways to write them."""
