# From the energy predictor, at 2 Hz.
bool known            # false until the vehicle has flown long enough to tell the wind
float64[2] wind       # the air's velocity: east, north (m/s)
float64[2] mean_wind  # the same, averaged
bool too_windy        # beyond the airframe's limit
float64 drain         # how many times faster than modelled the battery empties
