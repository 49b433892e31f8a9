"""The ground station's side: following a fleet's state, displaying it, and sending it orders."""
