"""A reader for each file format. Each fills a `Draft` (see `mission.draft`) from one file.

`detect` chooses the reader, and says how to add one.
"""
