"""The symbolic part: from diagrams to the coefficients of the standard functions."""
