"""The 1963 template: the Born, vertex and box sums in the standard functions."""
