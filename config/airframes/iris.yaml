# PX4's iris as Gazebo Classic models it. The battery and the limits are assumed.
# Its large moment constant makes the modelled power about three times a real vehicle's.
format: 1
name: iris
mass_kg: 1.535
arm_m: 0.247
inertia_kg_m2: [0.029125, 0.029125, 0.055225]
thrust_coefficient: 5.84e-6
moment_coefficient: 3.504e-7  # the thrust coefficient times 0.06 m
max_rotor_speed_rad_s: 1100.0
drag_area_m2: 0.0
rotor_drag_n_s_m: 0.562       # 1.75e-4 times the four rotors' speed in hover
battery_wh: 200.0
max_acceleration_m_s2: 2.5
tracking_m: 1.0
