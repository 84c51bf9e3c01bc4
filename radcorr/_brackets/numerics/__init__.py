"""The value of a closed form, in ball arithmetic."""
