# From the pilot, on change and at 1 Hz.
string standby        # why it would not fly to goals; empty if it would
float64[2] stands_at  # where it takes off (m)
PeerAir[] taken       # the air of the others
PlannedWay way        # what is left of the one that it holds
float64 way_left_s    # until that air lapses
int64 asked_id        # of the way that it is asking for; 0 if none
int64 answered_id     # of the last that it took or dropped
