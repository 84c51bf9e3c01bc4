"""The anomalous magnetic moment, after Luthe 2010, whose program is JFeyn."""
