# PX4's x500 as Gazebo Harmonic models it: rotor drag, and no drag on the body.
# The battery and the limits are assumed. Calibrate before you trust it for a real X500.
format: 1
name: x500
mass_kg: 2.064
arm_m: 0.246
inertia_kg_m2: [0.02167, 0.02167, 0.04]
thrust_coefficient: 8.54858e-6
moment_coefficient: 1.36777e-7  # the thrust coefficient times 0.016 m
max_rotor_speed_rad_s: 1000.0
drag_area_m2: 0.0
rotor_drag_n_s_m: 0.248         # 8.06428e-5 times the four rotors' speed in hover
battery_wh: 74.0
max_speed_m_s: 15.0
