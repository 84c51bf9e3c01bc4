"""Particles, propagators, vertices and processes."""
