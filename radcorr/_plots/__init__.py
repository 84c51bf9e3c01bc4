"""Plots: a frame, and one module for each topic."""
