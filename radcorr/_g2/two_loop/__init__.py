"""The anomalous moment at two loops in QED, from generated diagrams."""
