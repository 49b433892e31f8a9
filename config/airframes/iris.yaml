# PX4's iris as Gazebo Classic models it. The battery and the limits are assumed.
# Its large moment constant makes the modelled power about three times a real vehicle's.
format: 1
name: iris
mass_kg: 1.55
arm_m: 0.247
inertia_kg_m2: [0.029125, 0.029125, 0.055225]
thrust_coefficient: 5.84e-6
moment_coefficient: 3.504e-7  # the thrust coefficient times 0.06 m
max_rotor_speed_rad_s: 1100.0
drag_area_m2: 0.008           # fitted to flights: its rotors speed up with airspeed, and drag more
rotor_drag_n_s_m: 0.565       # 1.75e-4 times the four rotors' speed in hover
battery_wh: 200.0
max_acceleration_m_s2: 2.0
tracking_m: 1.5               # on PX4's stock gains; see docs/px4.md
