# From any node: something that the operator and the report should know.
float64 time   # on the vehicle's own steady clock (s)
int32 vehicle  # counted from 0
string kind    # one word, such as `unvisited` or `idle`
string text    # for people
int32[] goals  # the goals that it concerns
