# From the planner, on change and at 1 Hz.
uint8 WORK=0    # fly to its goals
uint8 FINISH=1  # it has no goals: end as the mission's `finish` says
uint8 HOLD=2
uint8 RETURN=3
uint8 LAND=4    # on clear ground nearby

uint8 task            # one of the above
string standby        # why it can take no goals; empty if it can
float64 budget_j      # modelled energy that it can spend before it touches its reserve
uint8[] blocked       # bit mask of the goals that it cannot reach
uint8[] refused       # those of them for which it only cannot be granted the air
float64 time_price_w  # what a second is worth, for choosing speeds
float64 due_s         # until it expects to have flown its route, without the landing
float64 predicted_j   # used so far, plus what the present plan will take
float64 fresh_budget_j  # what budget_j would be with a full battery
