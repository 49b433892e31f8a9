# One vehicle's part in one step of a division, sent to one peer.
int32 to         # the peer, counted from 0
int64 number     # the round
int32 step       # within the round
bool reply       # answers the peer's message, and is not itself answered
Heartbeat state  # the sender, as it entered the round
int64[] values   # claims, bids or a proposed plan, as the strategy and the step say
