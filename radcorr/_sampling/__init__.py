"""Monte Carlo integration: grids, sequences, replicas and checkpoints. No physics."""
