"""The one-loop chain: amplitudes to scalar integrals, their renormalisation, and numbers."""
