"""Keeps vehicles apart: each flies only in a volume of air that it holds.

This package has the geometry of those volumes, and the protocol by which vehicles claim and release
them. docs/airspace.md explains the terms, and why no two vehicles hold conflicting air.
"""
