# From the goal dispatcher, on change and at 1 Hz.
bool decided       # a division has taken place
int32[] route      # this vehicle's goals, in order, counted from 0
float64 elapsed_s  # since the mission started
Edit[] edits       # every change to the mission so far
int32[] granted    # its landing columns that every lower vehicle keeps out of
bool team_started  # a peer has been started
string objection   # why the team is not ready for a start; empty if it is
int64 dropped      # malformed or foreign messages so far
