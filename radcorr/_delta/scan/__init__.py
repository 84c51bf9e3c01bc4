"""Scans of δ over a grid or a list of points, a block at a time, with their tables and plots."""
