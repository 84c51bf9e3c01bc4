"""Sums of codewords as arrays, the symbol tables, and the machine that runs the kernels on them."""
