"""`radcorr.feynman`: the brackets, joined with integration by parts and the scalar one-loop integrals."""
