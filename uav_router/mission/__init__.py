"""The mission, its map frame, and a reader or writer for each file format."""
