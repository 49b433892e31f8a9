# All of a vehicle's claims, broadcast best effort. What it leaves out is released.
int64 mission       # fingerprint of the sender's mission
int32 sender        # the vehicle, counted from 0
int64 life          # grows when the sender has lost its record
int64 version       # grows with every change, from `life` on
bool wants_news     # it asks all who hear this for their own statements
int64[] lives       # of each vehicle, as far as the sender knows
Claim[] claims      # in no order
int64[] versions    # the latest that it has of each vehicle; empty if another passes this on
float64 clock       # the sender's reading of the team's common clock (s)
float64 slots_from  # it has released its slots that begin before this time
