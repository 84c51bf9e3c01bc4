"""Atomic files, formats, the table reader and the plot frame. No physics."""
