"""Collisions, boosts and events."""
