"""Runs the part of FORM's language that takes traces, on the codeword engine."""
