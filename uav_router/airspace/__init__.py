"""Volumes of air, who holds them, and how they change hands. docs/airspace.md has the argument."""
