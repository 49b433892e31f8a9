# From the pilot, as it fires the camera's trigger. Other payloads can take it as their cue.
float64 time         # on the vehicle's own steady clock (s)
int32 vehicle        # counted from 0
int64 goal           # the point, line or survey, counted from 0 in the mission's order
string goal_id       # as the mission names it
float64[3] position  # of the vehicle: east, north, up (m)
float64 heading      # of its nose: a compass bearing in degrees
