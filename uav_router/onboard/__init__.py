"""The logic of the four nodes on each vehicle: pilot, planner, energy predictor and dispatcher.

Each is a state machine with no clock, thread or socket. Its caller passes in the time and the
messages, and sends the messages that it returns.
"""
