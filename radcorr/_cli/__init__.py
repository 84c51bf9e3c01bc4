"""The command line: a frame, and one module for each command."""
