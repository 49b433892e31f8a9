"""How a team divides its goals without a leader.

This package has the dispatchers' radio messages, the record of who is heard and what is done, the
rounds in which they agree a division, and the strategies that compute one.
"""
