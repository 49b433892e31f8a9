# From the planner, on change and at 1 Hz.
uint8 WORK=0    # fly to its goals
uint8 FINISH=1  # it has no goals: end as the mission's `finish` says
uint8 HOLD=2
uint8 RETURN=3
uint8 LAND=4    # on clear ground nearby

uint8 task           # one of the above
bool available       # it can take goals
float64 budget_j     # modelled energy that it can spend before it touches its reserve
uint8[] blocked      # bit mask of the goals that it cannot reach
float64 predicted_j  # used so far, plus what the present plan will take
