"""The mission: its data model and geometry, and the readers and writers of its file formats.

`load.load_mission` is the entry point. A reader fills a `draft.Draft` from a file, and loading
turns that into a `model.Mission`, which the rest of the program uses.
"""
