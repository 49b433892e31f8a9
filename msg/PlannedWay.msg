# From the planner, where there are no standing grants: a way to hold the air for, and fly.
int64 id            # counts the planner's ways; 0 for none
int32 zones         # how many added zones it was planned round
WayNode[] nodes     # from where the vehicle is to a point with clear ground beneath
int32 shared        # how many of the nodes lie on the way that it replaces
bool ends_home      # otherwise it ends where the vehicle is to land away from its pad
WayNode[] from_pad  # from above the pad to the first node; empty in flight
WayNode[] to_pad    # from the last node to above the pad; empty if it descends there
