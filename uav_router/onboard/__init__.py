"""The four state machines of a vehicle. They have no clock, thread or socket."""
