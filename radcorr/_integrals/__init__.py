"""The standard functions, each written once for float64 and any precision."""
