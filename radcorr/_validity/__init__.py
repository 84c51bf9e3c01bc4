"""The one place that judges whether a result is within its approximations."""
