# A change to the mission in flight. Edits are only ever added, so any order gives the same mission.
uint8 ADD_GOAL=0     # name: the goal's id; values: x, y (m), dwell (s), perhaps height and heading
uint8 CANCEL_GOAL=1  # name: the goal's id
uint8 KEEP_OUT=2     # values: x, y, radius of a circle, or x1, y1, x2, y2, ... of a polygon (m)
uint8 PAD=3          # values: x, y where the author really stands (m)
uint8 COLUMN=4       # 4 and 5 mean nothing now, and remain so that stored states open
uint8 RELEASE=5
uint8 DOWN=6         # name: the id of a vehicle that the operator knows to be out of the air
uint8 BATTERY=7      # the author asks for a fresh battery

uint8 kind        # one of the above
string name       # as the kind says
float64[] values  # as the kind says
int64 key         # unique in the team; also the number of an added goal
int32 author      # the vehicle that made it, counted from 0
