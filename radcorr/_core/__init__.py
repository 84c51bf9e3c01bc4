"""What every part shares: constants, units, ranges, argument checks, workers and progress."""
