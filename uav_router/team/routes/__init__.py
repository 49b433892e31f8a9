"""The `tour` search for missions of point goals: routes on the vehicles' present batteries."""
