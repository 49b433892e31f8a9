float64 time
int32 vehicle
int64 goal
string goal_id
float64[3] position
