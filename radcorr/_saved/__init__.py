"""Reading back what any command saved."""
