"""The anomalous magnetic moment at one loop, from Feynman rules, after T. Luthe's JFeyn."""
