# The answer to a statement. It is never taken back.
int64 mission    # fingerprint of the sender's mission
int32 sender     # the vehicle, counted from 0
int64 life       # the sender's
int32 to         # the claimant
int64[] serials  # of the claims that the sender consents to
float64 clock    # the sender's reading of the team's common clock (s)
