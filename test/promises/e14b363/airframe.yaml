# Calibrated from 2 logs, 3.6 min of flight. Mean energy error, cross-validated
# on whole flights: 0.7%.
format: 1
name: airframe

# As given
battery_wh: 80.0

# As given. Set payload_kg to what the mission carries
mass_kg: 2.0
payload_kg: 0.0

# Fitted to the logs
power:
  airspeed_range_m_s: [0.0, 11.1]
  disc_area_m2: 0.1141
  efficiency: 0.8297
  drag_area_m2: 0.05383
  rotor_drag_n_s_m: 0.0
  blade_loss: 0.1471
  descent_recovery: 0.0
  constant_w: 10.43
  ground_w: 8.02
  spin_up_w: 14.45

# The fit's drag. The wind estimate rests on it
drag_area_m2: 0.05383
rotor_drag_n_s_m: 0.0

# Limits, from the speeds in the logs
max_speed_m_s: 11.0
max_wind_m_s: 8.1
climb_m_s: 2.0
descent_m_s: 1.0

# Assumed, not measured: scaled from PX4's x500 by the mass
arm_m: 0.2434
inertia_kg_m2: [0.02056, 0.02056, 0.03795]
max_rotor_speed_rad_s: 1005.0
thrust_coefficient: 9.704e-06
moment_coefficient: 1.654e-07

# Assumed, not measured: how it handles
max_acceleration_m_s2: 2.5
max_jerk_m_s3: 12.0
max_tilt_deg: 45.0
tracking_m: 1.0
bandwidth_rad_s: 1.5
