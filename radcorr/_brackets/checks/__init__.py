"""The guards, which share nothing with the rules: convergence, and quadrature."""
