"""The rules: from an integrand to its bracket series, their regions and their sums."""
