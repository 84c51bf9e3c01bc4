"""Events for a detector simulation: drawn from the resummed cross section, and written to files."""
