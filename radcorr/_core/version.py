"""The version of the program, which every saved result records."""

__version__ = "1.0.0"
