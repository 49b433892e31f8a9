# From the pilot, once the vehicle has reached a goal and stayed for its dwell.
# A line or a survey gives one for each stretch, with its id and a number of the stretch's own.
float64 time         # on the vehicle's own steady clock (s)
int32 vehicle        # counted from 0
int64 goal           # counted from 0 in the mission's order; for an added goal, its edit's key
string goal_id       # as the mission names it
float64[3] position  # of the vehicle: east, north, up (m)
