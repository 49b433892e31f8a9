"""The `tour` search for missions that have lines or need fresh batteries.

It puts all the work in one long tour, and cuts that into flights.
"""
