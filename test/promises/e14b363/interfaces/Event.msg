float64 time
int32 vehicle
string kind
string text
int32[] goals
