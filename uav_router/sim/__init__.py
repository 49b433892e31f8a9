"""The built-in simulator, checks of the safety guarantees on a run, and studies of many runs."""
