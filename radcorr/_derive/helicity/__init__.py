"""The helicity amplitudes of two pairs of fermions: one photon, one loop, and the Z."""
