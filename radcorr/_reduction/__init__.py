"""Loop integrals: Feynman parameters, tensors and the expansion in ε."""
