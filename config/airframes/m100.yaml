# A DJI Matrice 100, fitted by `uav-router calibrate` to 149 flights from "Data Collected with
# Package Delivery Quadcopter Drone" by T. A. Rodrigues, J. Patrikar, A. Choudhry and others,
# Carnegie Mellon University, doi:10.1184/R1/12683453. Accuracy: docs/evidence/energy.md.
format: 1
name: m100

# Assumed: 15 minutes of hover. Put in your own before flying
battery_wh: 118.8

# The mass is assumed. The flights carried payloads of 0 to 0.75 kg
mass_kg: 3.68
payload_kg: 0.0

# Fitted to the logs
power:
  airspeed_range_m_s: [0.9, 14.1]
  disc_area_m2: 0.1129
  efficiency: 0.8676
  drag_area_m2: 0.09895
  rotor_drag_n_s_m: 0.0
  blade_loss: 0.0
  descent_recovery: 0.0
  constant_w: 0.0
  ground_w: 0.0
  spin_up_w: 280.0
  uncertainty: 0.04708
  uncertainty_per_m_s: 0.01

# The fit's drag. The wind estimate rests on it
drag_area_m2: 0.09895
rotor_drag_n_s_m: 0.0

# Limits
max_speed_m_s: 20.0  # assumed: the flights reach 12, and DJI states 17 to 22 without a payload
max_wind_m_s: 10.0   # as DJI states
climb_m_s: 2.5
descent_m_s: 1.5

# Assumed, not measured: scaled from PX4's x500 by the mass
arm_m: 0.2983
inertia_kg_m2: [0.05681, 0.05681, 0.1049]
max_rotor_speed_rad_s: 908.1
thrust_coefficient: 2.634e-05
moment_coefficient: 5.926e-07

# Assumed, not measured: how it handles
max_acceleration_m_s2: 2.5
max_jerk_m_s3: 12.0
max_tilt_deg: 45.0
tracking_m: 1.2
bandwidth_rad_s: 1.5
