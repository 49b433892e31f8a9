"""A writer for each file format that a mission is exported to."""
