"""Integration by parts: families of integrals, their sectors, and the method of Laporta."""
