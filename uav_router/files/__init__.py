"""Reads users' files however they were saved: encodings, CSV, YAML, JSON and XML.

It also holds the limits on input size, and helpers for messages that say where a file is wrong.
"""
