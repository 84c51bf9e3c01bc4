"""A formula is written once on traced values, and runs as vector machine code or in mpmath."""
