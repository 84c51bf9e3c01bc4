"""δ over grids of energies and angles."""
