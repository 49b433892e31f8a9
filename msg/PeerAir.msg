# Air that another vehicle holds, or is ahead in the queue for.
int32 vehicle   # counted from 0
bool forced     # taken without consent, in an emergency
float64 left_s  # until it lapses
float64[] air   # as in Claim
