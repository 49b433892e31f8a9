# From the planner, on change and at 1 Hz.
uint8 WAIT=0      # nothing is decided yet
uint8 WORK=1
uint8 FINISH=2    # no goals: end as the mission's `finish` says
uint8 HOME=3
uint8 LAND_NOW=4  # home is out of reach

uint8 intent         # one of the above
bool available       # it can take goals
float64 budget_j     # modelled energy that it can spend before it touches its reserve
uint8[] blocked      # bit mask of the goals that it cannot reach
float64 predicted_j  # used so far, plus what the present plan will take
