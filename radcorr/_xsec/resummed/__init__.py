"""Any number of photons: the hardest from the exact |M|², and a shower of softer ones around it."""
