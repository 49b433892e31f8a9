"""The built-in simulator, and studies on it."""
