# From the pilot, twice a second: the newest stretch of the flight, for the recorder.
int64 boot              # tells one life of the pilot from the next
float64 started_at      # when the vehicle was started, on its own steady clock (s)
bool measured           # power and battery come from a sensor, not from the model
float64 longest_gap_s   # between two setpoints, since the start
float64[] times         # when the samples were taken, on the same clock
float32[] samples       # for each time: x, y, z, vx, vy, vz, power_w, used_j, battery, airborne,
                        # the true wind east and north (NaN outside the built-in vehicle), heading
