# From the goal dispatcher, on change and at 1 Hz.
bool decided       # a division has taken place
int32[] route      # this vehicle's goals, in order, counted from 0
float64 elapsed_s  # since the mission started
Edit[] edits       # every change to the mission so far
int32[] partners   # the peers with which it has a link both ways
float64[] parked   # x and y of each peer that was last known to stand away from its pad (m)
bool team_started  # a peer has been started
string objection   # why the team is not ready for a start; empty if it is
int64 dropped      # malformed or foreign messages so far
