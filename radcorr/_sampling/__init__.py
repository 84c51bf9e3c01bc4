"""Monte Carlo integration: grids, sequences and checkpoints. No physics."""
