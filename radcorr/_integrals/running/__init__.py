"""The running of α: dispersion integrals over the leptons' and the hadrons' R(s)."""
