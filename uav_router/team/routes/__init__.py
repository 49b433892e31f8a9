"""Dividing points among the batteries that are in the vehicles."""
