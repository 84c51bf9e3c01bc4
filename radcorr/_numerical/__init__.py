"""The numerical part: δ over grids of energies and angles."""
