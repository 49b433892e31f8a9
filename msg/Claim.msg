# Air that one vehicle holds or asks for. docs/airspace.md has the protocol.
uint8 WAITING=0  # in the queue, for air that its claimant knows to be taken
uint8 ASKING=1
uint8 HELD=2
uint8 FORCED=3   # taken without consent, in an emergency

int64 serial   # never used twice by one vehicle
int64 ticket   # its place in the queue
uint8 stage    # one of the above
float64 until  # when the last of its air lapses, on the team's common clock (s)
float64[] air  # for each point of a path: x, y, level (m), and the earliest and latest time there
