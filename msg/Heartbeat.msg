# A vehicle's whole state, broadcast best effort, so that any one copy is enough.
# Vehicles and goals are counted from 0 in the mission's order. A set of goals is a bit mask.
int64 mission         # fingerprint of the sender's mission
int32 sender          # the vehicle
int64 boot            # grows when its dispatcher restarts
int64 count           # grows with each heartbeat
int64 round           # the last round of division that it finished
bool started          # the operator has started it
float64 elapsed_s     # since the mission started
bool available        # it can take goals
bool airborne         # off the ground
bool settled          # on the ground, and no goal is left that the team can take
float64[2] position   # east, north (m)
float64[2] velocity   # east, north (m/s)
float64[2] home       # its pad: east, north (m)
bool wind_known       # the two winds below are estimates, not placeholders
float64[2] wind       # the air's velocity: east, north (m/s)
float64[2] mean_wind  # the same, averaged
float64 budget_j      # modelled energy that it can spend before it touches its reserve
int32[] route         # its goals, in order
uint8[] done          # goals that anyone has visited
uint8[] covered       # goals on the routes of the peers that it hears
uint8[] blocked       # goals that it cannot reach
int32[] hears         # the peers that it hears
int32[] clear_of      # keys of the landing columns that it will keep out of
Edit[] edits          # every change to the mission that it knows of
