"""Rational functions, the bridge between the engine, FLINT and SymPy, and partial fractions."""
