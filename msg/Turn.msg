# Broadcast by pilots that share the air over their pads, to take turns without waiting.
int64 mission        # fingerprint of the sender's mission
int32 sender         # the vehicle, counted from 0
bool airborne        # off the ground
float64 wanted_s     # how long it needs the shared air; 0 if it does not
float64 quiet_until  # it promises to stay out until then, on the team's common clock (s)
bool occupied        # it is in the shared air now
