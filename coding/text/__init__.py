"""Text that needs no algebra: the one expression parser."""
