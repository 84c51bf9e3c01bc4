"""Compiles kernels to machine code, and keeps that code between runs."""
