# One point of a way.
float64[3] point    # x, y, and the level above the mission's surface (m)
int32 goal          # the goal that lies here, counted from 0; -1 for none
float64 speed       # the most on the way here (m/s)
float64 pass_speed  # the most at this point (m/s); 0 stops here
int32 stretch       # the stretch of a line that the way here runs along; -1 for none
float64 heading     # a compass bearing to hold on the way here; -1 for any
