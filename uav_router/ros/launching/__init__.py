"""The processes of a run: which there are, and how they are started, watched and ended."""
