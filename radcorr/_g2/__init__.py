"""The anomalous magnetic moment, after T. Luthe's JFeyn."""
