"""The road from a model to stored coefficients."""
