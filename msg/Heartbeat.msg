# A vehicle's whole state, broadcast best effort, so that any one copy is enough.
# Vehicles and goals are counted from 0 in the mission's order. A set of goals is a bit mask.
int64 mission         # fingerprint of the sender's mission
int32 sender          # the vehicle
int64 boot            # grows when its dispatcher restarts
int64 count           # grows with each heartbeat
int64 round           # the last round of division that it finished
bool started          # the operator has started it
float64 elapsed_s     # since the mission started
string standby        # why it can take no goals; empty if it can
bool armed            # its rotors may turn
bool airborne         # off the ground, and not landing
bool settled          # on the ground, and no goal is left that the team can take
float64[2] position   # east, north (m)
float64 level         # above the mission's surface (m)
float64[2] velocity   # east, north (m/s)
float64[2] home       # its pad: east, north (m)
bool wind_known       # the two winds below are estimates, not placeholders
float64[2] wind       # the air's velocity: east, north (m/s)
float64[2] mean_wind  # the same, averaged
float64 budget_j      # modelled energy that it can spend before it touches its reserve
int32[] route         # its goals, in order
float64 due_s         # until it expects to have flown them, and to be back
uint8[] done          # goals that anyone has visited
uint8[] covered       # goals on the routes of the peers that it hears
uint8[] blocked       # goals that it cannot reach
uint8[] refused       # those of them for which it only cannot be granted the air
int32[] hears         # the peers that it hears
Edit[] edits          # every change to the mission that it knows of
int32 spares          # fresh batteries that it could still fly on
float64 fresh_budget_j  # what budget_j would be with one of those
