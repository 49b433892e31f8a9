# A trajectory, in levels above the mission's surface. It always ends at rest.
int64 id          # counts the planner's trajectories; 0 for one that the pilot made itself
int32[] goals     # in the order that it meets them
float64[] pieces  # polynomial pieces, as planning.trajectory.Trajectory.flat() lists them
