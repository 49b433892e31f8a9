"""The mission, its map frame, and a reader for each file format."""
