# From the pilot, at 10 Hz. x is east, y north, and z up from the ground at the origin.
uint8 WAITING=0     # for the autopilot, or for the operator's start
uint8 GROUNDED=1
uint8 TAKEOFF=2
uint8 CRUISE=3
uint8 SHARED_AIR=4  # visiting a goal that lies in air that it holds only for that
uint8 HOLDING=5     # paused, or a node is silent
uint8 RETURNING=6
uint8 LANDING=7
uint8 PARKED=8      # idle under `finish: stop`
uint8 MANUAL=9      # a person or a failsafe has the vehicle
uint8 SILENT=10     # no telemetry

float64 time              # on the vehicle's own steady clock (s)
uint8 phase               # one of the above
bool started              # the operator has started it
bool airborne             # off the ground
bool available            # it would fly to goals if it had some
float64[3] position       # m
float64[3] velocity       # m/s
float64[3] thrust_axis    # the body's up direction, a unit vector
float64[2] supplied_wind  # the autopilot's own estimate (m/s); NaN without one
float64[2] home           # its pad (m)
float64 power_w           # drawn now
float64 used_j            # drawn so far
float64 battery           # share left, 0 to 1
bool measured             # power and battery come from a sensor, not from the model
int32[] clear_of          # always empty
uint8[] done              # bit mask of the goals that it has visited
